import type { Data, ResolvedConfig } from '../config/settings.ts'
import { type DateZone, readDate } from '../entities/dates.ts'
import { formatOf, isShtml, withoutExtension } from '../markup/origin.ts'
import { error, Failure, type Place } from '../messages/message.ts'
import { didYouMean } from '../messages/suggest.ts'
import { isIndexPage, unlessBlank } from '../source/page.ts'
import { folderOf } from '../system/paths.ts'
import { keyLike, looseKey } from '../text/keys.ts'
import { slugOf, termsOf } from '../text/slug.ts'
import { encodePath, isSitePath, outputOfAddress } from '../text/url.ts'

// A list, since `releases/1.10.0` and `crates.io` are folders.
const FILE_ENDING = /\.(?:[sx]?html?|xml|json|txt|php|svg|css|js|webmanifest|rss|atom|ics|csv)$/i
// A colon inside a word, as in Help:Contents, starts no token.
const TOKENS = /(?<![\p{L}\p{N}])(?::[\p{L}_][\p{L}\p{M}\p{N}_-]*)+/gu
const DATE_FORMATS: Record<string, string> = {
  year: 'yyyy',
  month: 'MM',
  day: 'dd',
  short_year: 'yy',
  i_month: 'M',
  i_day: 'd',
  y_day: 'ooo',
}
// An item has no file, so the first of these stands for its name.
const ITEM_NAMES = ['slug', 'key', 'title', 'name', 'value']

export interface Addressed {
  path: string
  source: string
  data: Data
  /** It is one of the pages that `each` makes of the file. */
  isItem: boolean
  /** It is a README that stands for its folder. */
  isIndex?: true
  /** Its permalink comes from the config's `defaults`. */
  isByDefault: boolean
  /** That of the language which its folder or its name gives it. */
  languageFolder?: string
  /** Where a front matter key stands. */
  placeOf(key: string): Place
  placeOfItem(): Place | undefined
}

export interface AddressRules {
  urls: ResolvedConfig['urls']
  bundles: boolean
  locale: string
  zone: DateZone
}

/** The file that a page becomes, from the output folder, and the one that the first release made of it. */
export function outputOf(page: Addressed, rules: AddressRules): { output: string; former?: string } {
  const { path, data } = page
  const permalink = unlessBlank(data.permalink)
  if (permalink !== undefined && permalink !== false) {
    const output = outputOfKey('permalink', page, rules)
    const { languageFolder = '', isByDefault } = page
    // One pattern for all languages would give a page and its translation the same address.
    const isUnmarked =
      isByDefault && !/:(?:lang|path|folder)\b/.test(permalink) && !output.startsWith(languageFolder)
    return { output: isUnmarked ? languageFolder + output : output }
  }
  if (isShtml(path) && !isOwnAddress(data.url)) return { output: path }
  const stem = withoutExtension(path)
  const name = stem.slice(stem.lastIndexOf('/') + 1)
  const inFolder = rules.urls === 'pretty' && name !== 'index' && name !== '404'
  const usual = inFolder ? `${stem}/index.html` : formatOf(path) === 'html' ? path : `${stem}.html`
  // `bundles` is asked for, so no earlier address is kept.
  const isBundle = !page.isIndex && !/^_?index$/.test(name) && isIndexPage(page, rules)
  if (isBundle)
    return {
      output: isOwnAddress(data.url) ? outputOfKey('url', page, rules) : `${folderOf(path)}index.html`,
    }
  const output = isOwnAddress(data.url)
    ? outputOfKey('url', page, rules)
    : name === '_index' || page.isIndex
      ? `${folderOf(path)}index.html`
      : usual
  return output === usual ? { output } : { output, former: usual }
}

export function hasToken(permalink: unknown): boolean {
  return typeof permalink === 'string' && permalink.search(TOKENS) >= 0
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
  const fill = (word: string) => {
    const token = tokenIn(word, page.data)
    if (!token) return `:${word}`
    const value = tokenValue(token, page, rules)
    if (value === undefined) throw noValue(token, key, page)
    return value + word.slice(token.length)
  }
  const filled = address?.replace(TOKENS, (tokens) => tokens.split(':').slice(1).map(fill).join(''))
  return (
    (filled === undefined ? undefined : outputOfAddress(filled, FILE_ENDING)) ??
    refuse('is not a path inside the output folder', "Write a path from the site's root, such as /about/.")
  )
}

