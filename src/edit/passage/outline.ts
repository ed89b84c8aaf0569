import type { Nodes, Root } from 'mdast'
import { findEntities, isBackslashed, type Span } from '../../markup/entity-spans.ts'
import { DialectReader } from '../../markup/markdown/dialect/reader.ts'
import { parseMdast, refuseDeepNesting } from '../../markup/markdown/parse.ts'
import { replaceSpans, walk } from '../../markup/placeholders.ts'
import { parsePlainText } from '../../markup/plain-text.ts'
import { BLOCK_ELEMENTS, CODE_ELEMENTS } from '../../markup/tree.ts'
import { isInside, type Passage, type Token, tokensOf } from './passage.ts'

/** A stretch of source that a reader sees, with no markup inside it. */
export interface Run extends Span {
  /** How its text is written. `literal` has no escapes; `entity` is not known until the page is built. */
  spelling: 'html' | 'markdown' | 'text' | 'literal' | 'entity'
  /** Code, an address, or a link's label: changing its spelling would change its meaning. */
  isCode: boolean
  /** What parts it from the run before. */
  parting: 'nothing' | 'line' | 'block'
  /** The paragraph of Markdown that it is in. */
  paragraph: MarkdownParagraph | undefined
}

export interface MarkdownParagraph extends Span {
  /** In no list or quote, and with no inline Markdown. */
  isBare: boolean
}

/** Where a passage's text and HTML lie in its source. */
export interface Outline {
  runs: Run[]
  tokens: Token[]
}

const PARTS_BLOCKS = new Set([
  ...BLOCK_ELEMENTS,
  ...'base frame frameset legend link meta optgroup option select textarea'.split(' '),
])
const PARTS_WORDS = new Set(
  'audio br button embed iframe img input object rt source svg text video'.split(' '),
)
const INLINE = new Set('text emphasis strong delete link linkReference inlineCode html'.split(' '))
const INDENTED = /^(?: {4}| *\t)/

export function outlineOf(passage: Passage): Outline {
  const outline = new Outliner(passage)
  if (passage.format === 'html') outline.addHtml({ start: passage.start, end: passage.text.length })
  else if (passage.format === 'text') outline.addPlainText()
  else outline.addMarkdown()
  return outline
}

/** Where a reference is decoded: text and the values of attributes, less any entities. */
export function decodedSpans({ runs, tokens }: Outline): Span[] {
  const spans: Span[] = runs.filter(
    ({ spelling, isCode }) => spelling !== 'entity' && (spelling === 'html' || !isCode),
  )
  for (const { node, start } of tokens) {
    if (node.type !== 'startTag' || node.value.includes('<?')) continue
    for (const value of node.attributes) {
      let from = value.start
      for (const entity of node.entities?.filter((each) => isInside(each, value)) ?? []) {
        spans.push({ start: start + from, end: start + entity.start })
        from = entity.end
      }
      spans.push({ start: start + from, end: start + value.end })
    }
  }
  return spans.sort((a, b) => a.start - b.start)
}

class Outliner implements Outline {
  readonly runs: Run[] = []
  readonly tokens: Token[] = []
  readonly #passage: Passage
  #parting: Run['parting'] = 'block'
  #codeDepth = 0
  #isInScript = false
  #paragraph: MarkdownParagraph | undefined
  /** The entities that the runs have not reached, last first. */
  #entities: Span[] = []

  constructor(passage: Passage) {
    this.#passage = passage
  }

