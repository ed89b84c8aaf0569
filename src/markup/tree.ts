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
  /** @internal */
  readonly name?: string
  /** Set on a list of links that many pages share. Only htmledit's own stages meet one. */
  readonly fold?: Fold
}

/** Whole elements of a shared list of links, which a page holds as one node. It is the same object on every page. */
export interface Fold {
  readonly anchors: readonly string[]
  /** Copies of all its nodes. */
  nodes(): Node[]
  /** Copies of its outermost tags, around smaller folds. */
  open(): Node[]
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
  /** @internal The entities still to be expanded in a JSON-LD script or a CDATA section. */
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

const PLAIN_RUN = 'run'

/** Gives the plain nodes one shape, which keeps every loop over a tree fast. */
function leaf<Made extends Node>(
  type: Made['type'],
  value: string,
  origin: Origin | undefined,
  name?: string,
  settled?: string,
  entities?: readonly EntitySpan[],
  fold?: Fold,
): Made {
  return { type, value, origin, name, settled, entities, fold } as unknown as Made
}

/** A run of text that is known to hold no markup. */
export function rawNode(value: string, origin: Origin | undefined): RawNode {
  return leaf('raw', value, origin, undefined, value)
}

/** Text with plain tags left in it. Only built-in stages ever meet one. */
export function plainRun(value: string, origin: Origin | undefined, fold?: Fold): RawNode {
  return leaf('raw', value, origin, PLAIN_RUN, value, undefined, fold)
}

export function isPlainRun(node: Node): boolean {
  return node.type === 'raw' && node.name === PLAIN_RUN
}

export function endTag(value: string, origin: Origin, name: string): EndTag {
  return leaf('endTag', value, origin, name)
}

export function verbatimNode(value: string, origin: Origin, entities?: readonly EntitySpan[]): VerbatimNode {
  return leaf('verbatim', value, origin, undefined, undefined, entities)
}

/** A copy that a page may change without touching the template it came from. */
export function copyOf(node: Node): Node {
  if (node.type === 'startTag') return node.copy()
  if (node.type === 'raw')
    return leaf('raw', node.value, node.origin, node.name, node.settled, undefined, node.fold)
  if (node.type === 'verbatim') return verbatimNode(node.value, node.origin, node.entities)
  return node.type === 'text' ? { ...node } : node
}

/** The nodes, with each run of text outside code replaced by the HTML that `rewrite` gives for it, if any. */
export function mapProse(
  nodes: readonly Node[],
  rewrite: (node: RawNode | TextNode) => string | undefined,
): Node[] {
  let codeDepth = 0
  return nodes.map((node) => {
    if ((node.type === 'startTag' || node.type === 'endTag') && CODE_ELEMENTS.has(node.name))
      codeDepth = Math.max(0, codeDepth + (node.type === 'startTag' ? 1 : -1))
    const html = codeDepth === 0 && (node.type === 'raw' || node.type === 'text') ? rewrite(node) : undefined
    return html === undefined ? node : rawNode(html, node.origin)
  })
}

/** The HTML of these nodes. */
export function serialize(nodes: readonly Node[]): string {
  let html = ''
  for (const node of nodes) html += node.type === 'text' ? escapeText(node.value) : node.value
  return html
}

/** What a reader sees of these nodes. */
export function textOf(nodes: readonly Node[]): string {
  let text = ''
  let isMark = false
  for (const node of nodes) {
    const followsMark = isMark
    isMark = node.type === 'startTag' && node.find('data-footnote-ref') !== undefined
    // A footnote's number is no part of the text.
    if (followsMark && node.type === 'raw')
      text += textOf([{ ...node, value: node.value.replace(/^\d+/, '') }])
    else if (node.type === 'text') text += node.value
    else if (node.type === 'raw' && !/[<&]/.test(node.value)) text += node.value
    else if (isPlainRun(node)) text += decodeHTML(node.value.replaceAll('<br>', ' ').replace(/<[^>]*>/g, ''))
    else if (node.type === 'raw' || node.type === 'entity') text += decodeHTML(node.value)
    else if (node.type === 'startTag' && node.name === 'br') text += ' '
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
