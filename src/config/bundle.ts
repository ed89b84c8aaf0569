import { readFileSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { dirname, isAbsolute, join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { stripVTControlCharacters } from 'node:util'
import { type Plugin, rolldown } from 'rolldown'
import { error, Failure, offsetAt, placeOf, reasonOf } from '../messages/message.ts'
import { hashOf, hashOfFile } from '../system/fingerprint.ts'
import { ownImport } from '../system/own-files.ts'
import { nearest, pathFrom } from '../system/paths.ts'

export interface Bundle {
  code: string
  /** The file that the specifier resolved to. */
  entry: string
  /** The project's files in the bundle, and the manifests of the packages it imports, with their hashes; empty for one that is absent. */
  inputs: Record<string, string>
}

const ENTRY = '\0entry'
const PACKAGE_FOLDER = /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/
const SCRIPT = /\.[cm]?[jt]sx?$/

/**
 * Joins a config or module and its local imports into one script. Node never reloads an ES module, so
 * this is what lets an edit take effect, and it tells the cache exactly which files were read.
 */
export async function bundle(specifier: string, root: string): Promise<Bundle> {
  const inputs: Record<string, string> = {}
  let entry = specifier

  const link: Plugin = {
    name: 'htmledit:link',
    async resolveId(id, importer, { kind }) {
      if (id === ENTRY) return id
      if (isBuiltin(id)) return { id, external: true }
      const own = ownImport(id)
      if (own) return { id: own, external: true }
      const from = importer === ENTRY ? join(root, 'htmledit.config.js') : importer
      const found = await this.resolve(id, from, { kind })
      if (!found && kind !== 'import-statement') return { id, external: true }
      if (!found) throw unresolved(id, importer === ENTRY ? undefined : importer, root)
      if (importer === ENTRY) entry = found.id
      for (const file of alternativesTo(id, from ?? root)) inputs[file] ??= hashOfFile(file)
      const folder = PACKAGE_FOLDER.exec(found.id)?.[0]
      const isPackage = !id.startsWith('.') && !isAbsolute(id) && /\.(?:[cm]?js|node)$/.test(found.id)
      if (!folder || !isPackage) return found
      for (const file of [found.id, join(folder, 'package.json')]) inputs[file] = hashOfFile(file)
      return { id: kind === 'require-call' ? found.id : pathToFileURL(found.id).href, external: true }
    },
    load(id) {
      if (id === ENTRY) return `import * as loaded from ${JSON.stringify(specifier)}\nexport default loaded`
      if (!isAbsolute(id)) return null
      const bytes = readFileSync(id)
      inputs[id] = hashOf(bytes)
      const text = bytes.toString('utf8').replace(/^\uFEFF/, '')
      return SCRIPT.test(id) ? pinLocation(text, id) : text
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
      resolve: { mainFields: ['main'] },
      transform: { target: `node${process.versions.node}` },
    })
    const { output } = await build.generate({ codeSplitting: false }).finally(() => build.close())
    const requireBase = `createRequire(${JSON.stringify(pathToFileURL(entry).href)})`
    return {
      code: output[0].code.replace('createRequire(import.meta.url)', () => requireBase),
      entry,
      inputs,
    }
  } catch (thrown) {
    throw explain(thrown, entry, root)
  }
}

/** The files whose arrival, or new symlink target, could make an import resolve to something else. */
function alternativesTo(id: string, importer: string): string[] {
  const folder = dirname(importer)
  if (id.startsWith('.') || isAbsolute(id)) {
    const path = resolve(folder, id)
    return /\.(?:json|[cm]?ts)$/.test(id)
      ? [path]
      : [path, ...['.ts', '.js'].map((ending) => path.replace(/\.js$/, '') + ending)]
  }
  const name = /^(?:@[^/]+\/)?[^/]+/.exec(id)?.[0] ?? id
  return nearest(folder, join('node_modules', name, 'package.json'))
}

/** Keeps `import.meta.url` and its kin pointing at the file in which they were written. */
function pinLocation(code: string, file: string): string {
  const values: Record<string, string> = {
    url: pathToFileURL(file).href,
    dirname: dirname(file),
    filename: file,
  }
  const pinned = code.replace(/(?<!['"`])\bimport\.meta\.(url|dirname|filename)\b/g, (_all, key: string) =>
    JSON.stringify(values[key]),
  )
  const undeclared = ['dirname', 'filename'].filter(
    (key) => code.includes(`__${key}`) && !new RegExp(`\\b__${key}\\s*=[^=]`).test(code),
  )
  return undeclared.map((key) => `const __${key} = ${JSON.stringify(values[key])};`).join('') + pinned
}

function unresolved(id: string, importer: string | undefined, root: string): Failure {
  const isFile = id.startsWith('.') || isAbsolute(id)
  const fix = isFile ? 'Check the path.' : `Install it: npm install ${id}`
  const text = importer && readFileSync(importer, 'utf8')
  const place = text ? placeOf(pathFrom(root, importer), text, Math.max(0, text.indexOf(id)), id.length) : {}
  return new Failure(error('bad-config', `Cannot find "${id}".`, fix, place))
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
