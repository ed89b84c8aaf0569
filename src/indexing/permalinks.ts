import type { Data, ResolvedConfig } from '../config/settings.ts'
import { type DateZone, readDate } from '../entities/dates.ts'
import { formatOf, withoutExtension } from '../markup/origin.ts'
import { error, Failure, type Place } from '../messages/message.ts'
import { unlessBlank } from '../source/page.ts'
import { folderOf } from '../system/paths.ts'
import { slugOf, termsOf } from '../text/slug.ts'
import { encodePath, isSitePath, outputOfAddress } from '../text/url.ts'

// A list, since `releases/1.10.0` and `crates.io` are folders.
const FILE_ENDING = /\.(?:[sx]?html?|xml|json|txt|php|svg|css|js|webmanifest|rss|atom|ics|csv)$/i
// A colon inside a word, as in Help:Contents, starts no token.
const TOKENS = /(?<![\p{L}\p{N}])(?::[a-z_]\w*)+/giu
const DATE_FORMATS: Record<string, string> = {
  year: 'yyyy',
  month: 'MM',
  day: 'dd',
  short_year: 'yy',
  i_month: 'M',
  i_day: 'd',
  y_day: 'ooo',
}
const INDEX_NAME = /(?:^|\/)_?index$/

export interface Addressed {
  path: string
  data: Data
  /** Where a front matter key stands. */
  placeOf(key: string): Place
}

export interface AddressRules {
  urls: ResolvedConfig['urls']
  locale: string
  zone: DateZone
}

/** The file that a page becomes, from the output folder, and the one that the first release made of it. */
export function outputOf(page: Addressed, rules: AddressRules): { output: string; former?: string } {
  const { path, data } = page
  const permalink = unlessBlank(data.permalink)
  if (permalink !== undefined && permalink !== false) return { output: outputOfKey('permalink', page, rules) }
  const stem = withoutExtension(path)
  const name = stem.slice(stem.lastIndexOf('/') + 1)
  const inFolder = rules.urls === 'pretty' && name !== 'index' && name !== '404'
  const usual = inFolder ? `${stem}/index.html` : formatOf(path) === 'html' ? path : `${stem}.html`
  const output = isOwnAddress(data.url)
    ? outputOfKey('url', page, rules)
    : name === '_index'
      ? `${folderOf(path)}index.html`
      : usual
  return output === usual ? { output } : { output, former: usual }
}

/** Whether `url` is Hugo's permalink, and not the site's own key for a link to a file or another site. */
function isOwnAddress(url: unknown): boolean {
  if (typeof url !== 'string' || !isSitePath(url.trim()) || /\S\s+\S|[?#]|^\.\./.test(url)) return false
  return !/^[^/]+\.[a-z]+\//i.test(url) && (!/\.[a-z]\w*$/i.test(url) || /\.(?:html?|xml|json)$/i.test(url))
}

function outputOfKey(key: string, page: Addressed, rules: AddressRules): string {
  const typed: unknown = page.data[key]
  const refuse = (problem: string, fix: string): never => {
    throw new Failure(
      error('bad-path', `The ${key} ${JSON.stringify(typed)} ${problem}.`, fix, page.placeOf(key)),
    )
  }
  const address = typeof typed === 'string' || typeof typed === 'number' ? String(typed) : undefined
  if (address && /\{[{%]|&\w+\.[\w.]+;/.test(address))
    refuse("has a template's tag in it, which is not filled in here", 'Use a token, as in /blog/:slug/.')
  const fill = (token: string) =>
    tokenValue(token, page, rules) ??
    refuse(
      `has the token :${token}, and this page has no value for it`,
      `Give the page ${Object.hasOwn(DATE_FORMATS, token) ? 'a `date`' : `the key \`${token}\``}, or write %3A for a colon.`,
    )
  const filled = address?.replace(TOKENS, (tokens) => tokens.split(':').slice(1).map(fill).join(''))
  return (
    (filled === undefined ? undefined : outputOfAddress(filled, FILE_ENDING)) ??
    refuse('is not a path inside the output folder', "Write a path from the site's root, such as /about/.")
  )
}

/** As it is spelled in a URL. */
function tokenValue(
  token: string,
  { path, data, placeOf }: Addressed,
  rules: AddressRules,
): string | undefined {
  const own = (key: string) => {
    const value: unknown = Object.hasOwn(data, key) ? unlessBlank(data[key]) : undefined
    const [first] = [value].flat()
    return first == null || typeof first === 'object' ? undefined : encodePath(slugOf(String(first)))
  }
  if (Object.hasOwn(DATE_FORMATS, token) && unlessBlank(data.date) !== undefined)
    return readDate(data.date, rules.zone, () => placeOf('date')).toFormat(DATE_FORMATS[token] as string)
  // An index stands for its folder.
  const stem = withoutExtension(path).replace(INDEX_NAME, '')
  const name = stem.slice(stem.lastIndexOf('/') + 1).replace(/^\d{4}-\d\d-\d\d[-_ ]+(?=.)/, '')
  if (token === 'slug' || token === 'title') return own('slug') ?? encodePath(name.replace(/\s+/g, '-'))
  if (token === 'folder') return encodePath(folderOf(stem))
  if (token === 'path') return encodePath(stem)
  if (token === 'lang') return encodePath(String(unlessBlank(data.lang) ?? rules.locale))
  if (token === 'output_ext') return '.html'
  if (token === 'categories') {
    const given = data.categories ?? [data.category]
    const terms = termsOf(typeof given === 'string' && !given.includes(',') ? given.split(/\s+/) : given)
    return encodePath(terms.map(({ slug }) => slug).join('/'))
  }
  return own(token) ?? (token === 'name' || token === 'filename' ? encodePath(name) : undefined)
}
