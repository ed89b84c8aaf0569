import type { Element } from 'hast'
import type { Span } from '../entity-spans.ts'
import { type Piece, printAttribute } from './print.ts'
import { isSameValue, spanOf, type Written } from './written.ts'

export interface Edit extends Span {
  pieces: Piece[]
}

const ATTRIBUTE = /.[^\t\n\f\r />=]*(?:[\t\n\f\r ]*=[\t\n\f\r ]*(?:"[^"]*"|'[^']*'|[^\t\n\f\r >]*))?/sy

/** The names of the properties that would now be printed differently. */
export function changedKeys({ properties: old = {}, space }: Written, { properties }: Element): string[] {
  const keys: string[] = []
  const now = properties ?? {}
  for (const key in old) if (!isSameValue(old[key], now[key])) keys.push(key)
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
  const places = new Map(
    Object.entries(attributes).map(([key, at]) => [key, attributeAt(source, spanOf(at).start)]),
  )
  const spans = [...places.values()].sort((one, other) => one.start - other.start)
  let skipped = ''
  let end = nameEnd
  for (const span of spans) {
    skipped += source.slice(end, span.start)
    end = span.end
  }
  const rest = source.slice(end, open.end - 1)
  skipped = (skipped + rest).toLowerCase()
  // After `name=`, or after what the parser skipped, a new attribute could be read as a value.
  if (/=\s*$/.test(source.slice(nameEnd, end)) || /[^\s/]/.test(rest)) end = nameEnd

  const edit = (start: number, to: number, text: string) => ({ start, end: to, pieces: [{ text }] })
  const edits = element.tagName === tagName ? [] : [edit(open.start + 1, nameEnd, element.tagName)]
  const space = tagName === 'svg' ? 'svg' : written.space
  for (const key of keys) {
    const place = places.get(key)
    const typed = place ? source.slice(place.start, place.end) : ''
    const printed = printAttribute(key, element.properties?.[key], space, typed.endsWith("'") ? "'" : '"')
    const name = typed.split(/[\s=]/, 1)[0] as string
    if (!place) {
      if (printed) edits.push(edit(end, end, ` ${printed}`))
    } else if (printed) {
      const value = printed.replace(/^[^=]*/, '')
      const gap = value || /[\s/>]/.test(source[place.end] as string) ? '' : ' '
      edits.push(edit(place.start, place.end, name + value + gap))
    } else {
      // A repeat, which the parser skips, would come to life.
      if (skipped.includes(name.toLowerCase())) return undefined
      const gap = /[\s>]/.test(source[place.end] as string) ? blanksBefore(source, place.start) : 0
      edits.push(edit(place.start - gap, place.end, ''))
    }
  }
  return edits
}

/** The parser's own span leaves out a value that is empty, or that no space follows. */
function attributeAt(source: string, start: number): Span {
  ATTRIBUTE.lastIndex = start
  ATTRIBUTE.test(source)
  return { start, end: ATTRIBUTE.lastIndex }
}

function blanksBefore(source: string, index: number): number {
  let start = index
  while (/\s/.test(source[start - 1] as string)) start--
  // `<svg/>` would close itself.
  return source[start - 1] === '/' ? 0 : index - start
}
