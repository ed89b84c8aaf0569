import { limits, pastLimit } from '../messages/limits.ts'
import { type EntityNode, type EntitySpan, placeOfEntity } from './entity-spans.ts'
import type { Origin } from './origin.ts'
import { type Node, rawNode } from './tree.ts'

/** An entity with a body, by the indexes of its opener, its `&else;` and its closer. */
export interface Pair {
  open: number
  turn: number | undefined
  close: number
}

export function isCloser(node: Node): node is EntityNode {
  return node.type === 'entity' && node.name[0] === '/'
}

export function markersOf({ open, turn, close }: Pair): number[] {
  return turn === undefined ? [open, close] : [open, turn, close]
}

/** The pairs among some nodes, by their openers. Each closer takes the nearest opener of its name. */
export function pairsOf(nodes: readonly Node[]): Map<number, Pair> | undefined {
  if (!nodes.some(isCloser)) return undefined
  const pairs = new Map<number, Pair>()
  // `depth` is that of the pairs which follow an entity.
  const waiting: { index: number; key: string; depth: number }[] = []
  const counts = new Map<string, number>()
  const count = (key: string, step: number) => counts.set(key, (counts.get(key) ?? 0) + step)
  for (const [index, node] of nodes.entries()) {
    if (node.type !== 'entity') continue
    const key = `${node.name.replace(/^\//, '')} ${node.origin.file}`
    if (node.name[0] !== '/') {
      waiting.push({ index, key, depth: 0 })
      count(key, 1)
      continue
    }
    if (!counts.get(key) || node.name === '/else') continue
    let turn: number | undefined
    let depth = 1
    for (let last = waiting.pop(); last; last = waiting.pop()) {
      count(last.key, -1)
      depth = Math.max(depth, last.depth + 1)
      if (last.key.startsWith('else ')) turn = last.index
      if (last.key !== key) continue
      pairs.set(last.index, { open: last.index, turn, close: index })
      break
    }
    if (depth > limits.nestingDepth) throw pastLimit('nestingDepth', placeOfEntity(node))
    const outer = waiting.at(-1)
    if (outer) outer.depth = Math.max(outer.depth, depth)
  }
  return pairs.size > 0 ? pairs : undefined
}

/** A tag, or the like, as its entities and the text between them. Entity `n` is node `2n + 1`. */
export function splitAtEntities(source: string, spans: readonly EntitySpan[], origin: Origin): Node[] {
  const nodes: Node[] = []
  let done = 0
  for (const { start, end, entity } of spans) {
    nodes.push(rawNode(source.slice(done, start), origin), entity)
    done = end
  }
  return [...nodes, rawNode(source.slice(done), origin)]
}

/** The reverse of `splitAtEntities`. */
export function joinAtEntities(nodes: readonly Node[]): { source: string; spans: EntitySpan[] } {
  let source = ''
  const spans: EntitySpan[] = []
  for (const node of nodes) {
    if (node.type === 'entity')
      spans.push({ start: source.length, end: source.length + node.value.length, entity: node })
    source += node.value
  }
  return { source, spans }
}
