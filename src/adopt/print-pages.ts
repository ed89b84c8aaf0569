import type { StartTag } from '../markup/start-tag.ts'
import { startsDocument } from '../markup/structure.ts'
import { parse } from '../markup/tokenize.ts'
import { protect } from './protect.ts'
import { closersOf, type Doc, type Token } from './tokens.ts'
import { portable, withRootEntity } from './urls.ts'

/** A page's source, with what stands around its own part kept apart. */
interface Parts {
  before: string
  own: string
  after: string
  /** The same around `&content;`, with its URLs as a template must have them. Undefined if it cannot. */
  layout: string | undefined
  /** The same, less what names this one page. */
  starter(): string | undefined
}

interface Families {
  parts: Map<Doc, Parts>
  /** Each layout with its pages, the commonest first. */
  families: [string, Doc[]][]
}

export interface Printed {
  /** Each page that uses a template, with its front matter. */
  pages: Map<Doc, string>
  /** What most pages have around their own part, and a new page will get too. It may have no pages yet. */
  layout: { text: string; docs: Doc[] } | undefined
}

export function printPages(docs: readonly Doc[]): Printed {
  const cut = docs.filter(({ tokens }) => tokens.some(isCall))
  const uses = new Map<string, number>()
  for (const { name } of cut.flatMap(({ tokens }) => tokens.filter(isCall)))
    uses.set(name, (uses.get(name) ?? 0) + 1)
  // What a few pages share is part of their content, and nothing that a new page should get.
  const isFrame = (token: Token) => isCall(token) && 3 * (uses.get(token.name) as number) > cut.length
  // A new page's words must not be left inside what the templates open, unless too few pages agree on what follows.
  const [closed, open] = [true, false].map((closes) =>
    familiesOf(cut, (doc) => partsOf(doc, isFrame, closes)),
  ) as [Families, Families]
  const { parts, families } =
    (closed.families[0]?.[1].length ?? 0) >= 0.75 * (open.families[0]?.[1].length ?? 0) ? closed : open
  const layout = layoutOf({ parts, families })
  const inLayout = new Set(layout?.docs)
  const pages = new Map<Doc, string>()
  for (const [doc, { before, own, after }] of parts)
    pages.set(doc, frontMatterOf(doc) + (inLayout.has(doc) ? own : before + own + after))
  return { pages, layout }
}

function familiesOf(docs: readonly Doc[], divide: (doc: Doc) => Parts): Families {
  const parts = new Map(docs.map((doc) => [doc, divide(doc)]))
  const families = new Map<string, Doc[]>()
  for (const [doc, { before, own, after, layout }] of parts)
    if (layout && before && after && !startsDocument(parse(own)) && !families.get(layout)?.push(doc))
      families.set(layout, [doc])
  return { parts, families: [...families].sort((one, other) => other[1].length - one[1].length) }
}

/** The largest family's. If that is not what most pages look like, one that is only for new pages. */
function layoutOf({ parts, families }: Families): Printed['layout'] {
  const [[text, docs] = ['', []]] = families
  const counts = new Map<string | undefined, number>()
  for (const doc of 2 * docs.length > parts.size ? [] : families.flatMap(([, each]) => each)) {
    const starter = parts.get(doc)?.starter()
    counts.set(starter, (counts.get(starter) ?? 0) + 1)
  }
  const [[starter, count] = ['', 0]] = [...counts].sort((one, other) => other[1] - one[1])
  if (docs.length >= 2 && 3 * docs.length >= count) return { text, docs }
  return starter ? { text: starter, docs: [] } : undefined
}

