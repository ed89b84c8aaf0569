import { append } from '../../text/list.ts'
import { anchorsOf } from '../headings.ts'
import type { StartTag } from '../start-tag.ts'
import { copyOf, type Fold, isStartOf, type Node, plainRun, serialize } from '../tree.ts'

// No built-in stage looks at these, but for the `href` and the `id`.
const PLAIN_ELEMENT = /^(?:a|ul|ol|li|span|div|details|summary|em|strong|b|i|small|code)$/
const PLAIN_ATTRIBUTE = /^(?:class|id|title|open|role|target|rel|lang|dir|tabindex|aria-[a-z]+)$/
const BRANCHES = 10
const FEWEST_WITHIN = 3

function isPlain(tag: StartTag): boolean {
  if (tag.entities || !PLAIN_ELEMENT.test(tag.name) || /[<>{]|\/$/.test(tag.value.slice(1, -1))) return false
  if (tag.name === 'code') return tag.attributes.length === 0
  // A link with no path leads somewhere else from each page.
  const leadsAway = tag.name === 'a' && /^\s*[^\s#?]/.test(tag.get('href') ?? '')
  return tag.attributes.every(({ name }) => PLAIN_ATTRIBUTE.test(name) || (name === 'href' && leadsAway))
}

/** For each plain element that holds only plain ones, the index just past it. */
function endsOf(nodes: readonly Node[]): Map<number, number> {
  const ends = new Map<number, number>()
  const open: number[] = []
  const isIn = (name: string) => isStartOf(nodes[open.at(-1) ?? -1], name)
  for (const [index, node] of nodes.entries()) {
    if (node.type === 'raw' && !node.value.includes('<')) continue
    const endsItem = isStartOf(node, 'li') || (node.type === 'endTag' && /^[uo]l$/.test(node.name))
    if (endsItem && isIn('li')) ends.set(open.pop() as number, index)
    if (node.type === 'startTag' && isPlain(node)) open.push(index)
    else if (node.type === 'endTag' && isIn(node.name)) ends.set(open.pop() as number, index + 1)
    else open.length = 0
  }
  return ends
}

class Stretch implements Fold {
  /** Neighbouring elements, each with the text before it. */
  readonly #elements: (readonly Node[])[]
  #anchors: string[] | undefined
  #opened: Node[] | undefined

  constructor(elements: (readonly Node[])[]) {
    this.#elements = elements
  }

  get anchors(): string[] {
    this.#anchors ??= this.#elements.flatMap(anchorsOf)
    return this.#anchors
  }

  nodes(): Node[] {
    return this.#elements.flatMap((element) => element.map(copyOf))
  }

  open(): Node[] {
    const elements = this.#elements
    const size = Math.ceil(elements.length / BRANCHES)
    this.#opened ??=
      elements.length > 1
        ? Array.from({ length: Math.ceil(elements.length / size) }, (_, at) =>
            nodeOf(elements.slice(at * size, (at + 1) * size)),
          )
        : foldLinks(
            elements[0] ?? [],
            FEWEST_WITHIN,
            (start) => start > (elements[0]?.findIndex(({ type }) => type === 'startTag') ?? 0),
          )
    return this.#opened.map(copyOf)
  }
}

function nodeOf(elements: (readonly Node[])[]): Node {
  const nodes = elements.flat()
  // Joined, it is one flat string for every page that copies it.
  const html = nodes.map((node) => serialize([node])).join('')
  return plainRun(html, nodes[0]?.origin, new Stretch(elements))
}

/** One node for these, which came from a fold. */
export function refold(nodes: readonly Node[]): Node {
  return nodeOf([nodes])
}

/** The nodes, with each stretch of plain elements that has this many links folded. */
export function foldLinks(
  nodes: readonly Node[],
  fewest: number,
  mayFold: (start: number, end: number) => boolean = () => true,
): Node[] {
  const ends = endsOf(nodes)
  const out: Node[] = []
  for (let index = 0; index < nodes.length; ) {
    const elements: Node[][] = []
    let links = 0
    for (;;) {
      const start = elements.length > 0 && nodes[index]?.type === 'raw' ? index + 1 : index
      const end = ends.get(start)
      if (end === undefined || !mayFold(start, end) || (start > index && nodes[index]?.value.includes('<')))
        break
      elements.push(nodes.slice(index, end))
      for (; index < end; index++) links += Number(isStartOf(nodes[index], 'a'))
    }
    if (elements.length === 0) out.push(nodes[index++] as Node)
    else append(out, links >= fewest ? [nodeOf(elements)] : elements.flat())
  }
  return out
}

/** The nodes as they were before any were folded. */
export function unfolded(nodes: Node[]): Node[] {
  if (!nodes.some((node) => node.type === 'raw' && node.fold)) return nodes
  return nodes.flatMap((node) => (node.type === 'raw' && node.fold?.nodes()) || node)
}