  addHtml(span: Span): void {
    for (const token of tokensOf(this.#passage, span)) {
      const { node } = token
      this.tokens.push(token)
      if (node.type === 'raw' || node.type === 'entity')
        this.#add(token, node.type === 'raw' ? 'html' : 'entity')
      if (node.type !== 'startTag' && node.type !== 'endTag') continue
      const opens = node.type === 'startTag' && !node.value.endsWith('/>')
      if (node.name === 'script' || node.name === 'style') this.#isInScript = opens
      if (CODE_ELEMENTS.has(node.name) && (opens || node.type === 'endTag'))
        this.#codeDepth = Math.max(0, this.#codeDepth + (opens ? 1 : -1))
      if (PARTS_BLOCKS.has(node.name)) this.#parting = 'block'
      else if (PARTS_WORDS.has(node.name)) this.#partWords()
    }
  }

  addPlainText(): void {
    const { text, start, withEntities } = this.#passage
    this.#entities = parsePlainText(this.#passage, start, withEntities)
      .flatMap((node) =>
        node.type === 'entity' ? { start: node.offset, end: node.offset + node.typed.length } : [],
      )
      .reverse()
    this.#addAroundEntities({ start, end: text.length }, 'text')
  }

  addMarkdown(): void {
    const { tree, entities } = parseAroundEntities(this.#passage)
    const top = new Set<Nodes>(tree.children)
    this.#entities = entities.reverse()
    walk<Nodes & { children?: Nodes[] }>(tree, (node) => this.#addNode(node, top.has(node)))
  }

  /** False when the node's children are dealt with. */
  #addNode(node: Nodes, isTop: boolean): boolean {
    const { text } = this.#passage
    const span = spanOfNode(node, this.#passage)
    if (this.#paragraph && span.start >= this.#paragraph.end) this.#paragraph = undefined
    if (/^(?:break|image|imageReference|footnoteReference)$/.test(node.type)) this.#partWords()
    else if (!INLINE.has(node.type) || (node.type === 'html' && isTop)) this.#parting = 'block'

    if (node.type === 'paragraph') {
      const isBare =
        isTop && !node.data && node.children.every(({ type }) => type === 'text' || type === 'html')
      this.#paragraph = { ...span, isBare }
    } else if (node.type === 'text') this.#addAroundEntities(span, 'markdown')
    else if (node.type === 'html') this.addHtml(span)
    else if (isFormula(node, text[span.start])) this.#addFormula(span)
    else if (node.type === 'link' && node.data?.hProperties?.dataHtmleditWiki) {
      const words = spanOfNode(node.children[0] as Nodes, this.#passage)
      this.#addAroundEntities(words, 'literal', text[words.start - 1] !== '|')
      return false
    } else if (node.type === 'code') this.#addCode(span, node.value)
    else if (node.type === 'thematicBreak') this.#add(span, 'entity')
    else if (node.type === 'inlineCode') {
      const ticks = text.slice(span.start, span.end).search(/[^`]/)
      this.#add({ start: span.start + ticks, end: span.end - ticks }, 'literal', true)
    } else if (node.type === 'link' && text[span.start] !== '[') {
      const brackets = Number(text[span.start] === '<')
      this.#addAroundEntities({ start: span.start + brackets, end: span.end - brackets }, 'literal', true)
      return false
    } else if (node.type === 'linkReference' && node.referenceType !== 'full') {
      const [only, other] = node.children
      if (only?.type !== 'text' || other) return true
      this.#addAroundEntities(spanOfNode(only, this.#passage), 'markdown', true)
      return false
    }
    return true
  }

  #addFormula({ start, end }: Span): void {
    const signs = /^(?:\$[$`]?|\\\\.)/.exec(this.#passage.text.slice(start, start + 3))?.[0].length ?? 0
    this.#add({ start: start + signs, end: end - signs }, 'literal', true)
  }

  /** Each line of the code ends a line of the source, after any indentation and quote marks. */
  #addCode(span: Span, code: string): void {
    const source = this.#passage.text.slice(span.start, span.end)
    const lines = Array.from(source.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g))
    const codeLines = code.split(/\r\n?|\n/)
    const hasFence = /^(?:```|~~~)/.test(source.trimStart()) && !INDENTED.test(source)
    for (const [index, codeLine] of codeLines.entries()) {
      const line = lines[index + Number(hasFence)]
      const end = span.start + (line?.index ?? 0) + (line?.[1]?.length ?? 0)
      if (line) this.#add({ start: end - codeLine.trimStart().length, end }, 'literal', true)
      this.#partWords()
    }
  }

  #addAroundEntities({ start, end }: Span, spelling: Run['spelling'], isCode = false): void {
    let from = start
    for (let entity = this.#entities.at(-1); entity && entity.start < end; entity = this.#entities.at(-1)) {
      this.#entities.pop()
      if (entity.start < from) continue
      this.#add({ start: from, end: entity.start }, spelling, isCode)
      this.#add(entity, 'entity')
      from = entity.end
    }
    this.#add({ start: from, end }, spelling, isCode)
  }

  #add({ start, end }: Span, spelling: Run['spelling'], isCode = false): void {
    if (end <= start || this.#isInScript) return
    const paragraph = this.#paragraph
    this.runs.push({
      start,
      end,
      spelling,
      isCode: isCode || this.#codeDepth > 0,
      parting: this.#parting,
      paragraph,
    })
    this.#parting = 'nothing'
  }

  #partWords(): void {
    if (this.#parting === 'nothing') this.#parting = 'line'
  }
}

function isFormula({ type, data }: Nodes, first: string | undefined): boolean {
  return /code/i.test(type) && !!data?.hProperties?.className && (first === '$' || first === '\\')
}

function spanOfNode({ position }: Nodes, { start }: Passage): Span {
  return { start: start + (position?.start.offset ?? 0), end: start + (position?.end.offset ?? 0) }
}

/** As in a build, an entity counts as one word, whatever its arguments hold. Every offset stays the same. */
function parseAroundEntities(passage: Passage): { tree: Root; entities: Span[] } {
  const { text, start, withEntities } = passage
  const markdown = text.slice(start).replace(/\r(?!\n)/g, '\n')
  refuseDeepNesting(markdown, passage, start)
  const reader = DialectReader.for(passage, markdown, parseMdast)
  const parse = (text: string) => reader?.finish(reader.parse(text), start) ?? parseMdast(text)
  const tree = parse(markdown)
  const found = withEntities ? findEntities(markdown) : []
  if (found.length === 0) return { tree, entities: [] }

  const isCode = new Uint8Array(markdown.length)
  walk<Nodes & { children?: Nodes[] }>(tree, ({ type, position }) => {
    if (type === 'code' || type === 'inlineCode') isCode.fill(1, position?.start.offset, position?.end.offset)
    return true
  })
  const held = found.filter(
    (span) => !isCode[span.start] && !isCode[span.end - 1] && !isBackslashed(markdown, span.start),
  )
  const masked = replaceSpans(markdown, held, (span) => '0'.padEnd(span.end - span.start, 'x'))
  const entities = held.map((span) => ({ start: start + span.start, end: start + span.end }))
  return { tree: held.length > 0 ? parse(masked) : tree, entities }
}
