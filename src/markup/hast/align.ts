import type { Nodes } from 'hast'
import { childrenOf, type Snapshot, type Written } from './written.ts'

/** A stretch of a parent's children: what was removed and added, and then a node that has kept its place. */
export interface Stretch {
  removed: Written[]
  added: Nodes[]
  kept: [Written, Nodes] | undefined
}

/** Lines up a parent's children with those that it had. */
export function align(parent: Written, children: Nodes[], snapshot: Snapshot): Stretch[] {
  const old = parent.children
  const stretches: Stretch[] = []
  let indexes: Map<Written | undefined, number> | undefined
  let next = 0
  let added: Nodes[] = []
  const close = (end: number, kept: Stretch['kept']) => {
    if (end === next && added.length === 0) stretches.push({ removed: [], added: [], kept })
    else pairAlike(old.slice(next, end), added, kept, snapshot, stretches)
    added = []
    next = end + 1
  }
  for (const [at, child] of children.entries()) {
    const written = snapshot.of(child)
    let index = next
    if (!written || written.parent !== parent) index = -1
    else if (written !== old[next]) {
      indexes ??= new Map(old.map((each, position) => [each, position]))
      const following = children[at + 1]
      index = indexes.get(written) as number
      // One node that has moved ahead should not make all that it passed count as moved.
      const after = indexes.get(following && snapshot.of(following)) ?? -1
      if (after >= next && after < index) index = -1
    }
    if (index >= next) close(index, [written as Written, child])
    else added.push(child)
  }
  close(old.length, undefined)
  return stretches
}

/** A plugin may build a node anew. Where it has the place and the kind of an old one, it is taken for that. */
function pairAlike(
  removed: Written[],
  added: Nodes[],
  kept: Stretch['kept'],
  snapshot: Snapshot,
  stretches: Stretch[],
): void {
  const isAlike = (written: Written | undefined, node: Nodes | undefined) =>
    !!node &&
    written?.type === node.type &&
    !snapshot.of(node) &&
    (node.type !== 'element' || (written.tagName === node.tagName && !isWrapper(node, written, snapshot)))
  const most = Math.min(removed.length, added.length)
  let head = 0
  let tail = 0
  while (head < most && isAlike(removed[head], added[head])) head++
  while (head + tail < most && isAlike(removed.at(-1 - tail), added.at(-1 - tail))) tail++
  const pair = (from: number, at: number): Stretch['kept'] => [removed[from] as Written, added[at] as Nodes]
  for (let index = 0; index < head; index++)
    stretches.push({ removed: [], added: [], kept: pair(index, index) })
  let middle = {
    removed: removed.slice(head, removed.length - tail),
    added: added.slice(head, added.length - tail),
  }
  for (let back = tail; back > 0; back--) {
    stretches.push({ ...middle, kept: pair(removed.length - back, added.length - back) })
    middle = { removed: [], added: [] }
  }
  stretches.push({ ...middle, kept })
}

/** A wrapper is not the element that it wraps. */
function isWrapper(node: Nodes, written: Written, snapshot: Snapshot): boolean {
  return childrenOf(node).some((child) => snapshot.of(child) === written)
}
