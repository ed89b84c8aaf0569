import type { Data, ResolvedConfig } from '../config/settings.ts'
import { suffixOf } from './language-paths.ts'

/** A page of the site's index. */
export interface Page {
  readonly title: string
  /** Root-absolute, without `base`. */
  readonly url: string
  /** Its file, from the project root. */
  readonly source: string
  /** Its file, from the source folder. */
  readonly path: string
  /** The file that it becomes, from the output folder. */
  readonly output: string
  /** Its front matter. */
  readonly data: Data
  /** On a site that has `languages`: the code of its own, and its `path` without any sign of that. */
  readonly localized?: { readonly code: string; readonly path: string }
  /** It is a README that stands for its folder. `isIndexPage` knows every kind of index. */
  readonly isIndex?: true
  /** Under `ssi`: it is there only to be included. */
  readonly isFragment?: true
  /** What an earlier release made of it, where that differs. Those addresses are kept as redirects. */
  readonly formerly?: { readonly output?: string; readonly tag?: string }
}

/** Front matter's yes and no, as people type them. Undefined for anything else. */
export function flagOf(value: unknown): boolean | undefined {
  if (typeof value !== 'string') return typeof value === 'boolean' ? value : undefined
  return (
    /^\s*(?:true|yes|on)\s*$/i.test(value) || (/^\s*(?:false|no|off)\s*$/i.test(value) ? false : undefined)
  )
}

/** How `if=` and `draft` read a value: no, zero, and what is missing, blank or empty are false. */
export function isYes(value: unknown): boolean {
  if (typeof value === 'string') return flagOf(value) ?? !/^\s*0?\s*$/.test(value)
  const isGroup = Array.isArray(value) || (!!value && Object.getPrototypeOf(value) === Object.prototype)
  return isGroup ? Object.keys(value as object).length > 0 : Boolean(value)
}

/** The value, unless it is missing or blank, as a key is when a form leaves it unfilled. */
export function unlessBlank<Value>(value: Value): NonNullable<Value> | undefined {
  return value == null || (typeof value === 'string' && !value.trim()) ? undefined : value
}

/** Whether a page stands for its folder: `index`, `_index` and a lone README do, and under `bundles` so does `post/post.md`. */
export function isIndexPage(
  page: Pick<Page, 'path' | 'isIndex'>,
  { bundles, languages }: Pick<ResolvedConfig, 'bundles' | 'languages'>,
): boolean {
  if (page.isIndex) return true
  const { path } = (languages && suffixOf(page.path, languages)) || page
  return /(?:^|\/)_?index\.\w+$/.test(path) || (bundles === true && /(?:^|\/)([^/]+)\/\1\.\w+$/.test(path))
}

export function isNotFoundPage({ output }: Pick<Page, 'output'>): boolean {
  return output === '404.html' || output.endsWith('/404.html')
}

/** False for a page whose permalink makes it XML, JSON or the like. */
export function isHtmlPage({ output }: Page): boolean {
  return /\.(?:[sx]?html?|php)$/i.test(output)
}
