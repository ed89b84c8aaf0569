/** The word of the page under a point of the viewport, in any script, if there is one. */
export function wordAt(x: number, y: number): string | undefined {
  const position = document.caretPositionFromPoint?.(x, y)
  // Safari has only the older call.
  const caret = position ? undefined : document.caretRangeFromPoint?.(x, y)
  const node = position?.offsetNode ?? caret?.startContainer
  const offset = position?.offset ?? caret?.startOffset ?? 0
  if (!(node instanceof Text)) return undefined

  const segments = new Intl.Segmenter(undefined, { granularity: 'word' }).segment(node.data)
  // The caret lands at the nearest gap between letters, even for a click far from any text.
  for (const found of [segments.containing(offset), segments.containing(offset - 1)]) {
    if (!found?.isWordLike) continue
    const range = new Range()
    range.setStart(node, found.index)
    range.setEnd(node, found.index + found.segment.length)
    const isHit = ({ left, right, top, bottom }: DOMRect) =>
      x >= left && x <= right && y >= top && y <= bottom
    if ([...range.getClientRects()].some(isHit)) return found.segment.replaceAll('\u00AD', '')
  }
  return undefined
}
