import type { Element } from 'hast'
import type { EntityNode, EntitySpan, Span } from './entity-spans.ts'
import type { Origin } from './origin.ts'
import { type Splitter, tokenize } from './tokenize.ts'
import type { Node } from './tree.ts'

/** As much of mdast and hast as is needed here. */
export interface SyntaxNode {
  type: string
  value?: string
  tagName?: string
  children?: SyntaxNode[]
  content?: SyntaxNode | undefined
  position?: Element['position']
}

/** A string is markup to put back as it is. */
export type Held = EntityNode | string

export function walk<T extends { children?: T[] }>(root: T, visit: (node: T) => boolean | undefined): void {
  const pending = [root]
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (visit(node) === false || !node.children) continue
    const { tagName, content } = node as { tagName?: string; content?: T }
    if (tagName === 'template' && content) pending.push(content)
    for (let index = node.children.length - 1; index >= 0; index--) pending.push(node.children[index] as T)
  }
}

export function replaceSpans<T extends Span>(
  text: string,
  spans: readonly T[],
  by: (span: T) => string,
): string {
  let replaced = ''
  let done = 0
  for (const span of spans) {
    replaced += text.slice(done, span.start) + by(span)
    done = span.end
  }
  return replaced + text.slice(done)
}

/**
 * Carries entities through a parser that would decode or split them. A placeholder is a digit and then
 * letters and digits: no syntax starts with that, and neither URL encoding nor smart quotes alter it.
 */
export class Placeholders {
  readonly origin: Origin
  readonly #held: Held[] = []
  #markup: Map<string, string> | undefined
  #prefix = '0hte'
  #pattern: RegExp | undefined

  constructor(origin: Origin, text: string) {
    this.origin = origin
    for (let count = 0; text.includes(this.#prefix); count++) this.#prefix = `0hte${count.toString(36)}q`
  }

  get isEmpty(): boolean {
    return this.#held.length === 0
  }

  hold(item: Held): string {
    const known = typeof item === 'string' && this.#markup?.get(item)
    if (known) return known
    const placeholder = `${this.#prefix}${this.#held.push(item) - 1}x`
    if (typeof item === 'string') this.#markup = (this.#markup ?? new Map()).set(item, placeholder)
    return placeholder
  }

  /** For where an HTML parser allows no text, as between a table's rows. */
  holdAsComment(item: Held): string {
    return `<!--${this.hold(item)}c-->`
  }

  /** For inline Markdown: unlike a word, it neither spoils emphasis nor becomes part of a bare URL. */
  holdAsTag(item: Held): string {
    return `<x-${this.hold(item)}t>`
  }

  /** For between the attributes of a tag in Markdown, which must stay a tag. */
  holdAsAttribute(item: Held): string {
    return ` _${this.hold(item)}a `
  }

  /** A text with each placeholder in its plainest form. */
  asWords(text: string): string {
    return this.replace(text, (_item, placeholder) => placeholder.replace(/^\D+|(?<=\dx)\D+$/gi, ''))
  }

  /** What the comment with this text stands for, if anything. */
  heldAsComment(value: string): Held | undefined {
    const number = value.startsWith(this.#prefix) && /^(\d+)xc$/.exec(value.slice(this.#prefix.length))?.[1]
    return number ? this.#held[Number(number)] : undefined
  }

  replace(text: string, by: (item: Held, placeholder: string, index: number) => string): string {
    const word = `${this.#prefix}\\d+x`
    this.#pattern ??= new RegExp(`<!--${word}c-->|<x-${word}t>| _${word}a |${word}`, 'gi')
    return text.replace(this.#pattern, (placeholder, index) => {
      const item = this.#held[Number(/(\d+)x\D*$/i.exec(placeholder)?.[1])]
      return item === undefined ? placeholder : by(item, placeholder, index)
    })
  }

  /** The light tree of the parser's HTML, with the entities back in their places. */
  tokenize(html: string, split: Splitter = tokenize): Node[] {
    if (this.isEmpty) return split(html, this.origin)
    const spans: EntitySpan[] = []
    let shift = 0
    const restored = this.replace(html, (item, placeholder, index) => {
      const value = spellingOf(item)
      const start = index + shift
      if (typeof item !== 'string') spans.push({ start, end: start + value.length, entity: item })
      shift += value.length - placeholder.length
      return value
    })
    return split(restored, this.origin, -1, spans)
  }

  /** Like `tokenize`, and tells of each node in which piece it starts, and how far into it. */
  tokenizePieces<Piece extends { text: string }>(
    pieces: readonly Piece[],
    visit: (node: Node, piece: Piece, into: number) => void,
  ): Node[] {
    const nodes = this.tokenize(pieces.map(({ text }) => text).join(''))
    let index = 0
    let into = 0
    for (const piece of pieces) {
      const { length } = this.isEmpty ? piece.text : this.replace(piece.text, spellingOf)
      for (let node = nodes[index]; node && into < length; node = nodes[++index]) {
        visit(node, piece, into)
        into += node.value.length
      }
      into -= length
    }
    return nodes
  }
}

function spellingOf(item: Held): string {
  return typeof item === 'string' ? item : item.value
}
