import type { StartTag } from './start-tag.ts'
import { BLOCK_ELEMENTS, isBlank, isEndOf, isStartOf, type Node, VOID_ELEMENTS } from './tree.ts'

const DOCUMENT_TAGS = new Set(['html', 'head', 'body', 'title', 'meta', 'frameset'])
const HEAD_TAGS = new Set(['html', 'head', 'title', 'meta', 'link', 'base', 'style', 'script', 'noscript'])
const PROLOGUE = /^(?:<!doctype|<\?xml\s)/i

/** The elements whose end tag may be left out, and the start tags that then end them. */
const ENDED_BY: Record<string, (name: string) => boolean> = {
  p: (name) => BLOCK_ELEMENTS.has(name),
  li: (name) => name === 'li',
  dt: (name) => name === 'dt' || name === 'dd',
  dd: (name) => name === 'dt' || name === 'dd',
  td: (name) => name === 'td' || name === 'th' || name === 'tr',
  th: (name) => name === 'td' || name === 'th' || name === 'tr',
  tr: (name) => name === 'tr',
  option: (name) => name === 'option',
}

/** Whether the nodes start like a whole document, and not like a fragment. */
export function startsDocument(nodes: readonly Node[]): boolean {
  for (const node of nodes) {
    if (node.type === 'startTag') return DOCUMENT_TAGS.has(node.name)
    if (node.type === 'verbatim' && PROLOGUE.test(node.value)) return true
    if (node.type !== 'verbatim' && !isBlank(node)) return false
  }
  return false
}

/** The index of the first node that cannot be part of the head. */
export function headEnd(nodes: readonly Node[]): number {
  const isExplicit = nodes.slice(0, 64).some((node) => isStartOf(node, 'head'))
  let isInElement = false
  const end = nodes.findIndex((node) => {
    if (node.type === 'raw') return !isExplicit && !isInElement && !isBlank(node)
    if (node.type !== 'startTag' && node.type !== 'endTag') return false
    isInElement = node.type === 'startTag' && (node.name === 'title' || node.name === 'noscript')
    if (node.type === 'endTag') return node.name === 'head'
    return isExplicit ? node.name === 'body' : !HEAD_TAGS.has(node.name)
  })
  return end < 0 ? nodes.length : end
}

/** Where a new first tag of the head goes, or -1 in a fragment. */
export function headStart(nodes: readonly Node[]): number {
  const head = nodes.slice(0, headEnd(nodes))
  const opening = head.findLastIndex((node) => isStartOf(node, 'head') || isStartOf(node, 'html'))
  if (opening >= 0) return opening + 1
  if (!startsDocument(nodes)) return -1
  const prologue = head.findLastIndex((node) => node.type === 'verbatim' && PROLOGUE.test(node.value))
  return prologue >= 0 ? prologue + 1 : nodes.findIndex((node) => node.type === 'startTag')
}

export function hasBaseTag(nodes: readonly Node[]): boolean {
  return nodes.some((node) => isStartOf(node, 'base') && node.find('href'))
}

export function headingLevel(node: Node | undefined): number {
  if (node?.type !== 'startTag' && node?.type !== 'endTag') return 0
  const { name } = node
  const level = name.length === 2 && name[0] === 'h' ? name.charCodeAt(1) - 48 : 0
  return level >= 1 && level <= 6 ? level : 0
}

/** The nodes between the start tag at `index` and its end, and the index just past the element. */
export function elementAt(nodes: readonly Node[], index: number): { inside: Node[]; end: number } {
  const tag = nodes[index] as StartTag
  const result = (last: number, end: number) => ({ inside: nodes.slice(index + 1, last), end })
  if (isEmptyElement(tag)) return result(index + 1, index + 1)
  if (nodes[index + 1]?.type === 'raw' && isEndOf(nodes[index + 2], tag.name))
    return result(index + 2, index + 3)
  const isHeading = headingLevel(tag) > 0
  const endsIt = Object.hasOwn(ENDED_BY, tag.name) ? ENDED_BY[tag.name] : undefined
  const open = new Map<string, number>()
  let openBlocks = 0
  for (let at = index + 1; at < nodes.length; at++) {
    const node = nodes[at] as Node
    if (node.type !== 'startTag' && node.type !== 'endTag') continue
    if (isHeading && headingLevel(node)) return result(at, node.type === 'endTag' ? at + 1 : at)
    const depth = open.get(node.name) ?? 0
    const nests = Number(BLOCK_ELEMENTS.has(node.name) && !Object.hasOwn(ENDED_BY, node.name))
    if (node.type === 'startTag') {
      if (openBlocks === 0 && endsIt?.(node.name)) return result(at, at)
      if (isEmptyElement(node)) continue
      open.set(node.name, depth + 1)
      openBlocks += nests
    } else if (node.name === tag.name && (depth === 0 || (endsIt && openBlocks === 0)))
      return result(at, at + 1)
    else if (depth > 0) {
      open.set(node.name, depth - 1)
      openBlocks -= nests
    } else if (nests) return result(at, at)
  }
  return result(nodes.length, nodes.length)
}

function isEmptyElement(tag: StartTag): boolean {
  return (
    VOID_ELEMENTS.has(tag.name) || (tag.value.endsWith('/>') && /["'\s]/.test(tag.value.at(-3) as string))
  )
}

/** The inside of the first element of that name. */
export function insideOf(nodes: readonly Node[], name: string): Node[] | undefined {
  const index = nodes.findIndex((node) => isStartOf(node, name))
  return index < 0 ? undefined : elementAt(nodes, index).inside
}

/** A whole document's body; a fragment as it is. */
export function bodyOf(nodes: readonly Node[]): readonly Node[] {
  if (!startsDocument(nodes)) return nodes
  const isShell = (node: Node) =>
    (node.type === 'startTag' || node.type === 'endTag') && /^(?:html|head|body)$/.test(node.name)
  const body = nodes.findIndex((node) => isStartOf(node, 'body'))
  return nodes.slice(body >= 0 ? body : headEnd(nodes)).filter((node) => !isShell(node))
}

/** The element at `index`; for a heading, its section, up to the next heading as high or its parent's end. */
export function sectionAt(nodes: readonly Node[], index: number): Node[] {
  const level = headingLevel(nodes[index])
  let { end } = elementAt(nodes, index)
  while (level && end < nodes.length) {
    const node = nodes[end] as Node
    if (node.type === 'endTag' && BLOCK_ELEMENTS.has(node.name) && node.name !== 'p') break
    if (headingLevel(node) && headingLevel(node) <= level) break
    end = node.type === 'startTag' && BLOCK_ELEMENTS.has(node.name) ? elementAt(nodes, end).end : end + 1
  }
  return nodes.slice(index, end)
}

/** The deepest nesting, not counting elements that a browser would close by itself. */
export function depthOf(nodes: readonly Node[]): number {
  let depth = 0
  let deepest = 0
  for (const node of nodes) {
    if (node.type !== 'startTag' && node.type !== 'endTag') continue
    if (node.name === 'a' || Object.hasOwn(ENDED_BY, node.name) || VOID_ELEMENTS.has(node.name)) continue
    if (node.type === 'endTag') depth = Math.max(0, depth - 1)
    else if (!isEmptyElement(node)) deepest = Math.max(deepest, ++depth)
  }
  return deepest
}
