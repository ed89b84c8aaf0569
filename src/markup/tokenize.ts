import { QuoteType, Tokenizer, type TokenizerCallbacks } from 'htmlparser2'
import { limits, pastLimit } from '../messages/limits.ts'
import { type EntitySpan, entityNode, findEntities, type Span } from './entity-spans.ts'
import type { Origin } from './origin.ts'
import { NO_ORIGIN } from './origin.ts'
import { ForeignContent, RAW_TEXT, rawTextEnd } from './raw-text.ts'
import { type Attribute, NO_ATTRIBUTES, StartTag } from './start-tag.ts'
import { endTag, type Node, rawNode, verbatimNode } from './tree.ts'

// A browser decodes no references inside these.
const UNDECODED = new Set(['script', 'style', 'xmp', 'iframe', 'noembed', 'noframes', 'plaintext'])
const SERVER_CODE = /<\?(?:php|xml|[=\s])/gi
const XML_DOCUMENT = /^\s*<\?xml\s/
const CDATA_OPENING = '<![CDATA['
const QUOTES = {
  [QuoteType.NoValue]: undefined,
  [QuoteType.Unquoted]: '',
  [QuoteType.Single]: "'",
  [QuoteType.Double]: '"',
} as const

/**
 * Splits HTML into the light tree, losing no byte.
 * `offset` is where `html` starts in the origin's text, or -1 when it is not written there.
 */
export function tokenize(html: string, origin: Origin, offset = -1, entities: EntitySpan[] = []): Node[] {
  const serverCode = findServerCode(html)
  // Quotes and angle brackets in an entity's arguments, or in PHP, are not the page's markup.
  const opaque = [...entities.filter(({ end }) => html[end - 2] === ')'), ...serverCode]
  const markup = opaque.length > 0 ? blankOut(html, opaque) : html
  return new TreeBuilder(html, markup, origin, offset, entities, serverCode).build()
}

/** The nodes of some HTML. Its URLs count from `origin`, or else from the site's root. */
export function parse(html: string, origin: Origin = NO_ORIGIN): Node[] {
  // A stage that builds a tag starts from a bare one, and the tokeniser takes long to set up.
  const name = /^<([a-z]+)>$/.exec(html)?.[1]
  return name ? [new StartTag(html, { origin, offset: -1 }, name, NO_ATTRIBUTES)] : tokenize(html, origin)
}

export type Splitter = typeof tokenize

/** Like `tokenize`, and finds the entities in the HTML. */
export function tokenizeWithEntities(
  html: string,
  origin: Origin,
  offset = -1,
  split: Splitter = tokenize,
): Node[] {
  const entities = findEntities(html).map(({ start, end }) => {
    const at = { origin, offset: offset < 0 ? -1 : offset + start }
    return { start, end, entity: entityNode(html.slice(start, end), at) }
  })
  return split(html, origin, offset, entities)
}

function findServerCode(html: string): Span[] {
  const spans: Span[] = []
  if (!html.includes('<?')) return spans
  SERVER_CODE.lastIndex = 0
  for (let opening = SERVER_CODE.exec(html); opening; opening = SERVER_CODE.exec(html)) {
    const close = html.indexOf('?>', opening.index + 2)
    if (close < 0) break
    spans.push({ start: opening.index, end: close + 2 })
    SERVER_CODE.lastIndex = close + 2
  }
  return spans
}

function blankOut(html: string, spans: Span[]): string {
  let blanked = ''
  for (const { start, end } of spans.sort((a, b) => a.start - b.start)) {
    const from = Math.max(start, blanked.length)
    // In `<input&if(…); checked&/if;>`, the entity is no part of the tag's name.
    const endsName =
      html.startsWith('&if(', from) && /<[a-z][\w-]*$/i.test(html.slice(Math.max(0, from - 40), from))
    if (end > from)
      blanked += html.slice(blanked.length, from) + (endsName ? ' ' : '_').padEnd(end - from, '_')
  }
  return blanked + html.slice(blanked.length)
}

function undecodedKindOf(tag: StartTag): 'json' | 'undecoded' {
  const isJson = tag.name === 'script' && /^\s*application\/ld\+json\b/i.test(tag.get('type') ?? '')
  return isJson ? 'json' : 'undecoded'
}

class TreeBuilder implements TokenizerCallbacks {
  private readonly nodes: Node[] = []
  private readonly tokenizer = new Tokenizer({ decodeEntities: false, recognizeSelfClosing: true }, this)
  private readonly html: string
  /** `html` with all that is not markup blanked out. */
  private readonly markup: string
  private readonly origin: Origin
  private readonly offset: number
  /** Entities, and server code, in order. */
  private readonly marks: (Span & Partial<EntitySpan>)[]
  private nextMark = 0
  /** Where the tokenizer last started, from which its indexes count. */
  private base = 0
  private foreign: ForeignContent | undefined
  /** Everything before this is in `nodes`. */
  private done = 0
  private textEnd = 0
  private content: 'text' | 'undecoded' | 'json' = 'text'
  private tagStart = 0
  private tagName = ''
  private attributes: Attribute[] | undefined
  private attributeName = ''
  private attributeNameEnd = 0
  private valueStart = -1

  constructor(
    html: string,
    markup: string,
    origin: Origin,
    offset: number,
    entities: EntitySpan[],
    serverCode: Span[],
  ) {
    this.html = html
    this.markup = markup
    this.origin = origin
    this.offset = offset
    this.marks =
      serverCode.length > 0 ? [...entities, ...serverCode].sort((a, b) => a.start - b.start) : entities
  }

  build(): Node[] {
    const { tokenizer } = this
    tokenizer.write(this.markup)
    while (!tokenizer.running) {
      tokenizer.reset()
      tokenizer.write(this.markup.slice(this.base))
    }
    tokenizer.end()
    return this.nodes
  }

