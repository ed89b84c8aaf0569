import { isHidden } from '../markup/line.ts'
import { elementAt, insideOf } from '../markup/structure.ts'
import type { Node } from '../markup/tree.ts'
import { isStartOf } from '../markup/tree.ts'

// A paragraph in one of these is about the page, or beside it.
const ASIDES = new Set(
  'aside details dialog figcaption figure footer form header nav noscript table template'.split(' '),
)

/** The insides of a page's paragraphs, likeliest opening first: its own words, then what it quotes. */
export function* openingsOf(body: readonly Node[]): Generator<Node[]> {
  const nodes = insideOf(body, 'main') ?? body
  const quoted: Node[][] = []
  let quoteEnd = 0
  for (let index = 0; index < nodes.length; index++) {
    const node = nodes[index] as Node
    if (node.type !== 'startTag') continue
    if (ASIDES.has(node.name) || isHidden(node) || node.find('data-footnotes'))
      index = elementAt(nodes, index).end - 1
    else if (node.name === 'blockquote' && index >= quoteEnd) quoteEnd = elementAt(nodes, index).end
    else if (node.name === 'p') {
      const prose = elementAt(nodes, index).inside.filter(saysSomething)
      if (index < quoteEnd) quoted.push(prose)
      else yield prose
    }
  }
  yield* quoted
}

/** A line that is only `&toc;` or `&header;` says nothing of the page, and neither does a picture. */
function saysSomething(node: Node): boolean {
  if (node.type !== 'entity') return !isStartOf(node, 'img')
  return node.name !== 'page.summary' && !(node.alone && !node.name.includes('.'))
}
