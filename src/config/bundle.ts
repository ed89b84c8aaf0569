import { existsSync, readFileSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { dirname, isAbsolute, join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { stripVTControlCharacters } from 'node:util'
import { type Plugin, type PluginContext, type ResolvedId, rolldown } from 'rolldown'
import { error, Failure, offsetAt, placeOf, reasonOf } from '../messages/message.ts'
import { hashOf, hashOfFile } from '../system/fingerprint.ts'
import { ownImport } from '../system/own-files.ts'
import { nearest, pathFrom } from '../system/paths.ts'
import { JOINED_FILES } from './file-scope.ts'
import { pinLocation } from './pin-location.ts'
import {
  fileAt,
  isPath,
  nodeConditions,
  packageFolderOf,
  resolveAsBundler,
  resolveAsNode,
  SCRIPT,
} from './resolver.ts'

export interface Bundle {
  code: string
  /** The file that the specifier resolved to. */
  entry: string
  /** The project's files in the bundle, and the manifests of the packages it imports, with their hashes; empty for one that is absent. */
  inputs: Record<string, string>
  /** The files whose code asks for its own scope. */
  pinned: string[]
  /** Whether it may load more code after it has itself been loaded. */
  loadsLate: boolean
}

const ENTRY = '\0entry'
const JOINED = '\0joined'
const REEXPORT = '\0reexport:'

type Kind = NonNullable<NonNullable<Parameters<PluginContext['resolve']>[2]>['kind']>

/**
 * Joins a config or module and its local imports into one script. Node never reloads an ES module, so
 * this is what lets an edit take effect, and it tells the cache exactly which files were read.
 * `joined` lists files that its computed imports are known to ask for.
 */
export async function bundle(specifier: string, root: string, joined: string[] = []): Promise<Bundle> {
  const inputs: Record<string, string> = {}
  const pinned: string[] = []
  let loadsLate = false
  let entry = specifier

  function watch(files: string[]): void {
    for (const file of files) inputs[file] ??= hashOfFile(file)
  }

  async function find(
    context: PluginContext,
    id: string,
    from: string,
    kind: Kind,
  ): Promise<Pick<ResolvedId, 'id'> | undefined> {
    const url = fileAt(id, from)
    const found = url && !isPath(id) ? undefined : await context.resolve(id, from, { kind })
    watch(alternativesTo(id, from))
    if (found && existsSync(found.id)) {
      // `#name`, and a package's own name, are looked up in the importer's manifest.
      if (!isPath(id) && (id.startsWith('#') || !packageFolderOf(found.id)))
        watch(nearest(dirname(from), 'package.json'))
      return found
    }
    if (url) return (await context.resolve(url, from, { kind })) ?? undefined
    const builtIn = id.startsWith('#') && resolveAsNode(id, from)
    if (builtIn && isBuiltin(builtIn)) return { id: builtIn }
    const { file, tsconfigs } = resolveAsBundler(id, from)
    if (!file) return undefined
    watch(tsconfigs)
    return (await context.resolve(file, from, { kind })) ?? undefined
  }

  const link: Plugin = {
    name: 'htmledit:link',
    async resolveId(id, importer, { kind }) {
      if (id === ENTRY || id === JOINED) return id
      if (importer === JOINED) return this.resolve(id, undefined, { kind })
      if (isBuiltin(id) || id.startsWith('data:') || importer?.startsWith(REEXPORT))
        return { id, external: true }
      const own = ownImport(id)
      if (own) return kind === 'require-call' ? REEXPORT + own : { id: own, external: true }
      const isEntry = !importer || importer === ENTRY
      const found = await find(this, id, isEntry ? join(root, 'htmledit.config.js') : importer, kind)
      if (!found && kind !== 'import-statement') return { id, external: true }
      if (!found) throw unresolved(id, isEntry ? undefined : importer, root)
      if (isBuiltin(found.id)) return { id: found.id, external: true }
      if (isEntry) entry = found.id
      const folder = packageFolderOf(found.id)
      const isPackage = !isPath(id) && /\.(?:[cm]?js|node)$/.test(found.id)
      if (!folder || !isPackage) return found
      watch([found.id, join(folder, 'package.json')])
      return { id: kind === 'require-call' ? found.id : pathToFileURL(found.id).href, external: true }
    },
    async load(id) {
      if (id === ENTRY)
        return `import ${JSON.stringify(JOINED)}\nimport * as loaded from ${JSON.stringify(specifier)}\nexport default loaded`
      if (id === JOINED)
        return joined
          .map(
            (file) => `${JOINED_FILES}.set(${JSON.stringify(file)}, () => import(${JSON.stringify(file)}))`,
          )
          .join('\n')
      if (id.startsWith(REEXPORT)) return `export * from ${JSON.stringify(id.slice(REEXPORT.length))}`
      if (!isAbsolute(id)) return null
      const bytes = readFileSync(id)
      inputs[id] = hashOf(bytes)
      const text = bytes.toString('utf8').replace(/^\uFEFF/, '')
      if (!SCRIPT.test(id)) return text
      const script = await pinLocation(text, id, async (other, kind) =>
        Boolean(isBuiltin(other) || ownImport(other) || (await find(this, other, id, kind))),
      )
      if (script.code !== text) pinned.push(id)
      loadsLate ||= script.loadsLate
      // Node runs a file whatever `sideEffects` says in its manifest.
      return { code: script.code, moduleSideEffects: true }
    },
  }

  try {
    const build = await rolldown({
      input: ENTRY,
      cwd: root,
      platform: 'node',
      tsconfig: false,
      logLevel: 'silent',
      plugins: [link],
      resolve: { mainFields: ['main'], conditionNames: nodeConditions() },
      transform: { target: `node${process.versions.node}` },
    })
    const { output } = await build.generate({ codeSplitting: false }).finally(() => build.close())
    return { code: output[0].code, entry, inputs, pinned, loadsLate }
  } catch (thrown) {
    throw explain(thrown, entry, root)
  }
}

/** The files whose arrival, or new symlink target, could make an import resolve to something else. */
function alternativesTo(id: string, importer: string): string[] {
  const folder = dirname(importer)
  if (isPath(id)) {
    const path = resolve(folder, id)
    return /\.(?:json|[cm]?ts)$/.test(id)
      ? [path]
      : [path, ...['.ts', '.js'].map((ending) => path.replace(/\.js$/, '') + ending)]
  }
  return nearest(folder, join('node_modules', packageNameOf(id), 'package.json'))
}

function packageNameOf(id: string): string {
  return /^(?:@[^/]+\/)?[^/]+/.exec(id)?.[0] ?? id
}

function fixFor(id: string, importer: string | undefined): string {
  if (isPath(id) || URL.canParse(id)) return 'Check the path.'
  if (importer && resolveAsBundler(id, importer).isAlias)
    return 'Check the path, and `paths` in tsconfig.json.'
  if (id.startsWith('#')) return 'Check `imports` in package.json.'
  if (/^(?:[@~]\/|[~$])/.test(id)) return 'Use a relative path, or add the alias to `paths` in tsconfig.json.'
  const name = packageNameOf(id)
  const isInstalled = importer && alternativesTo(id, importer).length > 0
  return isInstalled ? `Check what ${name} exports.` : `Install it: npm install ${name}`
}

function unresolved(id: string, importer: string | undefined, root: string): Failure {
  const text = importer && readFileSync(importer, 'utf8')
  const place = text ? placeOf(pathFrom(root, importer), text, Math.max(0, text.indexOf(id)), id.length) : {}
  return new Failure(error('bad-config', `Cannot find "${id}".`, fixFor(id, importer), place))
}

function explain(thrown: unknown, entry: string, root: string): Failure {
  const first = (thrown as { errors?: unknown[] }).errors?.[0] ?? thrown
  if (first instanceof Failure) return first
  const { id = entry, loc } = first as { id?: string; loc?: { line: number; column: number } }
  const reason = stripVTControlCharacters(reasonOf(first))
    .replace(/\n[\s\S]*/, '')
    .replace(/^\[\w+\] (?:Error: )?/, '')
  const file = pathFrom(root, id)
  if (!loc) return new Failure(error('bad-config', reason, undefined, { file }))
  const text = readFileSync(id, 'utf8')
  const offset = offsetAt(text, loc.line, loc.column + 1)
  return new Failure(error('bad-config', `${reason}.`, 'Correct the syntax.', placeOf(file, text, offset)))
}
