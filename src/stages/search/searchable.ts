import {
  elementAt,
  escapeAttribute,
  escapeText,
  headEnd,
  isStartOf,
  type Node,
  parse,
  type StartTag,
  serialize,
  startsDocument,
  textOf,
} from 'htmledit/tree'

const UNREAD = /^(?:script|style|template|noscript|svg|nav|search|button|select|rt|rp|annotation(?:-xml)?)$/
const UNREAD_ROLE = /^(?:navigation|menu|menubar|search)$/
const UNREAD_MARKS = ['data-pagefind-ignore', 'data-footnote-ref', 'data-footnote-backref']
const PERMALINK_MARK = /^\s*(?:[#¶§]|🔗)\s*$/u
/** These neither part words nor weigh on them. */
const IDLE = /^(?:html|head|body|main|span|a|em|strong|b|i)$/

export function forbidsIndexing(node: Node): boolean {
  if (!isStartOf(node, 'meta') || !/^robots$/i.test(node.get('name') ?? '')) return false
  return /(?:^|[\s,])(?:noindex|none)(?:$|[\s,])/i.test(node.get('content') ?? '')
}

/** A page as Pagefind should see it, after `<html>`. It changes only when something that can be found does. */
export function searchableHtml(page: readonly Node[], title: string): string {
  const ofTemplates = new Set<Node>()
  const all = page.flatMap((node) => {
    // Plain tags may lie inside runs of text.
    const nodes = node.type === 'raw' && !node.fold && node.value.includes('<') ? parse(node.value) : [node]
    if (node.origin?.kind === 'template') for (const each of nodes) ofTemplates.add(each)
    return nodes
  })
  const body = startsDocument(all) ? all.slice(headEnd(all)) : all
  const content =
    readWithin(body, (tag) => tag.get('data-pagefind-body') !== undefined) ??
    readWithin(body, (tag) => tag.name === 'main') ??
    ownPart(read(body), ofTemplates)
  // The first h1 is the top of the page, and so starts no section.
  const heading = content.find((node) => isStartOf(node, 'h1'))
  return [
    `<head><meta data-pagefind-meta="title[content]" content="${escapeAttribute(title)}"></head><body>`,
    heading ? '' : `<h1>${escapeText(title)}</h1>`,
    ...content.map((node) => (node === heading ? '<h1>' : plainly(node))),
    '</body>',
  ].join('')
}

/** What is read of the elements that match. Undefined when there are none. */
function readWithin(nodes: Node[], matches: (tag: StartTag) => boolean): Node[] | undefined {
  const isMatch = (node: Node | undefined) => node?.type === 'startTag' && matches(node)
  if (!nodes.some(isMatch)) return undefined
  const shown = read(nodes)
  const parts: Node[][] = []
  for (let index = 0; index < shown.length; index++) {
    if (!isMatch(shown[index])) continue
    const { end } = elementAt(shown, index)
    parts.push([...shown.slice(index, end), { type: 'raw', value: ' ' }])
    index = end - 1
  }
  return parts.flat()
}

function read(nodes: Node[]): Node[] {
  const kept: Node[] = []
  for (let index = 0; index < nodes.length; index++) {
    const node = nodes[index] as Node
    if (node.type === 'startTag' && isUnread(node, nodes[index + 1])) index = elementAt(nodes, index).end - 1
    else if (node.type === 'raw' && node.fold) for (const each of read(node.fold.nodes())) kept.push(each)
    else if (node.type !== 'verbatim') kept.push(node)
  }
  return kept
}

function isUnread(tag: StartTag, next: Node | undefined): boolean {
  if (UNREAD.test(tag.name)) return true
  if (tag.value.length === tag.name.length + 2) return false
  return (
    UNREAD_MARKS.some((name) => tag.get(name) !== undefined) ||
    UNREAD_ROLE.test(tag.get('role') ?? '') ||
    tag.get('aria-hidden') === 'true' ||
    (tag.name === 'a' && next !== undefined && PERMALINK_MARK.test(textOf([next])))
  )
}

/** From the page's first text to its last, with the templates that it uses in between. */
function ownPart(nodes: Node[], ofTemplates: Set<Node>): Node[] {
  const isOwn = (node: Node | undefined) =>
    node !== undefined && node.origin?.kind !== 'template' && !ofTemplates.has(node)
  const isOwnText = (node: Node) => node.type === 'raw' && isOwn(node) && /\S/.test(node.value)
  let start = nodes.findIndex(isOwnText)
  if (start < 0) return []
  let end = nodes.findLastIndex(isOwnText) + 1
  while (isOwn(nodes[start - 1])) start--
  while (isOwn(nodes[end])) end++
  return nodes.slice(start, end)
}

function plainly(node: Node): string {
  if (node.type !== 'startTag' && node.type !== 'endTag') return serialize([node])
  if (IDLE.test(node.name)) return ''
  if (node.type === 'endTag') return `</${node.name}>`
  const kept = [...(/^h[1-6]$/.test(node.name) ? ['id'] : []), 'data-pagefind-weight']
  const attributes = kept.map((name) =>
    node.get(name) ? ` ${name}="${escapeAttribute(node.get(name) ?? '')}"` : '',
  )
  return `<${node.name}${attributes.join('')}>`
}
