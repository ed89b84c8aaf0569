import { startsDocument } from '../markup/structure.ts'
import { parse } from '../markup/tokenize.ts'
import { protect } from './protect.ts'
import type { Doc, Token } from './tokens.ts'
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
  const parts = new Map(docs.filter(({ tokens }) => tokens.some(isCall)).map((doc) => [doc, partsOf(doc)]))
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
function partsOf({ tokens, core, tail }: Doc): Parts {
  const start =
    tokens.findLastIndex(
      (token) =>
        token.offset < core.start && (isCall(token) || (token.kind === 'start' && token.name === 'body')),
    ) + 1
  const below = tokens.findIndex(
    (token, index) =>
      index >= start &&
      token.offset >= core.end &&
      (isCall(token) || (token.kind === 'end' && token.name === 'body')),
  )
  const end = below < 0 ? tokens.length : below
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
