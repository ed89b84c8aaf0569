import type { Data } from '../config/settings.ts'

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
}

/** Front matter's yes and no, as people type them. Undefined for anything else. */
export function flagOf(value: unknown): boolean | undefined {
  if (typeof value !== 'string') return typeof value === 'boolean' ? value : undefined
  return /^(?:true|yes|on)$/i.test(value) ? true : /^(?:false|no|off)$/i.test(value) ? false : undefined
}

export function isNotFoundPage({ output }: Page): boolean {
  return output === '404.html' || output.endsWith('/404.html')
}

/** False for a page whose permalink makes it XML, JSON or the like. */
export function isHtmlPage({ output }: Page): boolean {
  return /\.(?:[sx]?html?|php)$/i.test(output)
}
