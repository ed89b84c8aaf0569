import { collapseSpace } from '../text/list.ts'
import type { StartTag } from './start-tag.ts'
import { elementAt } from './structure.ts'
import { parse } from './tokenize.ts'
import type { Node } from './tree.ts'
import { isPlainRun, isStartOf, serialize, textOf } from './tree.ts'

const NOT_READ = new Set(['rt', 'rp', 'svg', 'template', 'noscript'])
const PERMALINK_MARK = /^\s*(?:[#¶§]|🔗)\s*$/u

/** One line of what a reader takes these nodes to say: no hidden text, ruby or permalink mark. */
export function lineOf(given: readonly Node[]): string {
  if (!given.some((node) => node.type === 'startTag')) return collapseSpace(textOf(given))
  // End tags may lie inside runs of text.
  const nodes = given.some(isPlainRun) ? parse(serialize(given)) : given
  const read: Node[] = []
  const pictures: string[] = []
  for (let index = 0; index < nodes.length; index++) {
    const node = nodes[index] as Node
    if (node.type === 'startTag' && isUnread(node, nodes[index + 1])) index = elementAt(nodes, index).end - 1
    else read.push(node)
    if (isStartOf(node, 'img')) pictures.push(node.get('alt') ?? '')
  }
  return collapseSpace(textOf(read)) || collapseSpace(pictures.join(' '))
}

export function isHidden(tag: StartTag): boolean {
  return tag.get('hidden') !== undefined || tag.get('aria-hidden') === 'true'
}

function isUnread(tag: StartTag, next: Node | undefined): boolean {
  const isMark = tag.name === 'a' && next?.type === 'raw' && PERMALINK_MARK.test(textOf([next]))
  return isMark || NOT_READ.has(tag.name) || isHidden(tag)
}
