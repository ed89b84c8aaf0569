import type { StartTag } from '../../markup/start-tag.ts'
import { decodePath, encodePath, isSitePath, outputOfPath, relativePath, splitUrl } from '../../text/url.ts'
import { closersOf, type Doc, type Token, textOfTokens } from '../tokens.ts'
import { isRelative, leadsTo, targetOf } from '../urls.ts'
import { type Landmark, landmarksOf, nameOfMenuLessOne } from './landmarks.ts'

/** A link to a page, as another page's menu has it. */
interface Item {
  menu: Landmark
  start: number
  end: number
}

const LETTER = /[\p{L}\p{N}]/u
const MOST_WRAPPERS = 2

/**
 * Many menus show the current page as bare or bold text. For each page that does, gives its tokens with the link that
 * the other pages have there. Its two new tokens are `raw` as the page has them, and `shared` as a template does.
 */
export function withOwnLinks(docs: readonly Doc[]): Map<Doc, Token[]> {
  const items = itemsByTarget(docs)
  const linked = new Map<Doc, Token[]>()
  for (const doc of docs) {
    const bySignature = items.get(doc.path)
    if (!bySignature) continue
    // From the end, so that the indexes of the others still hold.
    for (const menu of landmarksOf(doc, nameOfMenuLessOne, (each) => !bySignature.has(each)).reverse()) {
      const tokens = doc.tokens.slice(menu.start, menu.end)
      if (tokens.some(({ name, tag }) => name === 'a' && tag && leadsTo(doc, tag))) continue
      const restored = withLink(tokens, bySignature.get(menu.signature) as Item, doc)
      if (restored)
        linked.set(doc, (linked.get(doc) ?? doc.tokens).toSpliced(menu.start, tokens.length, ...restored))
    }
  }
  return linked
}

/** For each page, the first link to it in each kind of menu. */
function itemsByTarget(docs: readonly Doc[]): Map<string, Map<string, Item>> {
  const items = new Map<string, Map<string, Item>>()
  for (const doc of docs)
    for (const menu of landmarksOf(doc, nameOfMenuLessOne))
      for (let start = menu.start; start < menu.end; start++) {
        const { name, tag } = doc.tokens[start] as Token
        const url = (name === 'a' && tag?.get('href')?.trim()) || ''
        if (!isSitePath(url) || !splitUrl(url)[0] || splitUrl(url)[1]) continue
        const path = outputOfPath(decodePath(targetOf(url, doc).slice(1)))
        const known = items.get(path) ?? new Map<string, Item>()
        if (path === doc.path || known.has(menu.signature)) continue
        let end = start + 1
        while (end < menu.end && doc.tokens[end]?.name !== 'a') end++
        if (doc.tokens[end]?.kind === 'end') items.set(path, known.set(menu.signature, { menu, start, end }))
      }
  return items
}

function withLink(menu: Token[], item: Item, doc: Doc): Token[] | undefined {
  const model = item.menu.doc.tokens
  const label = model.slice(item.start + 1, item.end)
  const [only] = label
  if (!only) return undefined
  const isText = label.length === 1 && only.kind === 'text'
  const tokens = isText ? menu.flatMap((token) => splitAt(token, only.raw)) : menu
  const closers = closersOf(tokens)
  const outside = model[item.start - 1] as Token
  for (let at = 1; at < tokens.length; at++) {
    if (!label.every(({ raw }, index) => tokens[at + index]?.raw === raw)) continue
    let [start, end] = [at, at + label.length]
    // What stands around the link on other pages is the item's, and no stand-in.
    const isStandIn = ({ name, tag }: Token) =>
      (outside.kind !== 'start' || name !== outside.name) &&
      /^(?:a|b|strong|em|i|u|span|font|mark)$/.test(name) &&
      !tag?.get('href')?.replace(/^#$/, '')
    while (at - start < MOST_WRAPPERS && closers[start - 1] === end && isStandIn(tokens[start - 1] as Token))
      [start, end] = [start - 1, end + 1]
    const last = tokens.slice(0, start).findLast(({ name }) => name === 'a')
    if (last?.kind === 'start') continue
    const [first, inner] = [tokens[start] as Token, tokens.slice(at, at + label.length)]
    const [opening, closing] = [tokens.slice(start, at), tokens.slice(at + label.length, end)]
    if ([...opening.slice(1), ...closing.slice(1)].some(({ gap }) => gap)) continue
    const tag = linkFor(doc, item)
    const [opener, closer] = [model[item.start] as Token, model[item.end] as Token]
    const { offset, raw } = inner.at(-1) as Token
    return [
      ...tokens.slice(0, start),
      { ...opener, gap: first.gap, offset: first.offset, raw: textOfTokens(opening), tag, shared: tag.value },
      ...inner.map((token) => (token === first ? { ...token, gap: '' } : token)),
      {
        ...closer,
        gap: closing[0]?.gap ?? '',
        offset: offset + raw.length,
        raw: textOfTokens(closing),
        shared: closer.raw,
      },
      ...tokens.slice(end),
    ]
  }
  return undefined
}

/** Parts a label from the signs around it, as in `| About |`. */
function splitAt(token: Token, label: string): Token[] {
  const at = token.kind === 'text' ? token.raw.indexOf(label) : -1
  const [before, after] = [token.raw.slice(0, at), token.raw.slice(at + label.length)]
  if (at < 0 || LETTER.test((before + after).replace(/&#?\w+;/g, ''))) return [token]
  const [head, tail] = [before.replace(/[ \t\r\n]+$/, ''), after.replace(/^[ \t\r\n]+/, '')]
  return [
    { ...token, raw: head },
    { ...token, raw: label, gap: head ? before.slice(head.length) : token.gap, offset: token.offset + at },
    {
      ...token,
      raw: tail,
      gap: after.slice(0, after.length - tail.length),
      offset: token.offset + token.raw.length - tail.length,
    },
  ].filter(({ raw }) => raw)
}

/** The other page's link, as this page would have written it. */
function linkFor(doc: Doc, { menu, start }: Item): StartTag {
  const tag = ((menu.doc.tokens[start] as Token).tag as StartTag).copy()
  const url = tag.get('href') as string
  if (!isRelative(url) || doc.folder === menu.doc.folder) return tag
  const path = targetOf(url, menu.doc).slice(1)
  tag.set('href', relativePath(encodePath(doc.folder), path))
  return tag
}
