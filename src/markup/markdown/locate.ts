import type { StartTag } from '../start-tag.ts'
import { isStartOf, type Node } from '../tree.ts'
import { parseMarkdownInFull } from './parse.ts'

const FRONT_MATTER = /^(---|\+\+\+).*\r?\n[\s\S]*?^\1[ \t]*$/my
let last: { tag: StartTag; nodes: Node[] } | undefined

/** Where the Markdown for the tag at `index` starts, or -1. The fast parser keeps no places, so it is parsed again. */
export function offsetInMarkdown(nodes: readonly Node[], index: number): number {
  const tag = nodes[index] as StartTag
  const { origin, name } = tag
  if (last?.tag.origin !== origin) {
    FRONT_MATTER.lastIndex = 0
    const start = FRONT_MATTER.exec(origin.text)?.[0].length ?? 0
    last = { tag, nodes: parseMarkdownInFull(origin, start, true) }
  }
  const isTwin = (node: Node): node is StartTag => isStartOf(node, name) && node.origin === origin
  const twins = last.nodes.filter(isTwin)
  const placed = nodes.filter(isTwin)
  // Where tags have come or gone since, a wrong line would be worse than none.
  if (placed.length % twins.length !== 0) return -1
  return twins[placed.indexOf(tag) % twins.length]?.syntax?.offset ?? -1
}
