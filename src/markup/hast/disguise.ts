import type { Element, Root } from 'hast'
import { escapeText } from '../../text/escape.ts'
import { lastAtOrBefore } from '../../text/mapped-text.ts'
import type { Span } from '../entity-spans.ts'
import type { Origin } from '../origin.ts'
import { Placeholders, replaceSpans, type SyntaxNode, walk } from '../placeholders.ts'
import { RAW_TEXT } from '../raw-text.ts'
import { splitRun } from '../skim.ts'
import type { StartTag } from '../start-tag.ts'
import { isBlank, isEndOf, isPlainRun, type Node, serialize } from '../tree.ts'
import type { Piece } from './print.ts'

const SERVER_CODE = /<\?(?:php|[=\s])[\s\S]*?\?>/gi
const STAGE_MARK = /^<\w+ data-htmledit-[\w-]+="\w*">$/

/** The light tree as HTML for a parser, with what it would damage held back: entities and PHP. */
export class Disguise {
  readonly html: string
  readonly placeholders: Placeholders
  /** The PHP that is held back, by its placeholder. */
  readonly serverCode: Map<string, Node> = new Map()
  #nodes: Node[]
  #starts: number[] = []
  #hasPlainRuns = false

  /** With `isStrict`, the parser gets all that a browser would, and only the marks of stages are held back. */
  constructor(nodes: Node[], origin: Origin, isStrict: boolean) {
    this.#nodes = nodes
    this.placeholders = new Placeholders(origin, serialize(nodes))
    let html = ''
    let rawText: string | undefined
    for (let index = 0; index < nodes.length; index++) {
      const node = nodes[index] as Node
      this.#starts.push(html.length)
      this.#hasPlainRuns ||= isPlainRun(node)
      if (node.type === 'startTag') rawText = RAW_TEXT.has(node.name) ? node.name : undefined
      else if (node.type === 'endTag') rawText = undefined
      const next = nodes[index + 1]
      if (isStrict && node.type === 'startTag' && STAGE_MARK.test(node.value) && isEndOf(next, node.name)) {
        html += this.placeholders.holdAsComment(node.value + next?.value)
        this.#starts.push(html.length)
        index++
      } else html += this.#disguised(node, rawText !== undefined, isStrict)
    }
    this.html = html
  }

  /** The light tree, with a node for every tag. A page that no plugin changes is never split that far. */
  get nodes(): Node[] {
    if (!this.#hasPlainRuns) return this.#nodes
    const [nodes, starts]: [Node[], number[]] = [[], []]
    this.#nodes.forEach((node, index) => {
      let start = this.#starts[index] as number
      for (const part of splitRun(node)) {
        nodes.push(part)
        starts.push(start)
        start += part.value.length
      }
    })
    this.#hasPlainRuns = false
    this.#starts = starts
    this.#nodes = nodes
    return nodes
  }

  /** Where nothing is left but `</body>`, `</html>`, comments and white space. */
  get shellEnd(): number {
    let end = this.html.length
    for (let index = this.#nodes.length - 1; index >= 0; index--) {
      const node = this.#nodes[index] as Node
      if (isEndOf(node, 'body') || isEndOf(node, 'html')) end = this.#starts[index] as number
      else if (!isBlank(node) && node.type !== 'verbatim') break
    }
    return end
  }

  /** The node in which an offset of `html` lies, and how far into it. */
  at(offset: number): { node: Node | undefined; index: number; into: number } {
    const { nodes } = this
    const index = lastAtOrBefore(this.#starts, offset)
    return { node: nodes[index], index, into: offset - (this.#starts[index] ?? 0) }
  }

  /** Each start tag, and where it begins in `html`. */
  *tags(): Generator<[StartTag, number]> {
    for (const [index, node] of this.nodes.entries()) {
      const start = this.#starts[index] as number
      if (node.type === 'startTag' && this.html.startsWith(node.value.slice(0, 2), start)) yield [node, start]
    }
  }

  /** The parts of a span that are not markup. */
  textIn(span: Span): Span[] {
    const isText = ({ type, value }: Node) =>
      type === 'raw' || type === 'text' || value.startsWith('<![CDATA[')
    return this.#parts(span).filter(({ node }) => isText(node))
  }

  /** PHP between attributes is parsed as an attribute, and must not be printed with `=""` after it. */
  keepBare(tree: Root): void {
    if (this.placeholders.isEmpty) return
    walk<SyntaxNode>(tree, (node) => {
      const { properties = {} } = node as Partial<Element>
      for (const key in properties)
        if (properties[key] === '' && this.placeholders.replace(key, () => '') !== key) properties[key] = true
      return true
    })
  }

  /** The light tree of the output. Each node keeps its origin, so its URLs still mean what they meant. */
  rebuild(pieces: Piece[], dataOf: (piece: Piece) => Element['data']): Node[] {
    const parts = pieces.flatMap((piece): Piece | Piece[] => {
      const { isCopy, from = 0, text } = piece
      if (!isCopy) return piece
      const spans = this.#parts({ start: from, end: from + text.length })
      return spans.map(({ start, end }) => ({ text: this.html.slice(start, end), from: start }))
    })
    return this.placeholders.tokenizePieces(parts, (node, piece) => {
      const before = piece.from === undefined ? undefined : this.at(piece.from).node
      if (node.type === 'startTag') {
        if (before?.type === 'startTag') inherit(node, before)
        const data = dataOf(piece)
        if (data || node.syntax?.data) node.syntax = { ...node.syntax, data }
      } else if (node.type !== 'entity' && before?.origin) Object.assign(node, { origin: before.origin })
    })
  }

  #parts({ start, end }: Span): (Span & { node: Node })[] {
    const { nodes } = this
    const parts: (Span & { node: Node })[] = []
    for (let index = lastAtOrBefore(this.#starts, start); (this.#starts[index] ?? end) < end; index++) {
      const from = Math.max(start, this.#starts[index] as number)
      const to = Math.min(end, this.#starts[index + 1] ?? end)
      if (to > from) parts.push({ start: from, end: to, node: nodes[index] as Node })
    }
    return parts
  }

  /** A comment may stand anywhere but in raw text, and a parser moves nothing for it. */
  #disguised(node: Node, isInRawText: boolean, isStrict: boolean): string {
    const { placeholders } = this
    if (node.type === 'entity')
      return isInRawText ? placeholders.hold(node) : placeholders.holdAsComment(node)
    if (node.type === 'text') return escapeText(node.value)
    if (node.type === 'raw' || node.type === 'endTag') return node.value
    const held = replaceSpans(node.value, node.entities ?? [], ({ entity }) => placeholders.hold(entity))
    if (isStrict || !held.includes('<?')) return held
    const seen = new Map<string, number>()
    return held.replace(SERVER_CODE, (code) => {
      this.serverCode.set(placeholders.hold(code), node)
      if (code === held && !isInRawText) return placeholders.holdAsComment(code)
      // Between attributes, a second `<?php endif ?>` must not look like a repeat, which the parser drops.
      const repeats = node.type === 'startTag' ? (seen.get(code) ?? 0) : 0
      seen.set(code, repeats + 1)
      return placeholders.hold(code) + placeholders.hold('').repeat(repeats)
    })
  }
}

function inherit(tag: StartTag, before: StartTag): void {
  tag.attributes = tag.attributes.map((attribute) => ({ ...before.find(attribute.name), ...attribute }))
  tag.origin = before.origin
  tag.offset = before.offset
  tag.syntax = before.syntax
}
