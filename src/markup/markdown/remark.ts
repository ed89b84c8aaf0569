import type { Element, Root as Hast } from 'hast'
import type { Root } from 'mdast'
import type { Options } from 'mdast-util-to-hast'
import { type Processor, unified } from 'unified'
import { lazy } from '../../system/lazy.ts'
import { alignToStyle } from '../hast/alignment.ts'
import { type Piece, type PrintSettings, printWhole } from '../hast/print.ts'
import { type SyntaxNode, walk } from '../placeholders.ts'

const remarkParse = lazy<typeof import('remark-parse')>('remark-parse')
const remarkGfm = lazy<typeof import('remark-gfm')>('remark-gfm')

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

/** How mdast becomes HTML. */
export interface Conversion {
  /** remark-rehype's. */
  options?: Options | undefined
  settings?: PrintSettings | undefined
}

/** The HTML that the fast parser gives for the same tree, cut before each element. */
export function printMdast(tree: Root, { options, settings }: Conversion = {}): Piece[] {
  const data = new Map<string, object>()
  walk<SyntaxNode>(tree, (node) => {
    const { hName, hProperties, hChildren, ...own } = (node as Root).data ?? {}
    if (node.position && node.type !== 'root' && Object.keys(own).length > 0) data.set(keyOf(node), own)
    return true
  })
  const hast = hastMaker().toHast(tree, { allowDangerousHtml: true, ...options }) as Hast
  walk<SyntaxNode>(hast, (node) => {
    if (node.type !== 'element') return true
    const element = node as Element
    const own = data.get(keyOf(node))
    if (own) element.data = Object.assign({}, own, element.data)
    return true
  })
  alignToStyle(hast)
  const pieces = printWhole(hast, settings)
  const last = pieces.at(-1) as Piece
  if (last.text && !last.text.endsWith('\n')) last.text += '\n'
  return pieces
}

/** An element has the position of the node that it was made from. */
function keyOf({ position }: SyntaxNode): string {
  return `${position?.start.offset} ${position?.end.offset}`
}
