/** A character of Chinese or Japanese, which put no space between words. Korean does. */
export const UNSPACED = '[\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\u3000-\\u303F\\u30FC\\uFF01-\\uFF60]'

const ENDS_UNSPACED = new RegExp(`${UNSPACED}$`, 'u')
const STARTS_UNSPACED = new RegExp(`^${UNSPACED}`, 'u')
const WORD_CHARACTER = '[\\p{L}\\p{M}\\p{N}]'
const NEEDS_DICTIONARY = new RegExp(`${UNSPACED}|[\\p{sc=Thai}\\p{sc=Lao}\\p{sc=Khmer}\\p{sc=Myanmar}]`, 'u')
// The segmenter takes time in proportion to its whole text at every step, so it is shown only this much.
const SEGMENTER_REACH = 32
let segmenter: Intl.Segmenter | undefined
let insideWord: RegExp | undefined

/** Whether Chinese or Japanese stands on both sides of `start` to `end`. */
export function isBetweenUnspaced(text: string, start: number, end: number): boolean {
  return (
    ENDS_UNSPACED.test(text.slice(Math.max(0, start - 2), start)) &&
    STARTS_UNSPACED.test(text.slice(end, end + 2))
  )
}

export function isWordBoundary(text: string, index: number): boolean {
  insideWord ??= new RegExp(`(?<=${WORD_CHARACTER})${WORD_CHARACTER}`, 'uy')
  insideWord.lastIndex = index
  if (!insideWord.test(text)) return true
  if (!NEEDS_DICTIONARY.test(text.slice(Math.max(0, index - 2), index + 2))) return false
  const from = Math.max(0, index - SEGMENTER_REACH)
  return (
    segmentsOf(text.slice(from, index + SEGMENTER_REACH)).containing(index - from)?.index === index - from
  )
}

export function wordsOf(text: string): string[] {
  const runs = text.match(/[\p{L}\p{M}\p{N}](?:[\p{L}\p{M}\p{N}]|['’](?=\p{L})){0,255}/gu) ?? []
  if (!NEEDS_DICTIONARY.test(text)) return runs
  return runs.flatMap((run) =>
    NEEDS_DICTIONARY.test(run) ? Array.from(segmentsOf(run), ({ segment }) => segment) : run,
  )
}

function segmentsOf(text: string): Intl.Segments {
  segmenter ??= new Intl.Segmenter('en', { granularity: 'word' })
  return segmenter.segment(text)
}
