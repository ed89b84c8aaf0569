import type { Heading, Nodes, Root, RootContent, Text } from 'mdast'
import { positionsIn } from '../positions.ts'
import { groupContainers } from './containers.ts'
import { groupDefinitions } from './definitions.ts'
import { type Draft, eachNode, LETTER, MASK, type Mask, STOP } from './draft.ts'
import { spanOf } from './regions.ts'

/** Stands for no element: its tags are dropped once the tree is printed. */
export const BARE = 'htmledit-bare'

const FIELDS = ['value', 'url', 'title', 'alt', 'label', 'lang', 'meta']

/** The draft's tree as a parser of the whole dialect would give it, with its positions in the source. */
export function unmask(draft: Draft, withDefinitions: boolean): Root {
  const { tree, masks, source } = draft
  const positionOf = positionsIn(source)
  const isBare = new Uint8Array(draft.bare.length > 0 ? source.length : 0)
  for (const { start, end } of draft.bare) isBare.fill(1, start, end)
  const lines = new Map<RootContent, Mask>()
  const erased = (text: string) => text.replaceAll(STOP, '').replaceAll(LETTER, '')
  const asTyped = (text: string) => erased(text).replace(MASK, (all, number) => masks[number]?.typed ?? all)
  const nodeOf = ({ node, start, end, typed }: Mask): RootContent => {
    // A wikilink's words are its last ones.
    const words = start + Math.max(typed.indexOf('|'), typed.indexOf('[[') + 1) + 1
    if (node?.type === 'link') (node.children[0] as Text).position = positionOf(words, end - 2)
    return { ...(node as RootContent), position: positionOf(start, end) }
  }

  const split = (text: Text): RootContent[] => {
    const parts: RootContent[] = []
    const span = spanOf(text)
    let [done, from] = [0, span?.start]
    const addText = (upTo: number, to: number | undefined) => {
      const value = asTyped(text.value.slice(done, upTo))
      const position =
        from === undefined || to === undefined ? undefined : positionOf(from, Math.max(from, to))
      if (value) parts.push({ type: 'text', value, position })
    }
    for (const { 0: all, 1: number, index } of text.value.matchAll(MASK)) {
      const mask = masks[Number(number)]
      if (!mask || mask.isLine) continue
      addText(index + all.indexOf('\uFDD0'), mask.start)
      parts.push(nodeOf(mask))
      done = index + all.length
      from = mask.end
    }
    addText(text.value.length, span?.end)
    return parts
  }

  const lineOf = (heading: Heading): RootContent => {
    const [first] = heading.children
    const match = first?.type === 'text' && /^\uFDD0(\d+)\uFDD1 */.exec(first.value)
    const mask = match ? masks[Number(match[1])] : undefined
    if (!match || !mask?.isLine) return heading
    if (mask.node) return nodeOf(mask)
    first.value = first.value.slice(match[0].length)
    first.position = positionOf(mask.end, Math.max(mask.end, spanOf(first)?.end ?? 0))
    lines.set(heading, mask)
    return heading
  }

  eachNode(tree, (node) => {
    const span = spanOf(node)
    const { start, end } = span ? draft.inSource(span.start, span.end) : { start: -1, end: -1 }
    if (span) node.position = positionOf(start, end)
    if (node.type === 'paragraph' && isBare[end - 1]) node.data = { hName: BARE }
  })
  const parents: (Nodes & { children: RootContent[] })[] = []
  eachNode(tree, (node) => {
    const fields = node as unknown as Record<string, unknown>
    for (const key of FIELDS) if (typeof fields[key] === 'string') fields[key] = asTyped(fields[key])
    if (!('children' in node)) return
    const parent = node as (typeof parents)[number]
    parents.push(parent)
    parent.children = parent.children.flatMap((child) => {
      if (child.type === 'html' && child.value === STOP) return []
      if (child.type === 'heading') return lineOf(child)
      return child.type === 'text' && /[\uFDD0\uFDD2]|^$/.test(child.value) ? split(child) : child
    })
  })
  // Inner ones first, since grouping moves them.
  for (const parent of parents.reverse()) {
    if (withDefinitions) parent.children = groupDefinitions(parent.children, source)
    if (lines.size > 0) parent.children = groupContainers(parent.children, lines)
  }
  return tree
}