/** For a new page: its title is its own, and it has no other page's name or description. */
function impersonal(tokens: readonly Token[]): Token[] {
  return tokens.flatMap((token, index): Token | [] => {
    const { kind, name, tag } = token
    const before = tokens[index - 1]
    if (kind === 'text' && before?.kind === 'start' && before.name === 'title')
      return { ...token, kind: 'call', name: 'page.title' }
    if (tag && name === 'body')
      return {
        ...token,
        tag: parse(tag.value.replace(/\s+id\s*=\s*(?:"[^"]*"|'[^']*'|[^\s>]+)/i, ''))[0] as StartTag,
      }
    return /^(?:description|keywords|canonical)$/i.test(tag?.get('name') ?? tag?.get('rel') ?? '')
      ? []
      : token
  })
}

/** As a template must have them. */
function templateOf(tokens: readonly Token[], doc: Doc): string | undefined {
  const spelled = tokens.map((token) =>
    token.tag ? portable(token, doc, 'plain') : (token.shared ?? token.raw),
  )
  if (spelled.includes(undefined)) return undefined
  return withRootEntity(sourceOf(tokens.map((token, at) => ({ ...token, raw: spelled[at] as string }))))
}

function isCall({ kind }: Token): boolean {
  return kind === 'call'
}

/** Neighbouring text is guarded as one, since a look-alike may run across its tokens. */
function sourceOf(tokens: readonly Token[]): string {
  let source = ''
  let literal = ''
  for (const { kind, name, gap, raw } of tokens) {
    literal += gap + (kind === 'call' ? '' : raw)
    if (kind !== 'call') continue
    source += `${protect(literal)}&${name};`
    literal = ''
  }
  return source + protect(literal)
}

/** The own part runs from the line after the last template above the page's words to the line of the first below. */
function partsOf(doc: Doc, isFrame: (token: Token) => boolean, closes: boolean): Parts {
  const { tokens, core, tail } = doc
  const isEdge = (token: Token, kind: Token['kind']) =>
    isFrame(token) || (token.kind === kind && token.name === 'body')
  const start = tokens.findLastIndex((token) => token.offset < core.start && isEdge(token, 'start')) + 1
  const below = tokens.findIndex(
    (token, index) => index >= start && token.offset >= core.end && isEdge(token, 'end'),
  )
  let end = below < 0 ? tokens.length : below
  // What the templates above have opened is not the page's to close.
  const ownEnds = new Set(closersOf(tokens.slice(start, end)))
  const mayHaveOpened = tokens.slice(start, end).some(isCall)
  const stray = tokens.findIndex(
    ({ kind, offset }, index) =>
      index >= start && kind === 'end' && offset >= core.end && !ownEnds.has(index - start),
  )
  if (closes && !mayHaveOpened && stray >= 0) end = Math.min(end, stray)
  while (!mayHaveOpened && end > start && tokens[end - 1]?.kind === 'end' && !ownEnds.has(end - 1 - start))
    end--
  const [own, after] = [sourceOf(tokens.slice(start, end)), sourceOf(tokens.slice(end)) + tail]
  const lead = /^[ \t]*\r?\n/.exec(own)?.[0] ?? ''
  const trail = own ? (/^[ \t]*\r?\n/.exec(after)?.[0] ?? '') : ''
  const around = (above: readonly Token[]) => {
    const [top, bottom] = [templateOf(above, doc), templateOf(tokens.slice(end), doc)]
    return top === undefined || bottom === undefined
      ? undefined
      : `${top}${lead}&content;${(bottom + tail).slice(trail.length)}`
  }
  return {
    layout: around(tokens.slice(0, start)),
    starter: () => around(impersonal(tokens.slice(0, start))),
    before: sourceOf(tokens.slice(0, start)) + lead,
    own: own.slice(lead.length) + trail,
    after: after.slice(trail.length),
  }
}

function frontMatterOf({ keys, flags, text }: Doc): string {
  const lines = [...keys]
    .sort(([one], [other]) => Number(other === 'title') - Number(one === 'title'))
    .map(([key, value]) => `${key}: ${yamlOf(value)}`)
  if (flags.size > 0) lines.push(`flags: [${[...flags].join(', ')}]`)
  const lineEnd = text.includes('\r\n') ? '\r\n' : '\n'
  return lines.length > 0 ? ['---', ...lines, '---', ''].join(lineEnd) : ''
}

function yamlOf(value: string | boolean): string {
  const isBare =
    /^\p{L}[\p{L}\p{N} ,.()/'-]*$/u.test(String(value)) &&
    !/^(?:true|false|null|yes|no|on|off|y|n|nan)$| $/i.test(String(value))
  return isBare ? String(value) : JSON.stringify(value)
}
