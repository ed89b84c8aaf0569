import type { StartTag } from '../../markup/start-tag.ts'
import {
  BLOCK_ELEMENTS,
  endTag,
  isBlank,
  isEndOf,
  isPlainRun,
  isStartOf,
  type Node,
  rawNode,
  serialize,
  textOf,
} from '../../markup/tree.ts'
import { escapeText } from '../../text/escape.ts'
import { append, collapseSpace } from '../../text/list.ts'
import type { Value } from '../host.ts'

const LOOK_AROUND = 16
const HOLDS_A_LINE = /^(?:p|h[1-6]|li|dt|td|th|caption|summary|figcaption)$/

/** Where markup cannot go, it gives its text. */
export function asText(value: Value): string {
  return value.text ?? collapseSpace(textOf(value.nodes))
}

/** The nodes that a value becomes between tags. `inside` is the open title or textarea, if any. */
export function asNodes(
  value: Value,
  nodes: readonly Node[],
  index: number,
  inside: string | undefined,
): Node[] {
  const origin = nodes[index]?.origin
  if (!value.nodes || inside) {
    const text = value.nodes && inside === 'textarea' ? serialize(value.nodes) : asText(value)
    return text ? [rawNode(escapeText(text), origin)] : []
  }
  return value.isProse && isWithinLine(nodes, index) ? withoutLoneParagraph(value.nodes) : value.nodes
}

function isWithinLine(nodes: readonly Node[], index: number): boolean {
  const entity = nodes[index]
  if (entity?.type === 'entity' && entity.alone) return isStartOf(nodes[index - 1], 'li')
  const [before, after] = [neighbourOnLine(nodes, index, -1), neighbourOnLine(nodes, index, 1)]
  if (before?.type === 'raw' && before.value.slice(before.value.lastIndexOf('\n') + 1).trim()) return true
  if (after?.type === 'raw' && /^[ \t]*\S/.test(after.value)) return true
  const tag = before && isBlank(before) ? nodes[index - 2] : before
  const endsInline = tag?.type === 'endTag' && tag === before && !BLOCK_ELEMENTS.has(tag.name)
  if (tag?.type !== 'startTag') return endsInline && !/^(?:script|style)$/.test(tag.name)
  return (
    HOLDS_A_LINE.test(tag.name) || !(BLOCK_ELEMENTS.has(tag.name) || /^(?:meta|link|br|img)$/.test(tag.name))
  )
}

/** The nearest node that is neither an entity nor a space between two. */
function neighbourOnLine(nodes: readonly Node[], index: number, step: number): Node | undefined {
  const near = Array.from({ length: LOOK_AROUND }, (_, count) => nodes[index + step * (count + 1)])
  return near.find((node) => node?.type !== 'entity' && node?.value !== ' ')
}

/** One line of Markdown or text, used inside a line, is not a paragraph. */
function withoutLoneParagraph(nodes: Node[]): Node[] {
  const last = nodes.findLastIndex((node) => !isBlank(node))
  const isLone = isStartOf(nodes[0], 'p') && nodes.findIndex((node) => isEndOf(node, 'p')) === last
  return isLone ? nodes.slice(1, last) : nodes
}

/**
 * Takes markup that stood alone on a line of Markdown or text out of the paragraph that the line fell into.
 * Each array in `items` is such markup.
 */
export function liftFromParagraphs(items: (Node | Node[])[]): Node[] {
  const out: Node[] = []
  const isGap = (item: Node | Node[] | undefined) =>
    !!item && !Array.isArray(item) && (isBlank(item) || isStartOf(item, 'br'))
  let paragraph: StartTag | undefined
  for (let index = 0; index < items.length; index++) {
    const item = items[index] as Node | Node[]
    if (!Array.isArray(item)) {
      if (isStartOf(item, 'p')) paragraph = item
      else if (item.type === 'endTag' && item.name === 'p') paragraph = undefined
      out.push(item)
      continue
    }
    let following = index + 1
    while (isGap(items[following])) following++
    const next = items[following]
    const atStart = out.at(-1) === paragraph
    const atEnd = !Array.isArray(next) && isEndOf(next, 'p')
    const isBlock = item.some(isOfBlock)
    if (!paragraph || !(isBlock || (atStart && (atEnd || Array.isArray(next))))) {
      append(out, item)
      continue
    }
    const { origin } = paragraph
    if (atStart) out.pop()
    else {
      while (isGap(out.at(-1))) out.pop()
      const last = out.at(-1)
      if (last?.type === 'raw') out[out.length - 1] = rawNode(last.value.replace(/\n$/, ''), origin)
      out.push(endTag('</p>', origin, 'p'), rawNode('\n', origin))
    }
    append(out, item)
    index = atEnd ? following : following - 1
    paragraph = atEnd ? undefined : paragraph.copy()
    if (!paragraph) continue
    out.push(rawNode('\n', origin), paragraph)
    if (!Array.isArray(next) && next?.type === 'raw')
      items[following] = rawNode(next.value.replace(/^\n/, ''), origin)
  }
  return out
}

/** An entity that is still there is the marker of a body, which has a line to itself. */
export function isOfBlock(node: Node): boolean {
  if (node.type === 'entity') return true
  if (isPlainRun(node))
    return (node.value.match(/(?<=<\/?)\w+/g) ?? []).some((name) => BLOCK_ELEMENTS.has(name))
  return (node.type === 'startTag' || node.type === 'endTag') && BLOCK_ELEMENTS.has(node.name)
}
