import { existsSync } from 'node:fs'
import { createRequire, isBuiltin } from 'node:module'
import { dirname } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { isOwnFile, ownImport } from '../system/own-files.ts'
import { realPath } from '../system/paths.ts'
import { isPath, packageFolderOf, resolveAsBundler, resolveAsNode, SCRIPT } from './resolver.ts'

/** The name by which bundled code reaches the scopes of its files. */
export const SCOPES = 'htmledit$scopes'

/** The name of the map in which a bundle offers its files to computed imports. */
export const JOINED_FILES = 'htmledit$joined'

/** What Node gives each file for itself, and a bundle would give all of its files in common. */
export interface FileScope {
  meta: Pick<ImportMeta, 'url' | 'dirname' | 'filename' | 'resolve'>
  __dirname: string
  __filename: string
  require: NodeJS.Require
  import(specifier: unknown, options?: ImportCallOptions): Promise<unknown>
}

/** Loads the project's own files, so that their edits are seen. */
export interface ScopeHost {
  importFile(file: string, url: string): Promise<unknown>
  watchRequire(call: () => unknown): unknown
}

export function scopeOf(file: string, host: ScopeHost): FileScope {
  const url = pathToFileURL(file).href
  const resolve = (specifier: unknown) => urlOf(String(specifier), file)
  return {
    meta: Object.assign(Object.create(null), { dirname: dirname(file), filename: file, resolve, url }),
    __dirname: dirname(file),
    __filename: file,
    require: new Proxy(createRequire(file), {
      apply: (require, _this, [specifier]) => host.watchRequire(() => require(specifier)),
    }),
    async import(specifier, options) {
      const target = resolve(specifier)
      if (!target.startsWith('file:')) return import(target, options)
      const named = fileURLToPath(target)
      const found = existsSync(named) ? named : resolveAsBundler(named, file).file
      if (!found) throw notFound(String(specifier), file)
      const isCode = SCRIPT.test(found) || found.endsWith('.json')
      const isLocal = isCode && !packageFolderOf(found) && !isOwnFile(target)
      return isLocal ? host.importFile(found, target) : import(target, options)
    },
  }
}

function urlOf(specifier: string, importer: string): string {
  if (isBuiltin(specifier)) return specifier.replace(/^(?!node:)/, 'node:')
  if (isPath(specifier) && /^[a-z]:/i.test(specifier)) return pathToFileURL(specifier).href
  if (isPath(specifier) || URL.canParse(specifier)) {
    const url = new URL(specifier, pathToFileURL(importer))
    if (url.protocol !== 'file:' || url.pathname.endsWith('/')) return url.href
    return pathToFileURL(realPath(fileURLToPath(url))).href + url.search + url.hash
  }
  const own = ownImport(specifier)
  if (own) return own
  const found = resolveAsNode(specifier, importer) ?? resolveAsBundler(specifier, importer).file
  if (!found) throw notFound(specifier, importer)
  return isBuiltin(found) ? found : pathToFileURL(found).href
}

/** With Node's code, by which an optional import is told from a broken one. */
function notFound(specifier: string, importer: string): Error {
  const what = isPath(specifier) || URL.canParse(specifier) ? 'module' : 'package'
  const message = `Cannot find ${what} '${specifier}' imported from ${importer}`
  return Object.assign(new Error(message), { code: 'ERR_MODULE_NOT_FOUND' })
}
