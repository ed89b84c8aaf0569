import { readFileSync } from 'node:fs'
import { isAbsolute } from 'node:path'
import { pathToFileURL } from 'node:url'
import { Script } from 'node:vm'
import { error, Failure, reasonOf } from '../messages/message.ts'
import { fingerprint, hashOf, hashOfFile } from '../system/fingerprint.ts'
import { entryUrl, version } from '../system/own-files.ts'
import { nearest, pathFrom } from '../system/paths.ts'
import { ifDiskAllows, readState, writeState } from '../system/state.ts'
import type { Bundle } from './bundle.ts'

const STATE_FILE = 'code.json'
const FORMAT = 1
const LOCK_FILES = ['package-lock.json', 'pnpm-lock.yaml', 'yarn.lock', 'bun.lock']
const READS_THE_WORLD =
  /\b(?:readFile|readdir|existsSync|statSync|glob|execSync|execFile|spawn|fetch\(|new Date(?!\([^)])|createRequire|import\((?![\x22\x27])|Date\.now|Math\.random|process\.argv)/

const OWN_IMPORT = /^import \{([\w, ]+)\} from ['"]htmledit['"];?/

let evaluations = 0

export interface LoadedCode {
  /** The default export. */
  value: unknown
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
  readonly #stamp = `${FORMAT} ${version} ${process.version} ${import.meta.url}`
  #isStale = false

  constructor(root: string, known?: Record<string, Bundle>) {
    this.#root = root
    this.#known = known ?? this.#saved()
  }

  get files(): string[] {
    return Object.values(this.bundles).flatMap(({ inputs }) =>
      Object.keys(inputs).filter((file) => inputs[file]),
    )
  }

  /** Covers the code, the installed packages, and the environment variables that the code names. */
  get fingerprint(): string {
    const bundles = Object.values(this.bundles)
    const locks =
      bundles.length > 0 ? LOCK_FILES.flatMap((name) => nearest(this.#root, name)).map(hashOfFile) : []
    return fingerprint([locks, bundles.map(({ code, inputs }) => [code, inputs, environmentOf(code)])])
  }

  /** `specifier` is an absolute path or the name of a package. */
  async load(specifier: string): Promise<LoadedCode> {
    const { code, entry } = await this.#bundle(specifier)
    const script = `${code}\n// ${++evaluations} ${Math.random()}\n//# sourceURL=${pathToFileURL(entry)}`
    try {
      const { default: loaded } = await import(`data:text/javascript;base64,${btoaUtf8(script)}`)
      return { value: await loaded.default, file: entry, readsTheWorld: READS_THE_WORLD.test(code) }
    } catch (thrown) {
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

  async #bundle(specifier: string): Promise<Bundle> {
    let found = this.#known[specifier]
    if (!found || Object.entries(found.inputs).some(([file, hash]) => hashOfFile(file) !== hash)) {
      found = plainBundle(specifier) ?? (await (await import('./bundle.ts')).bundle(specifier, this.#root))
      this.#isStale = true
    }
    this.bundles[specifier] = found
    return found
  }

  #saved(): Record<string, Bundle> {
    const saved = readState(this.#root, STATE_FILE) as Record<string, unknown> | undefined
    const isSound = saved?.stamp === this.#stamp && saved.check === hashOf(JSON.stringify(saved.bundles ?? 0))
    return isSound ? (saved.bundles as Record<string, Bundle>) : {}
  }
}

/**
 * A file that is plain JavaScript and imports only htmledit, as most configs do, needs no bundler.
 * Loading that takes as long as rendering 300 pages.
 */
function plainBundle(file: string): Bundle | undefined {
  if (!isAbsolute(file) || !/\.m?[jt]s$/.test(file)) return undefined
  try {
    const bytes = readFileSync(file)
    const [ownImport = '', names] = OWN_IMPORT.exec(bytes.toString()) ?? []
    const [before = '', after, ...more] = bytes
      .toString()
      .slice(ownImport.length)
      .split(/^export default /m)
    // With a `<`, TypeScript can also be valid JavaScript that means something else.
    if (
      !after ||
      more.length > 0 ||
      /^(?:async|function|class)\b/.test(after) ||
      /<|\b(?:import|require|__dirname|__filename)\b/.test(before + after)
    )
      return undefined
    const body = `${before}const loaded$ = ${after}`
    new Script(body)
    const imports = names ? `import {${names}} from ${JSON.stringify(entryUrl('index'))};` : ''
    return {
      code: `${imports}${body}\nexport default { default: loaded$ }`,
      entry: file,
      inputs: { [file]: hashOf(bytes) },
    }
  } catch {
    return undefined
  }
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
