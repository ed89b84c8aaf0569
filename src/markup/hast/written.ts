import type { Element, Nodes, Properties, Root } from 'hast'
import type { Span } from '../entity-spans.ts'
import { VOID_ELEMENTS } from '../tree.ts'

export type Space = 'html' | 'svg' | 'math'
type Position = NonNullable<Element['position']>

/** A node as it was parsed, and where it stands in the source. */
export interface Written extends Span {
  node: Nodes
  type: Nodes['type']
  tagName: string | undefined
  value: string | undefined
  properties: Properties | undefined
  children: Written[]
  parent: Written | undefined
  /** The language of its parent's content. */
  space: Space
  /** Undefined for a tag that the parser supplied. */
  open: Span | undefined
  close: Span | undefined
  /** Where each property was written. */
  attributes: Record<string, Position> | undefined
  /** Nothing that follows it in the source could become part of it. */
  isClosed: boolean
  /** What its position said, by which a copy is known. */
  parsedStart: number | undefined
  parsedEnd: number | undefined
}

interface Verbose {
  position?: { opening: Position; closing?: Position; properties: Record<string, Position> }
}

/** The parser supplies these where they are left out. Any other that it supplies is a repair. */
export const OPTIONAL_ELEMENTS: ReadonlySet<string | undefined> = new Set(
  'html head body tbody tr colgroup'.split(' '),
)
const DROPS_A_LINE_END = /^(?:pre|textarea|listing)$/
const HOLDS_HTML = { svg: /^(?:foreignObject|desc|title)$/, math: /^(?:m[ions]|mtext)$/ }
const FORMATTING = /^(?:[abisu]|big|code|em|font|nobr|small|strike|strong|tt)$/
const HTML_ENCODING = /^(?:text\/html|application\/xhtml\+xml)$/i

/** `space` is the language inside the element. */
export function dropsFirstLineEnd(tagName: string | undefined, space: Space): boolean {
  return space === 'html' && DROPS_A_LINE_END.test(tagName ?? '')
}

export function spaceInside(node: Nodes | Written, outer: Space): Space {
  const { tagName = '', properties } = node as Partial<Element>
  // These two stay MathML within `<mi>`, where the text of a `<style>` must then be escaped.
  if (tagName === 'mglyph' || tagName === 'malignmark') return outer === 'svg' ? outer : 'math'
  if (outer === 'html') return tagName === 'svg' || tagName === 'math' ? tagName : outer
  const isAnnotation = outer === 'math' && tagName === 'annotation-xml'
  const holdsHtml = isAnnotation
    ? HTML_ENCODING.test(String(properties?.encoding))
    : HOLDS_HTML[outer].test(tagName)
  return holdsHtml ? 'html' : outer
}

/** Whether it ends on a formatting element that is still open, which the parser would reopen after it. */
export function leavesOpen({ children }: Written): boolean {
  const last = children.at(-1)
  return !!last && !last.isClosed && (FORMATTING.test(last.tagName ?? '') || leavesOpen(last))
}

/** With a template's content, and with any root that a plugin has put among them opened up. */
export function childrenOf(node: Nodes): Nodes[] {
  const parent = node.type === 'element' && node.tagName === 'template' ? (node.content ?? node) : node
  const children: Nodes[] = 'children' in parent ? (parent.children ?? []) : []
  return children.some(({ type }) => type === 'root')
    ? children.flatMap((child) => (child.type === 'root' ? childrenOf(child) : child))
    : children
}

export function spanOf({ start, end }: Position): Span {
  return { start: start.offset as number, end: end.offset as number }
}

/** A record of a parsed tree, taken before plugins change it. */
export class Snapshot {
  readonly source: string
  readonly root: Written
  /** The elements, by where their start tags begin. */
  readonly opened: Map<number, Written> = new Map()
  /** Whether the parser had to reopen or invent an element. */
  isRepaired = false
  /** The last text of a body. The parser adds to it the white space that follows `</body>`. */
  overhang: Written | undefined
  readonly shellEnd: number
  readonly #byNode = new Map<Nodes, Written>()
  readonly #byStart = new Map<number | undefined, Written>()
  readonly #keepsVerbose: boolean

