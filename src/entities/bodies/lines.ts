import type { EntityNode } from '../../markup/entity-spans.ts'
import { markersOf, pairsOf } from '../../markup/pairs.ts'
import { isBlank, type Node } from '../../markup/tree.ts'
import { append } from '../../text/list.ts'
import { isOfBlock, liftFromParagraphs } from '../landing/markup.ts'

/** In plain text, markers with a line each stand between paragraphs, as they do in Markdown. */
export function liftMarkers(nodes: readonly Node[]): readonly Node[] {
  if (!nodes.some((node) => node.type === 'entity' && node.origin.format === 'text')) return nodes
  const lone = new Set(
    [...(pairsOf(nodes)?.values() ?? [])]
      .map(markersOf)
      .filter((markers) => markers.every((index) => (nodes[index] as EntityNode).alone))
      .flat(),
  )
  return liftFromParagraphs(nodes.map((node, index) => (lone.has(index) ? [node] : node)))
}

/**
 * Ends what came of a pair that has a line of prose to itself. If that is a block, or nothing, it needs no
 * paragraph, and is made one item. Returns whether it was.
 */
export function endLine(items: (Node | Node[])[], start: number): boolean {
  // A body of blocks has paragraphs of its own, which its lone markup must leave first.
  const line = liftFromParagraphs(items.splice(start))
  const isLone = line.some(isOfBlock) || line.every(isBlank)
  if (isLone) items.push(line)
  else append(items as Node[], line)
  return isLone
}
