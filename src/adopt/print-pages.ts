import { startsDocument } from '../markup/structure.ts'
import { parse } from '../markup/tokenize.ts'
import { protect } from './protect.ts'
import { closersOf, type Doc, type Token } from './tokens.ts'
import { hasRelativeUrl } from './urls.ts'

/** A page's source, with what stands around its own part kept apart. */
interface Parts {
  before: string
  own: string
  after: string
}

export interface Printed {
  /** Each page that uses a template, with its front matter. */
  pages: Map<Doc, string>
  /** What most pages have around their own part, and a new page will get too. */
  layout: { text: string; docs: Doc[] } | undefined
}

export function printPages(docs: readonly Doc[]): Printed {
  const cut = docs.filter(({ tokens }) => tokens.some(isCall))
  const uses = new Map<string, number>()
  for (const { name } of cut.flatMap(({ tokens }) => tokens.filter(isCall)))
    uses.set(name, (uses.get(name) ?? 0) + 1)
  // What a few pages share is part of their content, and nothing that a new page should get.
  const isFrame = (token: Token) => isCall(token) && 3 * (uses.get(token.name) as number) > cut.length
  const parts = new Map(cut.map((doc) => [doc, partsOf(doc, isFrame)]))
  const families = new Map<string, Doc[]>()
  for (const [doc, { before, own, after }] of parts) {
    const text = `${before}&content;${after}`
    if (before && after && !startsDocument(parse(own)) && !families.get(text)?.push(doc))
      families.set(text, [doc])
  }
  const [text, family = []] =
    [...families]
      .sort((one, other) => other[1].length - one[1].length)
      .find(([each]) => !hasRelativeUrl(each)) ?? []
  const layout = text !== undefined && family.length >= 2 ? { text, docs: family } : undefined
  const inLayout = new Set(layout?.docs)
  const pages = new Map<Doc, string>()
  for (const [doc, { before, own, after }] of parts)
    pages.set(doc, frontMatterOf(doc) + (inLayout.has(doc) ? own : before + own + after))
  return { pages, layout }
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
function partsOf({ tokens, core, tail }: Doc, isFrame: (token: Token) => boolean): Parts {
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
  while (!mayHaveOpened && end > start && tokens[end - 1]?.kind === 'end' && !ownEnds.has(end - 1 - start))
    end--
  const [own, after] = [sourceOf(tokens.slice(start, end)), sourceOf(tokens.slice(end)) + tail]
  const lead = /^[ \t]*\r?\n/.exec(own)?.[0] ?? ''
  const trail = own ? (/^[ \t]*\r?\n/.exec(after)?.[0] ?? '') : ''
  return {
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
