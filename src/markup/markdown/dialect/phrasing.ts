import type { Nodes, PhrasingContent, Text } from 'mdast'
import { spanOf } from './regions.ts'

type Position = NonNullable<Nodes['position']>

/** From the start of one node to the end of another. */
export function spanning(first: Nodes | undefined, last: Nodes | undefined): Position | undefined {
  return first?.position && last?.position && { start: first.position.start, end: last.position.end }
}

/** Text with other words, and with one end moved along its line or to the next. */
export function cut(node: Text, value: string, side: 'start' | 'end', offset: number): Text {
  const { position } = node
  return { type: 'text', value, position: position && { ...position, [side]: { ...position[side], offset } } }
}

/** Joins neighbouring text. An entity's placeholder, which is a word in an `html` node, counts as text. */
export function joinText(children: readonly PhrasingContent[]): PhrasingContent[] {
  const joined: PhrasingContent[] = []
  for (const child of children) {
    const last = joined.at(-1)
    const isText = child.type === 'text' || (child.type === 'html' && /^\w+$/.test(child.value))
    if (!isText || child.data) joined.push(child)
    else if (last?.type !== 'text' || last.data) joined.push({ ...child, type: 'text', data: undefined })
    else Object.assign(last, { value: last.value + child.value, position: spanning(last, child) })
  }
  return joined
}

/** The first line of a paragraph, and the rest. */
export function firstLineOf(
  children: readonly PhrasingContent[],
  source: string,
): [line: PhrasingContent[], rest: PhrasingContent[]] {
  const index = children.findIndex(
    (child) => child.type === 'break' || (child.type === 'text' && child.value.includes('\n')),
  )
  if (index < 0) return [[...children], []]
  const [line, rest] = [children.slice(0, index), children.slice(index + 1)]
  const text = children[index] as PhrasingContent
  if (text.type !== 'text') return [line, rest]
  const at = text.value.indexOf('\n')
  const lineEnd = source.indexOf('\n', spanOf(text)?.start)
  let next = lineEnd + 1
  while (/[ \t>]/.test(source[next] ?? '')) next++
  const [before, after] = [text.value.slice(0, at).trimEnd(), text.value.slice(at + 1)]
  if (before) line.push(cut(text, before, 'end', lineEnd))
  if (after) rest.unshift(cut(text, after, 'start', next))
  return [line, rest]
}
