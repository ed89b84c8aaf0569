import type { Edit } from './edits.ts'
import { escapeRegExp } from './escape.ts'
import type { Table } from './tables.ts'

const CURLY: Record<string, string> = { '"': '“”', "'": '‘’' }
const OPENS_AFTER = /^$|[\s([{<—–/“‘-]/
const CLOSES_BEFORE = /^(?:$|[\s)\]},;:!?]|\.(?!\.))/
const ELISION = /^(?:\d\ds?|tis|twas|em|til|n)(?![\p{L}\p{N}])/iu

/** Where a table changes plain text: one pass, longest match first. */
export function tableEdits(text: string, table: Table): Edit[] {
  return editsBy(text, new Map(Object.entries(table)), escapeRegExp)
}

/** Where a table, read from right to left, changes plain text. */
export function reverseTableEdits(text: string, table: Table): Edit[] {
  const rows = new Map<string, string>()
  for (const [from, to] of Object.entries(table)) {
    // One character, or a piece of a word, is far more often meant as itself.
    const isOrdinary = [...to.trim()].length < 2 || /^[\p{L}\p{N}\s]+$/u.test(to)
    if (!rows.has(to) && (!isOrdinary || CURLY[to]?.includes(from))) rows.set(to, from)
  }
  const edits = editsBy(text, rows, standingAlone)
  for (const [index, edit] of edits.entries()) {
    const typed = text.slice(edit.start, edit.end)
    if (!Object.hasOwn(CURLY, typed)) continue
    const previous = edits[index - 1]
    const before = previous?.end === edit.start ? previous.text.slice(-1) : text.charAt(edit.start - 1)
    const after = text.slice(edit.end, edit.end + 5)
    const opens =
      OPENS_AFTER.test(before) && !CLOSES_BEFORE.test(after) && !(typed === "'" && ELISION.test(after))
    edit.text = CURLY[typed]?.[opens ? 0 : 1] as string
  }
  return edits
}

/** Spares the 1/2 of a date, a row of dots or dashes, and a `--flag`. */
function standingAlone(typed: string): string {
  const pattern = escapeRegExp(typed)
  if (/^\d.*\d$/.test(typed)) return `(?<![\\d/]|\\d[.,])${pattern}(?![\\d/]|[.,]\\d)`
  if (typed === '--') return '(?<![-<!])(?!(?<!\\S)--[a-z])--(?![->])'
  if (typed === '...') return '(?<!\\.)\\.{3}(?!\\.)'
  return /^[-<>=!+/]+$/.test(typed) ? `(?<![-<>=])${pattern}(?![-<>=])` : pattern
}

function editsBy(text: string, rows: Map<string, string>, patternOf: (key: string) => string): Edit[] {
  const keys = [...rows.keys()].filter(Boolean).sort((a, b) => b.length - a.length)
  if (keys.length === 0) return []
  return Array.from(text.matchAll(new RegExp(keys.map(patternOf).join('|'), 'g')), (found) => ({
    start: found.index,
    end: found.index + found[0].length,
    text: rows.get(found[0]) as string,
  }))
}