  ontext(start: number, end: number): void {
    if (this.base + start > Math.max(this.done, this.textEnd)) this.flush(this.base + start)
    this.textEnd = this.base + end
  }

  onopentagname(start: number, end: number): void {
    this.tagStart = this.base + start - 1
    this.tagName = this.html.slice(this.base + start, this.base + end).toLowerCase()
    this.attributes = undefined
  }

  onattribname(start: number, end: number): void {
    this.attributeName = this.html.slice(this.base + start, this.base + end).toLowerCase()
    this.attributeNameEnd = this.base + end
    this.valueStart = -1
  }

  onattribdata(start: number): void {
    if (this.valueStart < 0) this.valueStart = this.base + start
  }

  onattribend(type: QuoteType, index: number): void {
    const quote = QUOTES[type]
    const end = quote === undefined ? this.attributeNameEnd : this.base + index - quote.length
    const start = this.valueStart < 0 ? end : this.valueStart
    this.attributes ??= []
    this.attributes.push({
      name: this.attributeName,
      start: start - this.tagStart,
      end: end - this.tagStart,
      quote,
    })
  }

  onopentagend(index: number): void {
    const tag = this.addStartTag(this.base + index + 1)
    if (!UNDECODED.has(tag.name)) return
    this.content = undecodedKindOf(tag)
    if (tag.name === 'script' && this.isInHtml()) this.skipRawText(tag)
  }

  onselfclosingtag(index: number): void {
    const tag = this.addStartTag(this.base + index + 1)
    if (!RAW_TEXT.has(tag.name) || !this.isInHtml()) return
    if (UNDECODED.has(tag.name)) this.content = undecodedKindOf(tag)
    this.skipRawText(tag)
  }

  onclosetag(from: number, to: number): void {
    const start = this.base + from
    const nameEnd = this.base + to
    const end = this.html.indexOf('>', nameEnd) + 1
    if (end === 0 || start - 2 < this.done) return
    this.flush(start - 2)
    const name = this.html.slice(start, nameEnd).toLowerCase()
    this.nodes.push(endTag(this.html.slice(start - 2, end), this.origin, name))
    this.done = end
    this.content = 'text'
  }

  oncomment(_start: number, end: number): void {
    this.flush(Math.min(this.base + end + 1, this.html.length))
  }

  oncdata(start: number, end: number): void {
    this.flush(this.base + start - CDATA_OPENING.length)
    this.flush(this.base + end + 1, true)
  }

  ondeclaration(start: number, end: number): void {
    this.oncomment(start, end)
  }

  onend(): void {
    this.flush(this.html.length)
  }

  // These fire only in XML mode, or when references are decoded.
  onprocessinginstruction(): void {}
  onattribentity(): void {}
  ontextentity(): void {}

  /** Whether HTML's rules hold for the last tag, and not XML's. */
  private isInHtml(): boolean {
    this.foreign ??= new ForeignContent()
    return !XML_DOCUMENT.test(this.html) && !this.foreign.holdsLast(this.nodes)
  }

  /** htmlparser2 knows nothing of a script's escapes, so it is stopped, and starts again at the end tag. */
  private skipRawText({ name }: StartTag): void {
    this.textEnd = rawTextEnd(this.markup, name, this.done)
    this.base = this.textEnd
    this.tokenizer.pause()
  }

  private addStartTag(end: number): StartTag {
    const start = this.tagStart
    this.flush(start)
    const at = { origin: this.origin, offset: this.offset < 0 ? -1 : this.offset + start }
    const tag = new StartTag(this.html.slice(start, end), at, this.tagName, this.attributes ?? NO_ATTRIBUTES)
    tag.entities = this.takeEntities(start, end)
    this.done = end
    if (this.nodes.push(tag) > limits.pageNodes) throw pastLimit('pageNodes', { file: this.origin.file })
    return tag
  }

  /** Adds the pending text, then whatever else lies before `end` as it is. */
  private flush(end: number, withEntities = this.content === 'json'): void {
    const textEnd = Math.min(this.textEnd, end)
    if (textEnd > this.done && this.content === 'text') this.addText(textEnd)
    if (end <= this.done) return
    const entities = withEntities ? this.takeEntities(this.done, end) : undefined
    this.nodes.push(verbatimNode(this.html.slice(this.done, end), this.origin, entities))
    this.done = end
  }

  private addText(end: number): void {
    for (let mark = this.takeMark(this.done, end); mark; mark = this.takeMark(this.done, end)) {
      if (mark.start > this.done)
        this.nodes.push(rawNode(this.html.slice(this.done, mark.start), this.origin))
      const value = this.html.slice(mark.start, mark.end)
      this.nodes.push(mark.entity ?? verbatimNode(value, this.origin))
      this.done = mark.end
    }
    if (end > this.done) this.nodes.push(rawNode(this.html.slice(this.done, end), this.origin))
    this.done = end
  }

  private takeMark(start: number, end: number): (Span & Partial<EntitySpan>) | undefined {
    for (; this.nextMark < this.marks.length; this.nextMark++) {
      const mark = this.marks[this.nextMark] as Span
      if (mark.start >= start) return mark.end <= end ? this.marks[this.nextMark++] : undefined
    }
    return undefined
  }

  private takeEntities(start: number, end: number): EntitySpan[] | undefined {
    let entities: EntitySpan[] | undefined
    for (let mark = this.takeMark(start, end); mark; mark = this.takeMark(mark.end, end)) {
      if (!mark.entity) continue
      entities ??= []
      entities.push({ start: mark.start - start, end: mark.end - start, entity: mark.entity })
    }
    return entities
  }
}
