import type { Span } from '../entity-spans.ts'
import { headEnd, startsDocument } from '../structure.ts'
import { isEndOf, isStartOf, type Node } from '../tree.ts'

/** The nodes that are a page's own content: of a whole document, its body, without a header or footer around it. */
export function ownContent(nodes: readonly Node[]): Span {
  if (!startsDocument(nodes)) return { start: 0, end: nodes.length }
  const body = nodes.findIndex((node) => isStartOf(node, 'body'))
  const afterHead = headEnd(nodes)
  let start = body >= 0 ? body + 1 : afterHead + Number(isEndOf(nodes[afterHead], 'head'))
  const closing = ['body', 'html'].map((name) => nodes.findLastIndex((node) => isEndOf(node, name)))
  let end = closing.find((index) => index >= start) ?? nodes.length

  const [header, footer] = [nodes[start - 1]?.origin, nodes[end]?.origin]
  if (header === footer) return { start, end }
  if (header && header.kind !== 'page') start = nodes.findLastIndex(({ origin }) => origin === header) + 1
  if (footer && footer.kind !== 'page') end = nodes.findIndex(({ origin }) => origin === footer)
  return { start, end: Math.max(start, end) }
}
