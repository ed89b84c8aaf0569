import type { Element, Root, RootContent } from 'hast'
import type { Code } from 'mdast'
import { limits, pastLimit } from '../messages/limits.ts'
import { lazy } from '../system/lazy.ts'
import { escapeText } from '../text/escape.ts'
import { append } from '../text/list.ts'
import { parseMdast } from './markdown/parse.ts'
import { hastToHtml } from './markdown/remark.ts'
import type { Origin } from './origin.ts'
import { Placeholders, replaceSpans, type SyntaxNode, walk } from './placeholders.ts'
import type { StartTag } from './start-tag.ts'
import { depthOf, startsDocument } from './structure.ts'
import { tokenize, tokenizeWithEntities } from './tokenize.ts'
import { type Node, serialize } from './tree.ts'

const htmlParser = lazy<typeof import('hast-util-from-html')>('hast-util-from-html')
// After these tags, a parser would move text elsewhere.
const BETWEEN_ELEMENTS =
  /^<(?:\/?(?:html|head|meta|link|thead|tbody|tfoot|tr|colgroup|col)|table|\/(?:title|td|th|caption))(?![\w-])/i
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
  let allowsText = !startsDocument(nodes)
  for (const node of nodes) {
    if (node.type === 'startTag') tagAt.set(html.length, tags.push(node) - 1)
    if (node.type === 'startTag' || node.type === 'endTag') allowsText = !BETWEEN_ELEMENTS.test(node.value)
    html += disguise(node, placeholders, allowsText)
  }

  const parsed = htmlParser().fromHtml(html, { fragment: !startsDocument(nodes) })
  restoreCodeMeta(parsed, (element) => tags[tagAt.get(element.position?.start.offset) ?? -1]?.origin)
  const tree = await (beforeEntities ? placeholders.around(parsed, run) : run(parsed))
  walk<SyntaxNode>(tree, (node) => {
    const { position, properties, tagName } = node as Element
    const index = tagAt.get(position?.start.offset)
    // A parser drops the first line end in these.
    const first = tagName === 'pre' || tagName === 'textarea' ? node.children?.[0] : undefined
    if (first?.type === 'text' && first.value?.startsWith('\n')) first.value = `\n${first.value}`
    if (index !== undefined && tags[index]?.name === tagName)
      (node as Element).properties = { ...properties, [MARK]: index }
    return true
  })

  const result = placeholders.tokenize(hastToHtml(tree))
  for (const node of result) if (node.type === 'startTag') restoreOrigin(node, tags)
  return result
}

/** A node's HTML, with what a parser would damage held back: entities, PHP and an XML declaration. */
function disguise(node: Node, placeholders: Placeholders, allowsText: boolean): string {
  if (node.type === 'entity') return allowsText ? placeholders.hold(node) : placeholders.holdAsComment(node)
  if (node.type === 'text') return escapeText(node.value)
  if (node.type === 'raw' || node.type === 'endTag') return node.value
  if (node.type === 'verbatim' && node.value.startsWith('<?'))
    return allowsText && !node.value.startsWith('<?xml')
      ? placeholders.hold(node.value)
      : placeholders.holdAsComment(node.value)
  const held = replaceSpans(node.value, node.entities ?? [], ({ entity }) => placeholders.hold(entity))
  return node.type === 'startTag' ? held.replace(/<\?[\s\S]*?\?>/g, (code) => placeholders.hold(code)) : held
}

/** Gives a fenced block's `code` the `data.meta` that remark-rehype would have, for plugins that read it. */
function restoreCodeMeta(tree: Root, originOf: (element: Element) => Origin | undefined): void {
  const metas = new Map<Origin, Code[]>()
  walk<SyntaxNode>(tree, (node) => {
    const code = node.tagName === 'pre' ? (node.children?.[0] as Element | undefined) : undefined
    const origin = code?.tagName === 'code' ? originOf(code) : undefined
    if (!code || origin?.format !== 'markdown') return true
    if (!metas.has(origin)) {
      const blocks: Code[] = []
      if (/(?:```|~~~) *\S+ +\S/.test(origin.text))
        walk<SyntaxNode>(
          parseMdast(origin.text),
          (each) => void (each.type === 'code' && blocks.push(each as Code)),
        )
      metas.set(origin, blocks)
    }
    const text = (code.children[0] as SyntaxNode | undefined)?.value?.trimEnd() ?? ''
    const blocks = metas.get(origin) ?? []
    const index = blocks.findIndex(({ value }) => value.trimEnd() === text)
    const meta = index < 0 ? undefined : blocks.splice(index, 1)[0]?.meta
    if (meta) code.data = { ...code.data, meta } as Element['data']
    return false
  })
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
