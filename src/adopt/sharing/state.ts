import type { Doc, Token } from '../tokens.ts'
import { leadsTo, withoutClimbs } from '../urls.ts'

/** One page's copy of what is to be a template. */
export interface Copy {
  doc: Doc
  start: number
  end: number
  /** Its tokens, column by column. */
  cells: Token[][]
}

// In columns, of which a token has two.
const REACH = 6
/** What says how its own page is to be read or shown. */
export const OF_THE_DOCUMENT: RegExp = /<(html|body)\b|<(?:meta|\?xml)[^>]*\b(charset|encoding)\s*=/i

/** Whether the copies differ by design in a column, so that making them alike would break the pages. */
export function showsState(
  column: number,
  texts: readonly (string | undefined)[],
  copies: readonly Copy[],
): boolean {
  const tokens = copies.map(({ cells }) => cells[column]?.[0])
  const [first] = tokens
  if (texts.some((text) => OF_THE_DOCUMENT.test(text ?? ''))) return true
  if (first?.tag && tokens.every((token) => token?.tag?.name === first.name)) {
    const stateOf = (token: Token | undefined) =>
      ['class', 'id', 'aria-current', 'aria-expanded'].map((name) => token?.tag?.get(name)).join()
    if (new Set(tokens.map(stateOf)).size > 1) return true
  }
  return isAtOwnLink(column, texts, copies)
}

/** Code and unknown attributes hold URLs that no build rebases. */
export function differsByDepth(texts: readonly (string | undefined)[]): boolean {
  const distinct = [...new Set(texts)]
  const isLink = (text: string) => /\s(?:href|src)=["']?(?:\.\.\/|\uE000\.\.\/)/i.test(text)
  return (
    distinct.length > 1 &&
    distinct.every(
      (text) =>
        text !== undefined && !isLink(text) && withoutClimbs(text) === withoutClimbs(distinct[0] ?? ''),
    )
  )
}

/** Whether one page differs from all others in its tags alone, at the link to itself. */
function isAtOwnLink(
  column: number,
  texts: readonly (string | undefined)[],
  copies: readonly Copy[],
): boolean {
  const counts = new Map<string | undefined, number>()
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1)
  const [from, to] = [Math.max(0, column - REACH), column + REACH + 1]
  const around = ({ cells }: Copy) => cells.slice(from, to).flat()
  const wordsOf = (copy: Copy) =>
    copy.cells
      .flat()
      .flatMap(({ kind, raw }) => (kind === 'text' ? raw.replace(/\s/g, '') : []))
      .join('')
  const isSpacing = new Set(Array.from(counts.keys(), (text) => text?.replace(/\s/g, ''))).size === 1
  return (
    !isSpacing &&
    counts.size <= 3 &&
    copies.some((copy, at) => {
      const other = copies[texts.findIndex((text) => text !== texts[at])]
      if (counts.get(texts[at]) !== 1 || !other || wordsOf(other) !== wordsOf(copy)) return false
      const seen = { ...copy.doc, folder: other.doc.folder }
      return around(other).some(({ name, tag }) => name === 'a' && tag && leadsTo(seen, tag))
    })
  )
}