  /** `tree` was parsed with `verbose`. `shellEnd` is where only `</body>`, `</html>` and trivia remain. */
  constructor(tree: Root, source: string, shellEnd: number, keepsVerbose: boolean) {
    this.source = source
    this.shellEnd = shellEnd
    this.#keepsVerbose = keepsVerbose
    this.root = Object.assign(this.#record(tree, undefined, 'html', 0), { start: 0, end: source.length })
  }

  /** What a node was. A copy is known by its position. */
  of(node: Nodes): Written | undefined {
    if (this.#byNode.size === 0) this.#index(this.root)
    const same = this.#byNode.get(node)
    if (same || !node.position) return same?.type === node.type ? same : undefined
    const found = this.#byStart.get(node.position.start?.offset)
    return found?.type === node.type && found.parsedEnd === node.position.end?.offset ? found : undefined
  }

  /** Whether the tree has the very nodes that were parsed, as they were, and no element has `data`. */
  isIntact(node: Nodes, written: Written = this.root): boolean {
    if (node !== written.node || node.type !== written.type) return false
    if ('value' in node || written.value !== undefined) return 'value' in node && node.value === written.value
    if (node.type === 'element') {
      const { data, tagName, properties } = node
      if (data || tagName !== written.tagName || !isSameProperties(properties, written.properties))
        return false
    }
    const children = childrenOf(node)
    if (children.length !== written.children.length) return false
    for (let index = 0; index < children.length; index++)
      if (!this.isIntact(children[index] as Nodes, written.children[index])) return false
    return true
  }

  #index(written: Written): void {
    this.#byNode.set(written.node, written)
    if (written.parsedStart !== undefined) this.#byStart.set(written.parsedStart, written)
    for (const child of written.children) this.#index(child)
  }

  #record(node: Nodes, parent: Written | undefined, space: Space, cursor: number): Written {
    const element = node.type === 'element' ? node : undefined
    const places = (element?.data as Verbose | undefined)?.position
    if (places && !this.#keepsVerbose) delete element?.data
    const isReopened = !!places && this.opened.has(places.opening.start.offset as number)
    const open = places && !isReopened ? spanOf(places.opening) : undefined
    const own = open ?? (node.position && !('children' in node) ? spanOf(node.position) : undefined)
    const written: Written = {
      node,
      type: node.type,
      tagName: element?.tagName,
      value: 'value' in node ? node.value : undefined,
      properties: element && copyOfProperties(element.properties),
      children: [],
      parent,
      space,
      open,
      close: places?.closing && spanOf(places.closing),
      attributes: places?.properties,
      isClosed: true,
      start: own?.start ?? cursor,
      end: own?.end ?? cursor,
      parsedStart: own?.start,
      parsedEnd: node.position?.end.offset,
    }
    if (open) this.opened.set(open.start, written)
    else if (element && !OPTIONAL_ELEMENTS.has(element.tagName)) this.isRepaired = true
    if (node.type === 'text') this.#fitText(written)
    else if ('children' in node) this.#recordChildren(node, written)
    return written
  }

  #recordChildren(node: Nodes, written: Written): void {
    const { tagName = '', open, close, space, children } = written
    const inner = spaceInside(written, space)
    for (const child of childrenOf(node)) {
      const made = this.#record(child, written, inner, written.end)
      if (!open && children.length === 0) written.start = made.start
      written.end = Math.max(written.end, made.end)
      children.push(made)
    }
    if (close) written.end = Math.max(written.end, close.end)
    const isForeign = space !== 'html' || inner !== 'html'
    const isEmpty = isForeign ? !!open && this.source[open.end - 2] === '/' : VOID_ELEMENTS.has(tagName)
    written.isClosed = !!close || (isEmpty && children.length === 0)
  }

  #fitText(text: Written): void {
    const { parent } = text
    if (parent?.open && parent.children.length === 0 && dropsFirstLineEnd(parent.tagName, text.space))
      text.start = parent.open.end
    if (text.end <= this.shellEnd || parent?.tagName === 'html' || parent?.type === 'root') return
    this.overhang = text
    text.start = Math.min(text.start, this.shellEnd)
    text.end = this.shellEnd
  }
}

function isSameProperties(now: Properties | undefined, old: Properties = {}): boolean {
  for (const key in now) if (!(key in old)) return false
  for (const key in old) if (!isSameValue(old[key], now?.[key])) return false
  return true
}

export function isSameValue(one: Properties[string], other: Properties[string]): boolean {
  if (!Array.isArray(one) || !Array.isArray(other)) return Object.is(one, other)
  return one.length === other.length && one.every((item, index) => item === other[index])
}

function copyOfProperties(properties: Properties): Properties {
  const copy = { ...properties }
  for (const key in copy) {
    const value = copy[key]
    if (Array.isArray(value)) copy[key] = [...value]
  }
  return copy
}
