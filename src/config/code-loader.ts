import { pathToFileURL } from 'node:url'
import { error, Failure, reasonOf } from '../messages/message.ts'
import { fingerprint, hashOf, hashOfFile } from '../system/fingerprint.ts'
import { version } from '../system/own-files.ts'
import { nearest, pathFrom, realPath } from '../system/paths.ts'
import { ifDiskAllows, readState, writeState } from '../system/state.ts'
import type { Bundle } from './bundle.ts'
import { type FileScope, JOINED_FILES, SCOPES, scopeOf } from './file-scope.ts'
import { ownBundle, plainBundle } from './plain-bundles.ts'
import { RequiredFiles } from './required-files.ts'
import { nodeConditions, packageFolderOf, SCRIPT } from './resolver.ts'

const STATE_FILE = 'code.json'
/** Starts the key of a bundle that a computed import asked for. */
const COMPUTED = 'import '
const FORMAT = 2
const LOCK_FILES = ['package-lock.json', 'pnpm-lock.yaml', 'yarn.lock', 'bun.lock']
const READS_THE_WORLD =
  /\b(?:readFile|readdir|existsSync|statSync|glob|execSync|execFile|spawn|fetch\(|new Date(?!\([^)])|createRequire|require\((?![\x22\x27])|import\((?![\x22\x27])|Date\.now|Math\.random|process\.argv)/

type Exports = Record<string, unknown>

/** One run of a config or module, with all that it imports by computed names. */
interface Run {
  /** The files that a bundle already holds. */
  joined: Map<string, () => Promise<Exports>>
  /** The others, which got bundles of their own. */
  apart: Map<string, Bundle>
  /** By URL: each is evaluated once, as in Node. */
  imported: Map<string, Promise<Exports>>
}

export interface LoadedCode {
  /** The default export. */
  value: unknown
  /** The names of all exports. */
  names: string[]
  file: string
  /** Whether it may have read something, while it loaded, that no fingerprint covers. */
  readsTheWorld: boolean
}

/** Imports a project's config and modules afresh, and knows every file that they came from. */
export class CodeLoader {
  /** What this loader has imported. Another thread can start from these, and need not bundle again. */
  readonly bundles: Record<string, Bundle> = {}
  readonly #root: string
  readonly #known: Record<string, Bundle>
  readonly #stamp = `${FORMAT} ${version} ${process.version} ${import.meta.url} ${nodeConditions()}`
  readonly #required = new RequiredFiles()
  #isStale = false

  constructor(root: string, known?: Record<string, Bundle>) {
    this.#root = root
    this.#known = known ?? this.#saved()
  }

  get files(): string[] {
    return [...Object.values(this.bundles).map(({ inputs }) => inputs), this.#required.hashes].flatMap(
      (inputs) => Object.keys(inputs).filter((file) => inputs[file]),
    )
  }

  /** Covers the code, the installed packages, and the environment variables that the code names. */
  get fingerprint(): string {
    const bundles = Object.values(this.bundles)
    const locks =
      bundles.length > 0 ? LOCK_FILES.flatMap((name) => nearest(this.#root, name)).map(hashOfFile) : []
    // Sorted, since files that are read side by side arrive in any order.
    const prints = bundles.map(({ code, inputs }) =>
      fingerprint([code, Object.entries(inputs).sort(), environmentOf(code)]),
    )
    return fingerprint([locks, prints.sort(), Object.entries(this.#required.hashes).sort()])
  }

  /** Whether another file has imported this one. */
  isImported(file: string): boolean {
    const bundles = Object.values(this.bundles)
    if (COMPUTED + file in this.bundles) return true
    return (
      file in this.#required.hashes || bundles.some(({ entry, inputs }) => entry !== file && inputs[file])
    )
  }

  /** Whether the code of this file may load more while pages are rendered, too late for the fingerprint. */
  loadsLate(file: string | undefined): boolean {
    const real = file && realPath(file)
    return Object.values(this.bundles).some(({ entry, loadsLate }) => loadsLate && entry === real)
  }

  /** `specifier` is an absolute path or the name of a package. */
  async load(specifier: string): Promise<LoadedCode> {
    const bundle = await this.#bundle(specifier)
    const { code, entry } = bundle
    try {
      const exports = await this.#run(specifier, bundle)
      const value = await exports.default
      return { value, names: Object.keys(exports), file: entry, readsTheWorld: READS_THE_WORLD.test(code) }
    } catch (thrown) {
      // The fault of a file that it imported already has its place.
      if (thrown instanceof Failure && thrown.messages[0]?.line) throw thrown
      const file = pathFrom(this.#root, entry)
      const reason = reasonOf(thrown).replace(/data:text\/javascript\S+/g, file)
      throw new Failure(error('bad-config', `It threw while loading: ${reason}`, undefined, { file }))
    }
  }

  save(): void {
    if (!this.#isStale) return
    const check = hashOf(JSON.stringify(this.bundles))
    ifDiskAllows(() =>
      writeState(this.#root, STATE_FILE, { stamp: this.#stamp, check, bundles: this.bundles }),
    )
  }

  /** Only running it shows what its computed imports are. If they share a file, it runs again as one bundle. */
  async #run(specifier: string, bundle: Bundle): Promise<Exports> {
    const run: Run = { joined: new Map(), apart: new Map(), imported: new Map() }
    const exports = this.#evaluate(bundle, run)
    await Promise.allSettled([exports.then((all) => all.default)])
    if (!shareCode([bundle, ...run.apart.values()])) return exports
    const files = [...run.joined.keys(), ...run.apart.keys()].sort()
    const whole = await (await import('./bundle.ts')).bundle(specifier, this.#root, files)
    for (const file of run.apart.keys()) delete this.bundles[COMPUTED + file]
    this.bundles[specifier] = whole
    this.#isStale = true
    return this.#run(specifier, whole)
  }

  async #evaluate({ code, entry, pinned }: Bundle, run: Run): Promise<Exports> {
    const url = pathToFileURL(entry).href
    const id = `htmledit ${Math.random()}`
    const slot = `globalThis[Symbol.for('${id}')]`
    // The bundler's own `require` is made from import.meta.url.
    const head = `import.meta.url = ${JSON.stringify(url)}; const [${SCOPES}, ${JOINED_FILES}] = ${slot};`
    const script = `${head}${code.replace(/^#!/, '//')}\n//# sourceURL=${url}`
    const stopWatching = /require/i.test(code) ? this.#required.watch() : undefined
    const scopes = Object.fromEntries(pinned.map((file) => [file, this.#scopeOf(file, run)]))
    Reflect.set(globalThis, Symbol.for(id), [scopes, run.joined])
    try {
      return (await import(`data:text/javascript;base64,${btoaUtf8(script)}`)).default
    } finally {
      Reflect.deleteProperty(globalThis, Symbol.for(id))
      stopWatching?.()
    }
  }

  #scopeOf(file: string, run: Run): FileScope {
    const importAfresh = async (other: string, url: string) => {
      // As in Node, a query asks for another instance.
      const isShared = !/[?#]/.test(url)
      const joined = isShared && run.joined.get(other)
      if (joined) return joined()
      const bundle = await this.#bundle(other, COMPUTED + other)
      if (isShared) run.apart.set(other, bundle)
      return this.#evaluate(bundle, run)
    }
    return scopeOf(file, {
      importFile: (other, url) => {
        const exports = run.imported.get(url) ?? importAfresh(other, url)
        run.imported.set(url, exports)
        return exports
      },
      watchRequire: (call) => {
        const stopWatching = this.#required.watch()
        try {
          return call()
        } finally {
          stopWatching()
        }
      },
    })
  }

  async #bundle(specifier: string, key: string = specifier): Promise<Bundle> {
    let found = this.#known[key]
    if (!found || Object.entries(found.inputs).some(([file, hash]) => hashOfFile(file) !== hash)) {
      found =
        ownBundle(specifier) ??
        plainBundle(specifier) ??
        (await (await import('./bundle.ts')).bundle(specifier, this.#root))
      this.#isStale = true
    }
    this.bundles[key] = found
    return found
  }

  #saved(): Record<string, Bundle> {
    const saved = readState(this.#root, STATE_FILE) as Record<string, unknown> | undefined
    const isSound = saved?.stamp === this.#stamp && saved.check === hashOf(JSON.stringify(saved.bundles ?? 0))
    return isSound ? (saved.bundles as Record<string, Bundle>) : {}
  }
}

function shareCode(bundles: Bundle[]): boolean {
  const files = bundles.flatMap(({ inputs }) =>
    Object.keys(inputs).filter((file) => inputs[file] && SCRIPT.test(file) && !packageFolderOf(file)),
  )
  return new Set(files).size < files.length
}

function btoaUtf8(text: string): string {
  return Buffer.from(text).toString('base64')
}

function environmentOf(code: string): unknown {
  if (!/\bprocess\b/.test(code)) return []
  const names = Array.from(code.matchAll(/\benv\b(?:\.(\w+)|\[["'](\w+)["']\])?/g), (use) => use[1] ?? use[2])
  // Passed around or destructured: any variable may be read.
  if (names.includes(undefined)) return Object.entries(process.env).sort()
  return names.map((name) => process.env[name as string] ?? null)
}
