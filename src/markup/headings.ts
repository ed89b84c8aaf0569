import { claimHeadingId } from '../text/slug.ts'
import type { StartTag } from './start-tag.ts'
import { elementAt, headingLevel } from './structure.ts'
import { type Node, textOf } from './tree.ts'

export interface Heading {
  tag: StartTag
  /** Its place among the nodes. */
  index: number
  level: number
}

export function headingsOf(nodes: readonly Node[]): Heading[] {
  const headings: Heading[] = []
  for (let index = 0; index < nodes.length; index++) {
    const tag = nodes[index] as Node
    const level = tag.type === 'startTag' ? headingLevel(tag) : 0
    if (level) headings.push({ tag: tag as StartTag, index, level })
  }
  return headings
}

function headingText(nodes: readonly Node[], { index }: Heading): string {
  return textOf(elementAt(nodes, index).inside)
}

/** Gives GitHub's ids to those of `headings` that lack one, repeating no id or anchor that is in `nodes`. */
export function addHeadingIds(nodes: readonly Node[], headings: readonly Heading[]): void {
  if (headings.length === 0) return
  const taken = new Map<string, number>()
  for (const id of anchorsOf(nodes)) taken.set(id, 0)
  for (const heading of headings) {
    if (!heading.tag.get('id')) heading.tag.set('id', claimHeadingId(headingText(nodes, heading), taken))
  }
}

/** Everything that a #fragment can name. */
export function anchorsOf(nodes: readonly Node[]): string[] {
  const anchors: string[] = []
  for (const node of nodes) {
    if (node.type === 'raw' && node.fold) for (const anchor of node.fold.anchors) anchors.push(anchor)
    if (node.type !== 'startTag') continue
    for (const attribute of node.attributes) {
      const isAnchor = attribute.name === 'id' || (attribute.name === 'name' && /^(?:a|map)$/.test(node.name))
      if (isAnchor) anchors.push(node.read(attribute))
    }
  }
  return anchors
}
