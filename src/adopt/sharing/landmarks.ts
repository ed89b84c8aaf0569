import { slugOf } from '../../text/slug.ts'
import { closersOf, type Doc, type Token } from '../tokens.ts'
import { isRelative } from '../urls.ts'

/** Some of a page's tokens. */
export interface Range {
  doc: Doc
  start: number
  end: number
}

/** An element that a person would give a template of its own. */
export interface Landmark extends Range {
  name: string
  /** The same for its copies. */
  signature: string
}

/** Names an element that is a landmark of one kind. */
export type Namer = (tokens: readonly Token[], start: number, end: number) => string | undefined

const CONTAINER = /^(?:nav|div|ul|ol|table|td|aside|header|footer|section|p|center|menu|address|form)$/
const LIBRARY_ITEM = /^<!--\s*#BeginLibraryItem\s+"(?:[^"]*\/)?([^"/]+?)(?:\.lbi)?"/
const PARTS: [name: string, words: RegExp][] = [
  ['sidebar', /side-?(?:bar|nav|menu)/i],
  ['topbar', /top-?bar/i],
  ['breadcrumbs', /bread-?crumb/i],
  ['footer', /foot/i],
  ['banner', /banner|masthead|^head(?:er)?$|[-_]header$/i],
  ['dialog', /modal/i],
]

function wordsOf({ tag }: Token): string[] {
  return `${tag?.get('id') ?? ''} ${tag?.get('class') ?? ''}`.split(/\s+/).filter(Boolean)
}

function partNamed(token: Token): string | undefined {
  return PARTS.find(([, pattern]) => wordsOf(token).some((word) => pattern.test(word)))?.[0]
}

/** A nav, what is called a menu, or a list of the site's own pages with few other words. */
export const nameOfMenu: Namer = (tokens, start, end) => {
  const token = tokens[start] as Token
  if (end - start > 20_000) return undefined
  const isCalled =
    token.name === 'nav' ||
    wordsOf(token).some((word) =>
      /(?:^|[-_]|main|top|side|sub)(?:nav(?:bar|i|igation)?|menu)(?:$|[-_])/i.test(word),
    )
  if (
    !isCalled &&
    !/^(?:ul|ol|table|p|center|menu)$/.test(token.name) &&
    (token.name !== 'div' || tokens[start + 1]?.name !== 'a')
  )
    return undefined
  let [links, linked, other, isInLink] = [0, 0, 0, false]
  for (const { kind, name, raw, tag } of tokens.slice(start, end)) {
    const href = name === 'a' && tag?.get('href')
    if (name === 'a') isInLink = !!href
    if (href && (isRelative(href) || href[0] === '/')) links++
    if (kind === 'text' && isInLink) linked += raw.length
    else if (kind === 'text') other += raw.length
  }
  const isMenu = isCalled ? links > 0 || token.name === 'nav' : links >= 3 && other <= linked / 2 + 3 * links
  const part = partNamed(token)
  return isMenu ? (part && part !== 'footer' && part !== 'banner' ? part : 'menu') : undefined
}

export const nameOfPart: Namer = (tokens, start) => {
  const token = tokens[start] as Token
  return partNamed(token) ?? { header: 'banner', footer: 'footer', aside: 'sidebar' }[token.name as 'aside']
}

/** The outermost elements that `nameOf` knows, but for those that hold the page's own words or that `isPassed`. */
export function landmarksOf(
  doc: Doc,
  nameOf: Namer,
  isPassed: (signature: string) => boolean = () => false,
): Landmark[] {
  const { tokens, core } = doc
  const closers = closersOf(tokens)
  const found: Landmark[] = []
  for (let start = 0; start < tokens.length; start++) {
    const token = tokens[start] as Token
    const end = (closers[start] as number) + 1
    if (end === 0 || !CONTAINER.test(token.name)) continue
    if (token.offset < core.end && (tokens[end - 1] as Token).offset > core.start) continue
    const name = nameOf(tokens, start, end)
    const signature = `${name} ${token.name} ${wordsOf(token)[0] ?? ''}`
    if (!name || isPassed(signature)) continue
    found.push({ doc, start, end, name, signature })
    start = end - 1
  }
  return found
}

/** What Dreamweaver has marked as shared, under the name that it had there. */
export function libraryItemsOf(doc: Doc): Landmark[] {
  const found: Landmark[] = []
  let open: { start: number; name: string } | undefined
  for (const [index, { kind, raw }] of doc.tokens.entries()) {
    const name = kind === 'whole' && LIBRARY_ITEM.exec(raw)?.[1]
    if (name) open = { start: index, name: slugOf(name) }
    if (!open || !/^<!--\s*#EndLibraryItem/.test(raw)) continue
    found.push({ doc, ...open, end: index + 1, signature: open.name })
    open = undefined
  }
  return found
}
