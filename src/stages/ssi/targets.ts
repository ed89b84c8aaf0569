import { fail } from 'htmledit/module'
import { decodePath, folderOf, indexesOf, resolvePath } from 'htmledit/url'
import { Fault } from './directives.ts'
import type { At, ServedFile, Server } from './server.ts'

export interface Target {
  path: string
  query: string | undefined
  file: ServedFile
}

/** The file that a `virtual` or a `file` names, in the document at `from`. */
export function findTarget(kind: string, typed: string, from: string, server: Server, at: At): Target {
  const isUrl = kind === 'virtual'
  const shown = typed.slice(0, 200)
  if (isUrl && /^[a-z][a-z\d+.-]*:\/\//i.test(typed))
    throw new Fault(`Cannot include ${shown}: it is on another server.`, 'Copy the file into the site.')
  const [, address = '', query] = isUrl ? (/^([^?#]*)(?:\?([^#]*))?/.exec(typed) ?? []) : [typed, typed]
  const named = (isUrl ? decodePath(address) : address).replace(/\/{2,}/g, '/')
  const path = named ? resolvePath(folderOf(from), named) : from
  if (/^\.\.(?:\/|$)/.test(path))
    fail(`Cannot use ${shown}: it is outside the site.`, {
      code: 'outside-project',
      fix: 'Copy the file into the site.',
      at,
    })
  if (!isUrl && (named.startsWith('/') || resolvePath('', named).startsWith('../')))
    throw new Fault(
      '`file` takes only a path in or below the folder of its own file.',
      `Write virtual="/${path}".`,
    )

  const isFolder = isUrl && (path === '' || path.endsWith('/'))
  for (const each of isFolder ? indexesOf(path) : [path]) {
    const file = /[\0\\]/.test(each) ? undefined : server.open(each, at)
    if (file) return { path: each, query, file }
  }
  if (isProgram(path)) throw notRun(path)
  const fix = `A path counts from this file's folder${isUrl ? ", or with a leading / from the site's root" : ''}.`
  throw new Fault(`Cannot use ${shown}: there is no such file.`, fix, 'missing-file')
}

/** A server would show what it prints, and its code may hold secrets. */
export function isProgram(path: string): boolean {
  return /(?:^|\/)cgi-bin\/|\.(?:cgi|pl|php\d?|phtml|aspx?|jsp|cfm)$/i.test(path)
}

export function notRun(what: string): Fault {
  const fix = 'Save what it prints in a file and include that, or remove the directive.'
  return new Fault(`${what} is not run, since a build runs no programs.`, fix, 'needs-server')
}
