import type { Element, Root as Hast } from 'hast'
import type { Root } from 'mdast'
import { type Processor, unified } from 'unified'
import { lazy } from '../../system/lazy.ts'
import { escapeText } from '../../text/escape.ts'
import { type SyntaxNode, walk } from '../placeholders.ts'

const remarkParse = lazy<typeof import('remark-parse')>('remark-parse')
const remarkGfm = lazy<typeof import('remark-gfm')>('remark-gfm')
const hastWriter = lazy<typeof import('hast-util-to-html')>('hast-util-to-html')
const hastMaker = lazy<typeof import('mdast-util-to-hast')>('mdast-util-to-hast')
const SYNTAX_KEYS = ['micromarkExtensions', 'fromMarkdownExtensions']

function dataOf(processor: { data(): object }): Record<string, unknown[] | undefined> {
  return processor.data() as Record<string, unknown[] | undefined>
}

export function addsSyntax(processor: Processor): boolean {
  return SYNTAX_KEYS.some((key) => dataOf(processor)[key]?.length)
}

/** remark's own parser, with GFM and any syntax that these processors' plugins have registered. */
export function remarkParser(processors: Processor[] = []): (markdown: string) => Root {
  // A site that lists remark-gfm itself has options for it.
  const hasGfm = processors.some(({ attachers }) => attachers.some(([plugin]) => plugin.name === 'remarkGfm'))
  const parser = unified()
    .use(remarkParse().default)
    .use(hasGfm ? [] : [remarkGfm().default])
  for (const key of SYNTAX_KEYS) dataOf(parser)[key] = processors.flatMap((other) => dataOf(other)[key] ?? [])
  parser.freeze()
  return (markdown) => parser.parse(markdown) as Root
}

export function hastToHtml(tree: Hast): string {
  const { toHtml } = hastWriter()
  // Text is escaped as the fast parser escapes it, which keeps the two paths byte for byte the same.
  walk<SyntaxNode>(tree, (node) => {
    if (node.type === 'text') Object.assign(node, { type: 'raw', value: escapeText(node.value ?? '') })
    return node.tagName !== 'script' && node.tagName !== 'style'
  })
  return toHtml(tree, { allowDangerousHtml: true, characterReferences: { useNamedReferences: true } })
}

/** The HTML that the fast parser gives for the same tree. */
export function mdastToHtml(tree: Root): string {
  const { toHast } = hastMaker()
  const hast = toHast(tree, { allowDangerousHtml: true }) as Hast
  walk<SyntaxNode>(hast, (node) => {
    if (node.tagName !== 'td' && node.tagName !== 'th') return true
    // `align` is obsolete in HTML.
    const { properties } = node as Element
    if (properties.align)
      Object.assign(properties, { align: undefined, style: `text-align: ${properties.align}` })
    return true
  })
  const html = hastToHtml(hast)
  return html && !html.endsWith('\n') ? `${html}\n` : html
}
