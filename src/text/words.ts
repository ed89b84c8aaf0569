const HAS_WORD = /[\p{L}\p{N}]/u
const WITHOUT_SPACES =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u
// Each segment holds a copy of its whole input, so that is kept short.
const PIECE = /[^\s。、，！？]{1,500}/gu

let segmenter: Intl.Segmenter | undefined

/** Words lie between spaces, or in a script that has none, where a dictionary finds them. */
export function countWords(text: string): number {
  let count = 0
  for (const [piece] of text.matchAll(PIECE)) {
    if (!WITHOUT_SPACES.test(piece)) count += Number(HAS_WORD.test(piece))
    else {
      segmenter ??= new Intl.Segmenter('en', { granularity: 'word' })
      for (const { isWordLike } of segmenter.segment(piece)) count += Number(isWordLike)
    }
  }
  return count
}
