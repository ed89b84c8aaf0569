import type { Origin } from 'htmledit/tree'
import type { DateTime } from 'luxon'
import type { Charset } from './codings.ts'

export interface At {
  origin: Origin
  offset: number
  length?: number
}

/** All that directives can know of a page and its site. Paths are from the site's root. */
export interface Server {
  /** The page's file. */
  readonly path: string
  /** The page's file as it is served, from the root of the host, with no percent escapes. */
  readonly uri: string
  readonly charset: Charset
  now(): DateTime
  /** Undefined when there is no such file. It throws for one that may not be published. */
  open(path: string, at: At): ServedFile | undefined
  /** When the page last changed. */
  modified(): DateTime
  warn(message: string, options: { code: string; fix: string; at: At; severity?: 'warning' | 'note' }): void
}

export interface ServedFile {
  size(): number
  modified(): DateTime
  /** `start` is past any front matter. */
  read(): { origin: Origin; start: number }
}
