import type { Nodes, Root, RootContent } from 'mdast'
import { MappedText } from '../../../text/mapped-text.ts'
import type { Span } from '../../entity-spans.ts'
import { walk } from '../../placeholders.ts'
import { type Regions, regionsOf } from './regions.ts'

export interface Edit extends Span {
  text: string
}

/** Syntax that is hidden from the parser. Its span is in the source. */
export interface Mask extends Span {
  typed: string
  /** What it becomes. A line that opens or closes a container has none. */
  node?: RootContent | undefined
  opens?: Opener | undefined
  isLine?: boolean
}

export interface Opener {
  /** As typed. */
  kind: string
  fold?: 'open' | 'closed' | undefined
  isUntitled?: boolean
  /** How many colons it has. MkDocs' form has none. */
  colons: number
}

// These are Unicode's noncharacters, which are set aside for a program's own use. A parser takes them for letters.
/** Counts as a letter, and is taken out again. */
export const LETTER = '\uFDD2'
/** Ends a bare URL, and is taken out again. */
export const STOP = '<!--\uFDD2-->'
export const MASK: RegExp = /(?:###### )?\uFDD0(\d+)\uFDD1/g

/** The quote marks, list markers and indentation before a line's content, as a pattern. */
export const PREFIX = '(?:[ \\t>]|(?:[-+*]|\\d{1,9}[.)])[ \\t])*'

/** What keeps a later line in the same quotes and list items. */
export function continuationOf(prefix: string): string {
  return prefix.replace(/[^\s>]/g, ' ')
}

/** The lines that follow the one in which `index` lies, without their ends. */
export function* linesAfter(text: string, index: number): Generator<Span & { line: string }> {
  for (let start = text.indexOf('\n', index) + 1; start > 0 && start < text.length; ) {
    const next = text.indexOf('\n', start) + 1
    const line = text.slice(start, next ? next - 1 : undefined).replace(/\r$/, '')
    yield { start, end: start + line.length, line }
    start = next
  }
}

/** Markdown on its way to being plain GFM. The parser itself says where code and HTML are, after each change. */
export class Draft {
  readonly source: string
  text: string
  readonly masks: Mask[] = []
  /** The spans of the source whose paragraphs get no `<p>`. */
  readonly bare: Span[] = []
  readonly #parse: (markdown: string) => Root
  /** The latest first. */
  readonly #maps: MappedText[] = []
  #tree: Root | undefined
  #regions: Regions | undefined

  constructor(source: string, parse: (markdown: string) => Root) {
    this.source = source
    this.text = source
    this.#parse = parse
  }

  get tree(): Root {
    this.#tree ??= this.#parse(this.text)
    return this.#tree
  }

  get regions(): Regions {
    this.#regions ??= regionsOf(this.tree, this.text)
    return this.#regions
  }

  /** The edits are in order, and do not overlap. False when there are none. */
  apply(edits: readonly Edit[]): boolean {
    if (edits.length === 0) return false
    const mapped = new MappedText()
    let done = 0
    for (const { start, end, text } of edits) {
      mapped.copy(this.text.slice(done, start), done)
      mapped.substitute(text, start, end)
      done = end
    }
    mapped.copy(this.text.slice(done), done)
    this.#maps.unshift(mapped)
    this.text = mapped.text
    this.#tree = undefined
    this.#regions = undefined
    return true
  }

  /** Where a span of the text is in the source. */
  inSource(start: number, end: number): Span {
    const from = this.#maps.reduce((index, map) => map.startOf(index), start)
    const to = this.#maps.reduce((index, map) => map.endOf(index), end)
    return { start: from, end: Math.max(from, to) }
  }

  mask(start: number, end: number, meaning: Pick<Mask, 'node' | 'opens' | 'isLine'>): Edit {
    const mask = { ...this.inSource(start, end), typed: this.text.slice(start, end), ...meaning }
    return { start, end, text: `\uFDD0${this.masks.push(mask) - 1}\uFDD1` }
  }

  /** A heading carries it, since that ends a paragraph, takes one line, and may have a title in Markdown. */
  maskLine(start: number, end: number, meaning: Pick<Mask, 'node' | 'opens'> = {}): Edit {
    return { start, end, text: `###### ${this.mask(start, end, { ...meaning, isLine: true }).text} ` }
  }
}

/** Visits parents before their children, so a visitor may replace those. */
export function eachNode(tree: Nodes, visit: (node: Nodes) => unknown): void {
  walk<Nodes & { children?: Nodes[] }>(tree, (node) => void visit(node))
}
