import { decodeHTMLStrict } from 'entities/decode'
import { type Place, placeOf } from '../messages/message.ts'
import { lazyPattern } from '../system/lazy.ts'
import type { Located } from './origin.ts'

/** An entity that is still to be expanded. */
export interface EntityNode extends Located {
  readonly type: 'entity'
  /** What stands in the page if the entity is unknown. */
  readonly value: string
  readonly name: string
  /** @internal The entity as typed. */
  readonly typed: string
  /** @internal Alone on a line of Markdown or plain text. */
  readonly alone: boolean
}

export interface Span {
  start: number
  end: number
}

/** Where an entity stands in a piece of markup. */
export interface EntitySpan extends Span {
  entity: EntityNode
}

const LETTERS = '[\\p{L}\\p{M}\\p{N}_.-]*'
const NAME = `[\\p{L}\\p{N}_]${LETTERS}`
const keyed = (depth: number): string =>
  depth === 0 ? NAME : `${NAME}(?:\\[${keyed(depth - 1)}\\](?:\\.${LETTERS})?)*`
/** A name, in which `[name]` may stand for a key. */
export const KEYED_NAME: string = keyed(3)
const OPENING = `&(?:${KEYED_NAME}[;(]|/${KEYED_NAME};)`
// Unicode's classes take 10 ms to compile, and few names need them.
const ASCII_OPENING = new RegExp(
  OPENING.replaceAll('\\p{L}', 'A-Za-z').replaceAll('\\p{N}', '0-9').replaceAll('\\p{M}', ''),
  'y',
)
const BEYOND_ASCII = /&[\w./[\]-]*[\u0080-\uFFFF]/y
const anyOpening = lazyPattern(OPENING, 'uy')
const wholeName = lazyPattern(`^${NAME}$`, 'u')
const KEY_BEFORE = /[\w-]\s{0,8}=\s{0,8}$/
const BLANK_LINE = /\r?\n[ \t]*\r?\n/y
// Arguments may wrap inside a Markdown quote.
const QUOTE_MARKS = /\n[ \t]*>[ \t>]*/y
// Bounds how many unfinished scans can cross one character, which keeps the search linear.
const DEEPEST_ARGUMENT = 16

export function isEntityName(name: string): boolean {
  return /^\w[\w.-]*$/.test(name) || wholeName().test(name)
}

export function isStandardReference(name: string): boolean {
  if (!/^[a-z][a-z\d]*$/i.test(name)) return false
  const reference = `&${name};`
  return decodeHTMLStrict(reference) !== reference
}

/** Where the entity that starts at `start` ends, or -1 if none does. A standard reference is no entity. */
export function entityEnd(text: string, start: number): number {
  const opened = openingEnd(text, start)
  if (opened < 0) return -1
  if (text[opened - 1] === '(') return argumentsEnd(text, opened, text.startsWith('&if(', start))
  return isStandardReference(text.slice(start + 1, opened - 1)) ? -1 : opened
}

function openingEnd(text: string, start: number): number {
  BEYOND_ASCII.lastIndex = start
  const opening = BEYOND_ASCII.test(text) ? anyOpening() : ASCII_OPENING
  opening.lastIndex = start
  return opening.test(text) ? opening.lastIndex : -1
}

/** A condition has quotes after its verbs. It takes `<` and `>` too, so that they can be reported. */
function argumentsEnd(text: string, from: number, isCondition: boolean): number {
  // What closes each open bracket or quoted value, innermost last.
  const closers = [')']
  for (let index = from; index < text.length && closers.length <= DEEPEST_ARGUMENT; index++) {
    const character = text[index] as string
    const closer = closers[closers.length - 1]
    const nested = character === '&' ? openingEnd(text, index) : -1
    if (nested > 0 && text[nested - 1] === '(') {
      closers.push(')')
      index = nested - 1
    } else if (character === closer) {
      closers.pop()
      if (closers.length === 0) return text[index + 1] === ';' ? index + 2 : -1
    } else if (character === '\n') {
      BLANK_LINE.lastIndex = index
      if (BLANK_LINE.test(text)) return -1
      QUOTE_MARKS.lastIndex = index
      if (QUOTE_MARKS.test(text)) index = QUOTE_MARKS.lastIndex - 1
    } else if (closer !== ')') {
      if (character === '\\' && text[index + 1] !== '&') index++
    } else if (character === '(') closers.push(')')
    else if (!isCondition && (character === '<' || character === '>')) return -1
    else if (opensQuote(text, index) || (isCondition && /^[\s=]["']/.test(text.slice(index - 1, index + 1))))
      closers.push(character)
  }
  return -1
}

/** A quote counts only at the start of a value, so `it's` and luxon's `'at'` need no escape. */
export function opensQuote(text: string, index: number): boolean {
  const character = text[index]
  if (character !== '"' && character !== "'") return false
  const before = text.slice(Math.max(0, index - 18), index)
  return KEY_BEFORE.test(before) || (character === '"' && /(?:^|\()\s*$/.test(before))
}

export function findEntities(text: string, from = 0): Span[] {
  const spans: Span[] = []
  for (let start = text.indexOf('&', from); start >= 0; ) {
    const end = entityEnd(text, start)
    if (end > 0) spans.push({ start, end })
    start = text.indexOf('&', Math.max(end, start + 1))
  }
  return spans
}

export function entityNode(typed: string, at: Located, value: string = typed, alone = false): EntityNode {
  const name = typed.slice(1, typed.search(/[;(]/))
  return { type: 'entity', value, origin: at.origin, offset: at.offset, name, typed, alone }
}

export function placeOfEntity(entity: EntityNode): Place {
  const { origin, offset, typed } = entity
  return offset < 0 ? { file: origin.file } : placeOf(origin.file, origin.text, offset, typed.length)
}

/** Whether only indentation, or Markdown's quote marks, shares the span's line. */
export function isAloneOnLine(text: string, { start, end }: Span): boolean {
  let before = start - 1
  while (text[before] === ' ' || text[before] === '\t' || text[before] === '>') before--
  let after = end
  while (text[after] === ' ' || text[after] === '\t') after++
  return (text[before] ?? '\n') === '\n' && (text[after] ?? '\n') === '\n'
}

export function isBackslashed(text: string, index: number): boolean {
  let first = index
  while (text[first - 1] === '\\') first--
  return (index - first) % 2 === 1
}
