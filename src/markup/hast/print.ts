import type { Element, Nodes, Properties, Root } from 'hast'
import type { Options } from 'hast-util-to-html'
import { lazy } from '../../system/lazy.ts'
import { escapeText } from '../../text/escape.ts'
import { childrenOf, dropsFirstLineEnd, OPTIONAL_ELEMENTS, type Space, spaceInside } from './written.ts'

/** A part of the output. */
export interface Piece {
  text: string
  /** Where in the source it stands, or what it replaces does. */
  from?: number | undefined
  /** It is the source's own text. */
  isCopy?: boolean
  /** The node that it starts. */
  node?: Nodes
}

export type PrintSettings = Options

const writer = lazy<typeof import('hast-util-to-html')>('hast-util-to-html')
const USUAL: Options = { allowDangerousHtml: true, characterReferences: { useNamedReferences: true } }
const UNESCAPED = /^(?:script|style|xmp|iframe|noembed|noframes|plaintext)$/
const MARK = 'data-htmledit-tag'
const MARKED = / data-htmledit-tag=["']?(\d+)["']?(?: (?!\/))?(?=([^>]?))/g
const PRINT_KEYS =
  `allowDangerousCharacters allowParseErrors bogusComments characterReferences closeEmptyElements
  closeSelfClosing collapseEmptyAttributes omitOptionalTags preferUnquoted quote quoteSmart tightAttributes
  tightCommaSeparatedLists tightDoctype tightSelfClosing upperDoctype voids`.split(/\s+/)

/** Those of a processor's settings that are for the HTML serialiser, if it has any. */
export function printSettingsOf(settings: object): PrintSettings | undefined {
  const known = Object.entries(settings).filter(([key]) => PRINT_KEYS.includes(key))
  return known.length > 0 ? Object.fromEntries(known) : undefined
}

export function toHtml(node: Nodes, options?: Options): string {
  return writer().toHtml(node, options ? { ...USUAL, ...options } : USUAL)
}

export function holdsUnescaped(tagName: string | undefined, space: Space): boolean {
  return space === 'html' && UNESCAPED.test(tagName ?? '')
}

/** `space` is the language inside the parent. */
export function printText(value: string, parent: string | undefined, space: Space, isFirst: boolean): string {
  if (holdsUnescaped(parent, space)) return value
  const text = escapeText(value)
  return isFirst && value[0] === '\n' && dropsFirstLineEnd(parent, space) ? `\n${text}` : text
}

/** An element's start tag and end tag. */
export function printTags(
  { tagName, properties }: Pick<Element, 'tagName' | 'properties'>,
  space: Space,
  quote: '"' | "'" = '"',
): [string, string] {
  const empty: Element = { type: 'element', tagName, properties, children: [] }
  const html = toHtml(empty, { space: space === 'svg' ? space : 'html', quote })
  const end = `</${tagName}>`
  return html.endsWith(end) ? [html.slice(0, -end.length), end] : [html, '']
}

/** Empty for a value that means "not set". */
export function printAttribute(
  key: string,
  value: Properties[string],
  space: Space,
  quote: '"' | "'",
): string {
  return printTags({ tagName: 'a', properties: { [key]: value } }, space, quote)[0].slice(3, -1)
}

/**
 * A whole tree by the serialiser, cut before each element's start tag. `spell` may give any leaf's HTML.
 * Without settings, text is escaped as the fast Markdown parser escapes it.
 */
export function printWhole(
  tree: Root,
  settings?: PrintSettings,
  spell?: (leaf: Nodes, space: Space) => string | undefined,
): Piece[] {
  const marked: Nodes[] = []
  const prepare = (node: Nodes, parent: string | undefined, space: Space, index: number): Nodes => {
    if (node.type !== 'element' && node.type !== 'root') {
      if (node.type === 'text' && settings) {
        const isDropped = index === 0 && node.value[0] === '\n' && dropsFirstLineEnd(parent, space)
        return isDropped ? { type: 'text', value: `\n${node.value}` } : node
      }
      const value =
        node.type === 'text' ? printText(node.value, parent, space, index === 0) : spell?.(node, space)
      return value === undefined ? node : { type: 'raw', value }
    }
    const tagName = node.type === 'element' ? node.tagName : undefined
    const inner = spaceInside(node, space)
    // A mark would keep a start tag that the settings leave out.
    const isBare = OPTIONAL_ELEMENTS.has(tagName) && !Object.keys((node as Element).properties ?? {}).length
    const mark = tagName && !isBare ? { [MARK]: marked.push(node) - 1 } : undefined
    const children = childrenOf(node).map((child, at) => prepare(child, tagName, inner, at))
    const content = tagName === 'template' ? { type: 'root', children } : undefined
    return { ...node, properties: { ...mark, ...(node as Element).properties }, children, content } as Nodes
  }
  const html = toHtml(prepare(tree, undefined, 'html', 0), settings)
  const pieces: Piece[] = []
  let piece: Piece = { text: '' }
  let done = 0
  for (const { 0: mark, 1: number, 2: next, index } of html.matchAll(MARKED)) {
    const start = html.lastIndexOf('<', index)
    piece.text += html.slice(done, start)
    pieces.push(piece)
    const gap = next && next !== ' ' && next !== '/' ? ' ' : ''
    piece = { text: html.slice(start, index) + gap, node: marked[Number(number)] as Nodes }
    done = index + mark.length
  }
  piece.text += html.slice(done)
  return [...pieces, piece]
}

export function joined(pieces: readonly Piece[]): string {
  let html = ''
  for (const { text } of pieces) html += text
  return html
}
