/** Replaces `start` to `end` of a text. A list of edits is in order, and none overlaps another. */
export interface Edit {
  start: number
  end: number
  text: string
  /** Set where a reference would show as typed: in Markdown's code, a script or front matter. */
  isLiteral?: boolean
}

export function applyEdits(text: string, edits: readonly Edit[]): string {
  let edited = ''
  let done = 0
  for (const edit of edits) {
    edited += text.slice(done, edit.start) + edit.text
    done = edit.end
  }
  return edited + text.slice(done)
}

/** The edit from `before`, which stands at `start`, to `after`, less what they share at both ends. */
export function narrowEdit(start: number, before: string, after: string): Edit[] {
  if (before === after) return []
  const most = Math.min(before.length, after.length)
  const splitsPair = (at: number) =>
    [before, after].some((text) =>
      /^(?:\r\n|[\uD800-\uDBFF].)$/s.test(text.slice(at - 1, at + 1 || undefined)),
    )
  let head = 0
  while (head < most && before[head] === after[head]) head++
  if (head > 0 && splitsPair(head)) head--
  let tail = 0
  while (tail < most - head && before.at(-1 - tail) === after.at(-1 - tail)) tail++
  if (tail > 0 && splitsPair(-tail)) tail--
  return [
    { start: start + head, end: start + before.length - tail, text: after.slice(head, after.length - tail) },
  ]
}

/** The first line end of a text, which new lines copy. */
export function lineEndOf(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? '\n'
}

export function withLineEnds(text: string, lineEnd: string): string {
  return text.replace(/\r\n?|\n/g, lineEnd)
}
