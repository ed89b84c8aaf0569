import type { Root } from 'mdast'
import { lastAtOrBefore, type MappedText } from '../../text/mapped-text.ts'
import type { EntityNode } from '../entity-spans.ts'
import { type Held, type Placeholders, type SyntaxNode, walk } from '../placeholders.ts'

type Position = NonNullable<SyntaxNode['position']>

/** Gives the positions that a span of a text has. */
export function positionsIn(text: string): (start: number, end: number) => Position {
  const lineStarts = [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)]
  const point = (offset: number) => {
    const line = lastAtOrBefore(lineStarts, offset)
    return { line: line + 1, column: offset - (lineStarts[line] as number) + 1, offset }
  }
  return (start, end) => ({ start: point(start), end: point(end) })
}

/**
 * Makes a tree that was parsed with placeholders tell of the text as it was typed: its positions are there, and
 * an entity whose text is not known is an `html` node, which plugins leave alone. `body` starts at `from`.
 */
export function fitToSource(
  tree: Root,
  parsed: { body: string; from: number; mapped: MappedText; placeholders: Placeholders },
  values: ReadonlyMap<Held, string>,
): void {
  const { body, from, mapped, placeholders } = parsed
  const positionOf = positionsIn(body)
  walk<SyntaxNode>(tree, (node) => {
    const { start, end } = node.position ?? {}
    if (start?.offset !== undefined && end?.offset !== undefined)
      node.position = positionOf(mapped.startOf(start.offset), mapped.endOf(end.offset))
    return true
  })
  const split = (text: SyntaxNode): SyntaxNode[] => {
    const value = text.value as string
    const parts: SyntaxNode[] = []
    let done = 0
    let at = text.position?.start.offset ?? 0
    const addText = (upTo: number, end: number) => {
      if (upTo > done)
        parts.push({ type: 'text', value: value.slice(done, upTo), position: positionOf(at, end) })
    }
    placeholders.replace(value, (item, placeholder, index) => {
      if (values.has(item)) return ''
      const start = (item as EntityNode).offset - from
      addText(index, start)
      at = Math.min(body.length, start + (item as EntityNode).typed.length)
      parts.push({ type: 'html', value: placeholder, position: positionOf(start, at) })
      done = index + placeholder.length
      return ''
    })
    if (done === 0) return [text]
    addText(value.length, text.position?.end.offset ?? at)
    return parts
  }
  walk<SyntaxNode>(tree, (node) => {
    if (node.children)
      node.children = node.children.flatMap((child) => (child.type === 'text' ? split(child) : child))
    return true
  })
}
