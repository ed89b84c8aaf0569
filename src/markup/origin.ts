import type { Dialect } from './markdown/dialect/dialect.ts'

export type Format = 'html' | 'markdown' | 'text'

const formats = new Map<string, Format>([
  ['html', 'html'],
  ['htm', 'html'],
  ['md', 'markdown'],
  ['markdown', 'markdown'],
  ['txt', 'text'],
])

export const PAGE_ENDINGS: readonly string[] = [...formats.keys()]

/** What a file holds, by its ending. Undefined for one that is no page. */
export function formatOf(path: string): Format | undefined {
  const dot = path.lastIndexOf('.')
  if (dot < 0) return undefined
  return formats.get(path.slice(dot + 1).toLowerCase()) ?? (isShtml(path) ? 'html' : undefined)
}

/** HTML that is a page only under `ssi`. */
export function isShtml(path: string): boolean {
  return /\.shtml?$/i.test(path)
}

export function withoutExtension(path: string): string {
  const dot = path.lastIndexOf('.')
  return dot > path.lastIndexOf('/') ? path.slice(0, dot) : path
}

/** The file in which a node was written. */
export interface Origin {
  /** From the project root, with forward slashes. */
  readonly file: string
  readonly format: Format
  /** `template` also stands for markup from the config or a module. */
  readonly kind: 'page' | 'template' | 'include'
  /** The whole file, front matter included. */
  readonly text: string
  /** The folder of the site to which the file's URLs are relative, with its final slash. */
  readonly folder: string
  /** What its Markdown is read with, beyond GFM. */
  readonly dialect?: Dialect | undefined
}

/** @internal For HTML that is only inspected, and is no file's. */
export const NO_ORIGIN: Origin = { file: '', format: 'html', kind: 'page', text: '', folder: '' }

export interface Located {
  readonly origin: Origin
  /** Into `origin.text`; -1 for generated markup, such as Markdown's. */
  readonly offset: number
}
