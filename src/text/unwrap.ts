const FENCE = /^\s*(?:```|~~~)/
const LIST_ITEM = /^\s*(?:[-*+•]|\d{1,9}[.)])\s/
const INDENTED = /^(?: {4}|\t)/
// Chinese and Japanese put no space between words; Korean does.
const UNSPACED = '[\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\u3000-\\u303F\\u30FC\\uFF01-\\uFF60]'
const ENDS_UNSPACED = new RegExp(`${UNSPACED}$`, 'u')
const STARTS_UNSPACED = new RegExp(`^${UNSPACED}`, 'u')

/** Joins hard-wrapped lines. Blank lines part paragraphs; list items and code keep their lines. */
export function unwrapLines(text: string): string {
  const pieces: string[] = []
  let inFence = false
  let open: 'prose' | 'item' | undefined
  let previous = ''
  const lines = text.split(/\r\n?|\n/)
  lines.forEach((line, index) => {
    const isFence = FENCE.test(line)
    if (isFence) inFence = !inFence
    const isItem = LIST_ITEM.test(line)
    // An indented line is code, unless it continues an item or is the first line of a paragraph.
    const next = lines[index + 1] ?? ''
    const opensParagraph = !open && /^\S/.test(next) && !INDENTED.test(previous)
    const isCode = INDENTED.test(line) && !isItem && open !== 'item' && !opensParagraph
    const standsAlone = inFence || isFence || isCode || !line.trim()
    if (open && !standsAlone && !isItem) {
      const before = (pieces.pop() ?? '').trimEnd()
      const after = line.trimStart()
      pieces.push(
        before,
        ENDS_UNSPACED.test(before.slice(-2)) && STARTS_UNSPACED.test(after) ? '' : ' ',
        after,
      )
    } else {
      pieces.push(index > 0 ? '\n' : '', line)
      open = standsAlone ? undefined : isItem ? 'item' : 'prose'
    }
    previous = line
  })
  return pieces.join('')
}
