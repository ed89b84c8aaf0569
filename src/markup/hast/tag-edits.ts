import type { Element, Properties } from 'hast'
import type { Span } from '../entity-spans.ts'
import { type Piece, printAttribute } from './print.ts'
import { spanOf, type Written } from './written.ts'

export interface Edit extends Span {
  pieces: Piece[]
}

function isSame(one: Properties[string], other: Properties[string]): boolean {
  if (!Array.isArray(one) || !Array.isArray(other)) return Object.is(one, other)
  return one.length === other.length && one.every((item, index) => item === other[index])
}

/** The names of the properties that would now be printed differently. */
export function changedKeys({ properties: old = {}, space }: Written, { properties }: Element): string[] {
  const keys: string[] = []
  const now = properties ?? {}
  for (const key in old) if (!isSame(old[key], now[key])) keys.push(key)
  for (const key in now) if (!(key in old)) keys.push(key)
  return keys.filter(
    (key) => printAttribute(key, old[key], space, '"') !== printAttribute(key, now[key], space, '"'),
  )
}

/** The edits that make a start tag say what its element now does. Undefined if the tag is too odd to edit. */
export function tagEdits(
  written: Written,
  element: Element,
  keys: string[],
  source: string,
): Edit[] | undefined {
  const { open, attributes = {}, properties = {}, tagName = '' } = written
  if (!open || Object.keys(properties).some((key) => !attributes[key])) return undefined
  const nameEnd = open.start + 1 + tagName.length
  let end = nameEnd
  // A repeated attribute, which the parser skips, would come to life when the first is removed.
  for (const span of [...Object.values(attributes).map(spanOf), undefined]) {
    if (!/^[\s/]*$/.test(source.slice(end, span?.start ?? open.end - 1))) return undefined
    end = span?.end ?? end
  }
  if (source[end - 1] === '=') return undefined

  const edit = (start: number, to: number, text: string) => ({ start, end: to, pieces: [{ text }] })
  const edits = element.tagName === tagName ? [] : [edit(open.start + 1, nameEnd, element.tagName)]
  const space = tagName === 'svg' ? 'svg' : written.space
  for (const key of keys) {
    const place = attributes[key] && spanOf(attributes[key])
    const typed = place ? source.slice(place.start, place.end) : ''
    const printed = printAttribute(key, element.properties?.[key], space, typed.endsWith("'") ? "'" : '"')
    if (!place) {
      if (printed) edits.push(edit(end, end, ` ${printed}`))
    } else if (printed) {
      const name = typed.split(/[\s=]/, 1)[0] as string
      edits.push(edit(place.start, place.end, name + printed.replace(/^[^=]*/, '')))
    } else {
      const gap = /[\s>]/.test(source[place.end] as string) ? blanksBefore(source, place.start) : 0
      edits.push(edit(place.start - gap, place.end, ''))
    }
  }
  return edits
}

function blanksBefore(source: string, index: number): number {
  let start = index
  while (/\s/.test(source[start - 1] as string)) start--
  return index - start
}
