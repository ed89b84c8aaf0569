import { decodeHTML } from 'entities/decode'
import { entityEnd, type Span } from '../markup/entity-spans.ts'
import { placeOf } from '../messages/message.ts'
import { percentDecoded } from '../text/url.ts'
import type { Position, TreeNode } from './syntax-tree.ts'

/** An entity in a node's text. */
export interface Found extends Span {
  /** As the file has it, which a parser or a plugin may since have respelled. */
  typed: string
  /** Into the file, or -1. */
  offset: number
  /** The parser took some of its arguments for markup, so this text has only its start. */
  isSplit?: boolean
}

/** What looks like an entity in the file. */
interface Written {
  offset: number
  /** Undefined for one that is surely escaped. */
  typed: string | undefined
}

const REST_OF_NAME = '/?[\\p{L}\\p{M}\\p{N}_.[\\]-]{0,200}[;(]'
const IN_FILE = new RegExp(`&(amp;|AMP;|#0*38;|#[xX]0*26;)?(${REST_OF_NAME})`, 'gu')
// An HTML parser decodes the old references even with no semicolon, which makes `¬ice;` of `&notice;`.
const IN_TEXT = new RegExp(`(?=([&<>"\\xA0-\\xFF]${REST_OF_NAME}))`, 'gu')
const MARKDOWN_MARKS = /(?<=\n)[ \t]*>[ \t>]*|\\(?=\|)|\r(?=\n)/g
// An image's attributes are not in the order in which they were written.
const LOOK_AHEAD = 4

/** The trees that `rehypeText` made, whose files have the escapes of plain text. */
export const plainTextTrees: WeakSet<object> = new WeakSet()

export function positionIn(text: string, start: number, end: number): Position {
  const pointAt = (offset: number) => {
    const { line = 1, column = 1 } = placeOf('', text, offset)
    return { line, column, offset }
  }
  return { start: pointAt(start), end: pointAt(end) }
}

export function spanOf({ position }: TreeNode): Span | undefined {
  const [start, end] = [position?.start.offset, position?.end.offset]
  return start === undefined || end === undefined ? undefined : { start, end }
}

/**
 * The part of a file that some text was parsed from. It tells what the parser has hidden: which entities were
 * escaped, and how the others were typed. Its texts must be given in order.
 */
export class Source {
  readonly #file: string
  readonly #isPlain: boolean
  readonly #spans: Span[]
  /** By how each starts, up to its `;` or `(`. */
  #written: Map<string, Written[]> | undefined

  constructor(file: string, isPlain: boolean, spans: Span[]) {
    this.#file = file
    this.#isPlain = isPlain
    this.#spans = spans
  }

  /** The sources of a node's children, and its own, which is what they leave. */
  split(node: TreeNode): { own: Source; children: Source[] } {
    const { children = [] } = node.content ?? node
    const spans = children.map(spanOf)
    const placed = spans.filter((span) => span !== undefined)
    const whole = spanOf(node)
    if (placed.length === 0) return { own: this, children: children.map(() => this) }
    const { start, end } = whole ?? this.#spans[0] ?? { start: 0, end: 0 }
    const part = (...parts: Span[]) => new Source(this.#file, this.#isPlain, parts)
    const gapBefore = (index: number) => ({
      start: placed[index - 1]?.end ?? start,
      end: placed[index]?.start ?? end,
    })
    // Nodes that a plugin has made of one text have no position. Together they fill the gap that it left.
    let passed = 0
    let gap = part(gapBefore(0))
    const sources = spans.map((span) => {
      if (!span) return gap
      gap = part(gapBefore(++passed))
      return part(span)
    })
    return { own: part(gapBefore(0), gapBefore(placed.length)), children: sources }
  }

  entitiesIn(text: string): Found[] {
    const found: Found[] = []
    for (const { index, 1: opening = '' } of text.matchAll(IN_TEXT)) {
      if (index < (found.at(-1)?.end ?? 0)) continue
      this.#written ??= this.#read()
      const entity = this.#match(text, index, this.#written.get(opening) ?? [])
      if (entity) found.push(entity)
    }
    return found
  }

  #match(text: string, start: number, candidates: Written[]): Found | undefined {
    for (const [index, { offset, typed }] of candidates.slice(0, LOOK_AHEAD).entries()) {
      const isEscaped = !typed || this.#isBackslashed(offset, text, start)
      const end = isEscaped ? start : endOf(typed, text, start)
      if (end < 0) continue
      candidates.splice(index, 1)
      return isEscaped ? undefined : { start, end, typed, offset }
    }
    const end = entityEnd(text, start)
    if (end > 0) return { start, end, typed: text.slice(start, end), offset: -1 }
    const { typed, offset = -1 } = candidates.shift() ?? {}
    return typed ? { start, end: start, typed, offset, isSplit: true } : undefined
  }

  /** Markdown drops the backslash that escapes. In HTML it escapes nothing, and is still there. */
  #isBackslashed(offset: number, text: string, start: number): boolean {
    const written = backslashesBefore(this.#file, offset)
    return (this.#isPlain || written % 2 === 1) && backslashesBefore(text, start) < written
  }

  #read(): Map<string, Written[]> {
    const written = new Map<string, Written[]>()
    for (const { start, end } of this.#spans) {
      let outer = { end: 0, isEscaped: false }
      for (const { index, 1: reference, 2: name } of this.#file.slice(start, end).matchAll(IN_FILE)) {
        const offset = start + index
        const isNested = offset < outer.end
        const last = reference ? offset : entityEnd(this.#file, offset)
        if (last < 0 || (isNested && !outer.isEscaped)) continue
        if (this.#isPlain && reference && reference !== 'amp;') continue
        const isText = reference || (isNested && this.#isPlain)
        if (!isNested) outer = { end: last, isEscaped: this.#file[offset - 1] === '\\' }
        const typed = isText ? undefined : this.#file.slice(offset, last).replace(MARKDOWN_MARKS, '')
        const alike = written.get(`&${name}`) ?? []
        alike.push({ offset, typed })
        written.set(`&${name}`, alike)
        if (!reference && !written.has(decodeHTML(`&${name}`))) written.set(decodeHTML(`&${name}`), alike)
      }
    }
    return written
  }
}

function backslashesBefore(text: string, index: number): number {
  let count = 0
  while (text[index - count - 1] === '\\') count++
  return count
}

/** Where the entity ends in the text, or -1 if it is not this one. Its quotes and dashes may have changed. */
function endOf(typed: string, text: string, start: number): number {
  if (!typed.endsWith(');')) return text.indexOf(';', start) + 1
  let end = start
  for (let left = typed.split(');').length - 1; left > 0; left--) {
    end = text.indexOf(');', end) + 2
    if (end < 2) return -1
  }
  return lettersOf(text.slice(start, end)) === lettersOf(typed) ? end : -1
}

function lettersOf(text: string): string {
  return decodeHTML(decodeHTML(percentDecoded(text)))
    .normalize()
    .replace(/[^\p{L}\p{N}]/gu, '')
}
