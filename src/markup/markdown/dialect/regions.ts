import type { Nodes, Root } from 'mdast'
import type { Span } from '../../entity-spans.ts'
import { walk } from '../../placeholders.ts'
import { CODE_ELEMENTS } from '../../tree.ts'

export const PROSE = 1
export const CODE_BLOCK = 2
export const HTML_BLOCK = 3
export const INLINE_HTML = 4
export const BARE_URL = 5
/** Inline code, an address, a label, or a plugin's own syntax. */
const LITERAL = 6

export interface Regions {
  /** What each character is part of. */
  kinds: Uint8Array
  /** The content of each paragraph, heading and cell. */
  blocks: (Span & { node: Nodes })[]
  htmlBlocks: Span[]
}

export function spanOf(node: Nodes | undefined): Span | undefined {
  const { start, end } = node?.position ?? {}
  return start?.offset === undefined || end?.offset === undefined
    ? undefined
    : { start: start.offset, end: end.offset }
}

export function regionsOf(tree: Root, text: string): Regions {
  const regions: Regions = { kinds: new Uint8Array(text.length), blocks: [], htmlBlocks: [] }
  const { kinds } = regions
  let codeTag: { name: string; end: number } | undefined
  walk<Nodes & { children?: Nodes[] }>(tree, (node) => {
    const span = spanOf(node)
    if (!span || node.type === 'text') return true
    const { start, end } = span
    if (node.type === 'paragraph' || node.type === 'heading' || node.type === 'tableCell') {
      const last = (node.type === 'heading' && spanOf(node.children.at(-1))?.end) || end
      regions.blocks.push({ start, end: last, node })
      kinds.fill(PROSE, start, last)
      codeTag = undefined
    } else if (node.type === 'code') kinds.fill(CODE_BLOCK, start, end)
    else if (node.type === 'html' && kinds[start] !== PROSE) {
      regions.htmlBlocks.push(span)
      kinds.fill(HTML_BLOCK, start, end)
    } else if (node.type === 'html') {
      kinds.fill(INLINE_HTML, start, end)
      const [, slash, name = ''] = /^<(\/?)(\w+)/.exec(node.value.toLowerCase()) ?? []
      if (!slash && CODE_ELEMENTS.has(name)) codeTag ??= { name, end }
      else if (codeTag?.name === name) {
        kinds.fill(LITERAL, codeTag.end, start)
        codeTag = undefined
      }
    } else if (node.type === 'link' && text[start] !== '[')
      kinds.fill(text[start] === '<' ? LITERAL : BARE_URL, start, end)
    else if (node.type === 'link' || (node.type === 'linkReference' && node.referenceType === 'full'))
      kinds.fill(LITERAL, spanOf(node.children.at(-1))?.end ?? start, end)
    else if ('value' in node || /^image|Reference$/.test(node.type)) kinds.fill(LITERAL, start, end)
    return true
  })
  return regions
}
