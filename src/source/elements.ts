import type { Element, Root, RootContent } from 'hast'
import { lazy } from '../config/lazy.ts'
import { limits, pastLimit } from '../config/limits.ts'
import { escapeText } from '../text/escape.ts'
import type { Origin } from './origin.ts'
import { Placeholders, replaceSpans, type SyntaxNode, walk } from './placeholders.ts'
import { hastToHtml } from './remark.ts'
import type { StartTag } from './start-tag.ts'
import { depthOf, startsDocument } from './structure.ts'
import { tokenize, tokenizeWithEntities } from './tokenize.ts'
import { append, type Node, serialize } from './tree.ts'

const htmlParser = lazy<typeof import('hast-util-from-html')>('hast-util-from-html')
const MARK = 'data-htmledit-tag'

/**
 * Parses the light tree in full, runs rehype plugins on it, and tokenises their result.
 * Each tag keeps its origin, so that its URLs still mean what they meant where they were written.
 */
export async function withElements(
  nodes: Node[],
  origin: Origin,
  beforeEntities: boolean,
  run: (tree: Root) => Promise<Root>,
): Promise<Node[]> {
  if (depthOf(nodes) > limits.nestingDepth) throw pastLimit('nestingDepth', { file: origin.file })
  const placeholders = new Placeholders(origin, serialize(nodes))
  const tags: StartTag[] = []
  const tagAt = new Map<number | undefined, number>()
  let html = ''
  for (const node of nodes) {
    if (node.type === 'startTag') tagAt.set(html.length, tags.push(node) - 1)
    if (node.type === 'entity') html += placeholders.hold(node)
    else if (node.type === 'text') html += escapeText(node.value)
    else if (!('entities' in node) || !node.entities) html += node.value
    else html += replaceSpans(node.value, node.entities, ({ entity }) => placeholders.hold(entity))
  }

  const parsed = htmlParser().fromHtml(html, { fragment: !startsDocument(nodes) })
  const tree = await (beforeEntities ? placeholders.around(parsed, run) : run(parsed))
  walk<SyntaxNode>(tree, (node) => {
    const { position, properties, tagName } = node as Element
    const index = tagAt.get(position?.start.offset)
    if (index !== undefined && tags[index]?.name === tagName)
      (node as Element).properties = { ...properties, [MARK]: index }
    return true
  })

  const result = placeholders.tokenize(hastToHtml(tree))
  for (const node of result) if (node.type === 'startTag') restoreOrigin(node, tags)
  return result
}

function restoreOrigin(tag: StartTag, tags: StartTag[]): void {
  const mark = tag.find(MARK)
  const before = mark && tags[Number(tag.read(mark))]
  if (!mark || !before) return
  tag.value = tag.value.slice(0, mark.start - MARK.length - 3) + tag.value.slice(mark.end + 1)
  tag.attributes = tag.attributes
    .filter((attribute) => attribute !== mark)
    .map((attribute) => ({ ...before.find(attribute.name), ...attribute }))
  tag.origin = before.origin
  tag.offset = before.offset
}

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

/** Tokenises whatever a stage has added: `raw` HTML, `text`, or ordinary hast. */
export function settle(nodes: Node[], origin: Origin, withEntities: boolean): Node[] {
  if (nodes.every(isSettled)) return nodes
  const settled: Node[] = []
  const split = withEntities ? tokenizeWithEntities : tokenize
  for (const node of nodes) {
    if (isSettled(node)) settled.push(node)
    else if (node.type === 'raw') append(settled, split(node.value, node.origin ?? origin))
    else {
      // A copy, since a stage may add the same node to every page.
      const tree: Root = { type: 'root', children: [structuredClone(node as RootContent)] }
      const placeholders = new Placeholders(origin, '')
      append(settled, placeholders.tokenize(hastToHtml(withEntities ? placeholders.holdAdded(tree) : tree)))
    }
  }
  return settled
}
