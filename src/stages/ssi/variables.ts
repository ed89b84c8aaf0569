import { basename } from 'node:path/posix'
import { encodePath } from 'htmledit/url'
import { unescaped } from './codings.ts'
import { strftime } from './formats.ts'
import type { At, Server } from './server.ts'

export const USUAL_TIME_FORMAT = '%A, %d-%b-%Y %H:%M:%S %Z'
const DATES = ['DATE_LOCAL', 'DATE_GMT', 'LAST_MODIFIED']
const OF_A_REQUEST =
  /^(?:(?:HTTP|REMOTE|SERVER|REQUEST|REDIRECT|SSL|CONTEXT|SCRIPT)_\w+|HTTPS|AUTH_TYPE|CONTENT_(?:TYPE|LENGTH)|(?:DOCUMENT_)?PATH_INFO|PATH_TRANSLATED|QUERY_STRING(?:_UNESCAPED)?|DOCUMENT_(?:ARGS|ROOT)|GATEWAY_INTERFACE|UNIQUE_ID|USER_NAME)$/

/** The variables that a page shares with all that it includes. Their names ignore case. */
export class Variables {
  readonly #server: Server
  readonly #values: Map<string, string>
  #timeFormat = USUAL_TIME_FORMAT

  constructor(server: Server) {
    const { uri } = server
    this.#server = server
    this.#values = new Map([
      ['DOCUMENT_NAME', basename(uri)],
      ['DOCUMENT_URI', uri],
      ['SCRIPT_NAME', uri],
      ['REQUEST_URI', encodePath(uri.replace(/\/index\.s?html?$/, '/'))],
    ])
  }

  get(typed: string, at: At): string | undefined {
    const name = typed.toUpperCase()
    const value = this.#values.get(name) ?? this.#date(name)
    if (value !== undefined || !OF_A_REQUEST.test(name)) return value
    this.#server.warn(`Only a request to a server has ${name}, so here it has no value.`, {
      code: 'needs-server',
      fix: 'Give it one with #set, or leave this to a script in the page.',
      at,
    })
    return name === 'QUERY_STRING' || name === 'DOCUMENT_ARGS' ? '' : undefined
  }

  set(name: string, value: string): void {
    this.#values.set(name.toUpperCase(), value)
  }

  /** It lasts beyond the include that gives it. */
  setQuery(query: string): void {
    this.set('QUERY_STRING', query)
    const plain = unescaped(query, this.#server.charset)
    this.set('QUERY_STRING_UNESCAPED', plain.replace(/[&;`'"|*?~<>^()[\]{}$\\\n]/g, '\\$&'))
  }

  setTimeFormat(format: string): void {
    this.#timeFormat = format
    for (const name of DATES) this.#values.delete(name)
  }

  /** The names that have a value. */
  names(): string[] {
    return [...new Set([...DATES, ...this.#values.keys()])]
  }

  #date(name: string): string | undefined {
    if (name === 'DATE_LOCAL') return strftime(this.#timeFormat, this.#server.now())
    if (name === 'DATE_GMT') return strftime(this.#timeFormat, this.#server.now().toUTC(), 'GMT')
    return name === 'LAST_MODIFIED' ? strftime(this.#timeFormat, this.#server.modified()) : undefined
  }
}

/** Whether a warning has said why this variable has no value. */
export function isOfRequest(name: string): boolean {
  return OF_A_REQUEST.test(name.toUpperCase())
}
