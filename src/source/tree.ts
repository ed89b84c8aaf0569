import { decodeHTML } from 'entities/decode'
import { escapeText } from '../text/escape.ts'
import type { EntityNode, EntitySpan } from './entity-spans.ts'
import type { Origin } from './origin.ts'
import type { StartTag } from './start-tag.ts'

/** The text between tags, spelled as HTML. A stage may put any HTML in one; it is split up afterwards. */
export interface RawNode {
  readonly type: 'raw'
  value: string
  readonly origin?: Origin
  /** @internal `value` as it was tokenised. */
  readonly settled?: string
}

/** Plain text, escaped on output. */
export interface TextNode {
  readonly type: 'text'
  value: string
  readonly origin?: Origin
}

/** A comment, a doctype, PHP, or the inside of a script or style. */
export interface VerbatimNode {
  readonly type: 'verbatim'
  value: string
  readonly origin: Origin
  /** @internal The entities still to be expanded in a JSON-LD script. */
  readonly entities?: readonly EntitySpan[]
}

export interface EndTag {
  readonly type: 'endTag'
  readonly value: string
  readonly origin: Origin
  /** In lower case. */
  readonly name: string
}

export type Node = RawNode | TextNode | VerbatimNode | StartTag | EndTag | EntityNode

/** The light tree: a flat list whose values, joined, are the page. */
export interface Tree {
  type: 'root'
  children: Node[]
}

export const VOID_ELEMENTS: ReadonlySet<string> = new Set(
  'area base basefont br col embed frame hr img input isindex link meta param source track wbr'.split(' '),
)

export const BLOCK_ELEMENTS: ReadonlySet<string> = new Set(
  `address article aside blockquote body caption center dd details dialog dir div dl dt fieldset figcaption
  figure footer form h1 h2 h3 h4 h5 h6 head header hgroup hr html li listing main menu nav ol p pre search section
  summary table tbody td tfoot th thead title tr ul xmp`.split(/\s+/),
)

/** Elements whose text is code rather than prose. */
export const CODE_ELEMENTS: ReadonlySet<string> = new Set(
  'code kbd listing pre samp textarea tt var'.split(' '),
)

/** A run of text that is known to hold no markup. */
export function rawNode(value: string, origin: Origin | undefined): RawNode {
  return { type: 'raw', value, origin, settled: value }
}

/** A copy that a page may change without touching the template it came from. */
export function copyOf(node: Node): Node {
  if (node.type === 'startTag') return node.copy()
  if (node.type === 'raw')
    return { type: 'raw', value: node.value, origin: node.origin, settled: node.settled }
  return node.type === 'endTag' || node.type === 'entity' ? node : { ...node }
}

export function serialize(nodes: readonly Node[]): string {
  let html = ''
  for (const node of nodes) html += node.type === 'text' ? escapeText(node.value) : node.value
  return html
}

/** What a reader sees of these nodes. */
export function textOf(nodes: readonly Node[]): string {
  let text = ''
  for (const node of nodes) {
    if (node.type === 'text') text += node.value
    else if (node.type === 'raw' || node.type === 'entity') text += decodeHTML(node.value)
    else if (node.type === 'startTag' && node.name === 'br' && !text.endsWith('\n')) text += ' '
  }
  return text
}

export function isStartOf<Name extends string>(
  node: Node | undefined,
  name: Name,
): node is StartTag & { name: Name } {
  return node?.type === 'startTag' && node.name === name
}

export function isEndOf(node: Node | undefined, name: string): boolean {
  return node?.type === 'endTag' && node.name === name
}

export function isBlank(node: Node): boolean {
  return (node.type === 'raw' || node.type === 'text') && !/\S/.test(node.value)
}

/** Spreading a long list into `push` would overflow the stack. */
export function append(target: Node[], nodes: readonly Node[]): void {
  for (const node of nodes) target.push(node)
}
