import type { Root, RootContent } from 'hast'
import { append } from '../../text/list.ts'
import type { Origin } from '../origin.ts'
import { Placeholders } from '../placeholders.ts'
import { StandIns } from '../stand-ins.ts'
import { tokenize, tokenizeWithEntities } from '../tokenize.ts'
import { type Node, plainRun } from '../tree.ts'
import { joined, printWhole } from './print.ts'

function isSettled(node: Node): boolean {
  const { type } = node
  if (type === 'raw') return node.settled === node.value
  return (
    type === 'startTag' ||
    type === 'endTag' ||
    type === 'verbatim' ||
    type === 'entity' ||
    node.origin !== undefined
  )
}

/** Tokenises whatever a stage has added: `raw` HTML, unless that `isPlain`, `text`, or ordinary hast. */
export function settle(nodes: Node[], origin: Origin, withEntities: boolean, isPlain = false): Node[] {
  if (nodes.every(isSettled)) return nodes
  const settled: Node[] = []
  const split = withEntities ? tokenizeWithEntities : tokenize
  for (const node of nodes) {
    if (isSettled(node)) settled.push(node)
    else if (node.type === 'raw' && isPlain) settled.push(plainRun(node.value, node.origin ?? origin))
    else if (node.type === 'raw') append(settled, split(node.value, node.origin ?? origin))
    else {
      // A copy, since a stage may add the same node to every page.
      const tree: Root = { type: 'root', children: [structuredClone(node as RootContent)] }
      const placeholders = new Placeholders(origin, '')
      new StandIns(placeholders, withEntities).conceal(tree)
      append(settled, placeholders.tokenize(joined(printWhole(tree))))
    }
  }
  return settled
}