/** The token that starts a word. It goes past a hyphen, or past ASCII, only as far as it spells a key. */
function tokenIn(word: string, data: Data): string {
  const plain = /^\w*/.exec(word)?.[0] ?? ''
  for (let token = word; token.length > plain.length; token = token.replace(/-?[^-]*$/, ''))
    if (keyLike(token, data) !== undefined) return token
  return plain
}

function noValue(token: string, key: string, page: Addressed): Failure {
  const { data, source, isItem, isByDefault } = page
  const given = `${key} ${JSON.stringify(data[key])}`
  const wanted = Object.hasOwn(DATE_FORMATS, token) ? 'a `date`' : `the key \`${token}\``
  const refusal = (message: string, fix: string, place: Place) =>
    new Failure(error('bad-path', message, fix, place))
  if (isItem) {
    const near = keyLike(token, data)
      ? undefined
      : didYouMean(token, Object.keys(data), (name) => `:${looseKey(name)}`)
    const message = `The ${given} of ${source} has the token :${token}, and this item has no value for it.`
    return refusal(message, near ?? `Give every item ${wanted}.`, page.placeOfItem() ?? page.placeOf(key))
  }
  const lack = `has the token :${token}, and this page has no value for it.`
  if (!isByDefault || key !== 'permalink')
    return refusal(
      `The ${given} ${lack}`,
      `Give the page ${wanted}, or write %3A for a colon.`,
      page.placeOf(key),
    )
  const { file, line } = page.placeOf(key)
  const where = file !== source && line ? ` (${file}:${line})` : ''
  const fix = `Give the page ${wanted} or a \`permalink\` of its own, or add '${page.path}': { permalink: null } to \`defaults\`.`
  return refusal(`The ${given} from \`defaults\`${where} ${lack}`, fix, { file: source })
}

/** As it is spelled in a URL. */
function tokenValue(token: string, page: Addressed, rules: AddressRules): string | undefined {
  const { path, data, placeOf, isItem } = page
  const own = (key: string) => {
    const spelled = keyLike(key, data)
    const [first] = [spelled === undefined ? undefined : unlessBlank(data[spelled])].flat()
    return first == null || typeof first === 'object' ? undefined : encodePath(slugOf(String(first)))
  }
  // An index stands for its folder.
  const stem = isIndexPage(page, rules) ? folderOf(path).slice(0, -1) : withoutExtension(path)
  const name = stem.slice(stem.lastIndexOf('/') + 1).replace(/^\d{4}-\d\d-\d\d[-_ ]+(?=.)/, '')
  if (Object.hasOwn(DATE_FORMATS, token) && unlessBlank(data.date) !== undefined)
    return readDate(data.date, rules.zone, () => placeOf('date')).toFormat(DATE_FORMATS[token] as string)
  if (token === 'slug' || token === 'title') {
    if (!isItem) return own('slug') ?? encodePath(name.replace(/\s+/g, '-'))
    return ['slug', token, ...ITEM_NAMES].map(own).find(Boolean)
  }
  if (token === 'folder') return encodePath(folderOf(isItem ? path : stem))
  if (token === 'path') return (isItem ? own(token) : undefined) ?? encodePath(stem)
  // The folder's spelling, or `pt-br/` would get a `pt-BR/` beside it.
  if (token === 'lang') {
    const lang = String(unlessBlank(data.lang) ?? rules.locale)
    const folder = page.languageFolder?.slice(0, -1) ?? ''
    return encodePath(looseKey(folder) === looseKey(lang) ? folder : lang)
  }
  if (token === 'output_ext') return '.html'
  if (token === 'categories') {
    const given = data.categories ?? [data.category]
    const terms = termsOf(typeof given === 'string' && !given.includes(',') ? given.split(/\s+/) : given)
    return encodePath(terms.map(({ slug }) => slug).join('/'))
  }
  return own(token) ?? (!isItem && (token === 'name' || token === 'filename') ? encodePath(name) : undefined)
}
