import type { Nodes, Root } from 'mdast'
import { limits, pastLimit } from '../../messages/limits.ts'
import { placeOf } from '../../messages/message.ts'
import { escapeAttribute } from '../../text/escape.ts'
import { entityEnd, entityNode, isAloneOnLine, isBackslashed, type Span } from '../entity-spans.ts'
import type { Origin } from '../origin.ts'
import { Placeholders, replaceSpans, walk } from '../placeholders.ts'
import type { Splitter } from '../tokenize.ts'
import type { Node } from '../tree.ts'
import { mdastToHtml, remarkParser } from './remark.ts'
import { fastParser } from './satteri.ts'

/** A site's remark plugins. */
export interface RemarkPlugins {
  /** Set when they add syntax, which only remark's own parser can learn. */
  parse: ((markdown: string) => Root) | undefined
  run(tree: Root, markdown: string): Promise<Root>
}

interface Literal extends Span {
  isHtml: boolean
}

const TOO_DEEP = new RegExp(`^(?:[ \\t]*(?:>|(?:[-+*]|\\d{1,9}[.)])[ \\t])){${limits.nestingDepth + 1}}`, 'm')
let plainRemark: ((markdown: string) => Root) | undefined

export function parseMdast(markdown: string): Root {
  const fast = fastParser()
  if (fast) return fast.toMdast(markdown)
  plainRemark ??= remarkParser()
  return plainRemark(markdown)
}

/** The light tree of the Markdown that starts at `start` in the origin's text. */
export function parseMarkdown(
  origin: Origin,
  start: number,
  withEntities: boolean,
  split?: Splitter,
): Node[] {
  const { markdown, placeholders } = holdEntities(origin, start, withEntities, parseMdast)
  return placeholders.tokenize(
    fastHtml(markdown, origin) ?? mdastToHtml(shallow(parseMdast(markdown), origin)),
    split,
  )
}

function fastHtml(markdown: string, { file }: Origin): string | undefined {
  let html: string | undefined
  try {
    html = fastParser()?.toHtml(markdown)
  } catch (thrown) {
    // A wide table pads every short row, and can outgrow the longest string.
    throw /napi `string`/.test(String(thrown)) ? pastLimit('expansionBytes', { file }) : thrown
  }
  if (html && html.length > limits.expansionBytes) throw pastLimit('expansionBytes', { file })
  return html
}

export async function parseMarkdownWith(
  plugins: RemarkPlugins,
  origin: Origin,
  start: number,
  withEntities: boolean,
): Promise<Node[]> {
  const parse = plugins.parse ?? parseMdast
  const { markdown, placeholders } = holdEntities(origin, start, withEntities, parse)
  const run = (tree: Root) => plugins.run(tree, markdown)
  const tree = shallow(parse(markdown), origin)
  return placeholders.tokenize(mdastToHtml(await (withEntities ? placeholders.around(tree, run) : run(tree))))
}

function holdEntities(
  origin: Origin,
  from: number,
  withEntities: boolean,
  parse: (markdown: string) => Root,
) {
  const body = origin.text.slice(from)
  refuseDeepNesting(body, origin, from)

  const placeholders = new Placeholders(origin, body)
  const held: (Span & { placeholder: string })[] = []
  let literals: Literal[] | undefined
  for (let start = withEntities ? body.indexOf('&') : -1; start >= 0; ) {
    const end = entityEnd(body, start)
    let next = start + 1
    if (end > 0) {
      // Only a page that seems to have entities pays for the extra parse that finds its code.
      literals ??= literalsOf(parse(body), body)
      const first = literalAt(literals, start)
      const last = literalAt(literals, end - 1)
      const inHtml = first?.isHtml ?? false
      if (inHtml || (!first && (!last || last.isHtml) && !isBackslashed(body, start))) {
        const written = body.slice(start, end)
        // Quote marks, and the escape that a table's cell needs, are Markdown's and not the arguments'.
        const typed = inHtml ? written : written.replace(/(?<=\n)[ \t]*>[ \t>]*|\\(?=\|)/g, '')
        const marker =
          /(?:^|(?<=\s))(?:[-+*]|\d{1,9}[.)]) +$/.exec(body.slice(Math.max(0, start - 16), start))?.[0] ?? ''
        const alone = !inHtml && isAloneOnLine(body, { start: start - marker.length, end })
        const entity = entityNode(
          typed,
          { origin, offset: from + start },
          inHtml ? typed : escapeAttribute(typed),
          alone,
        )
        held.push({ start, end, placeholder: placeholders.hold(entity) })
        next = end
      }
    }
    start = body.indexOf('&', next)
  }
  return { markdown: replaceSpans(body, held, ({ placeholder }) => placeholder), placeholders }
}

/** The parser's time grows faster than the depth. `body` is the origin's text from `from`. */
export function refuseDeepNesting(
  body: string,
  { file, text }: Pick<Origin, 'file' | 'text'>,
  from: number,
): void {
  const tooDeep = hasLongLine(body) && TOO_DEEP.exec(body)
  if (tooDeep) throw pastLimit('nestingDepth', placeOf(file, text, from + tooDeep.index))
}

function hasLongLine(text: string): boolean {
  for (let start = 0; start + limits.nestingDepth < text.length; ) {
    const end = text.lastIndexOf('\n', start + limits.nestingDepth)
    if (end < start) return true
    start = end + 1
  }
  return false
}

/** The spans that are not Markdown text: raw HTML, code, and a plugin's own literals, such as math. */
function literalsOf(tree: Root, body: string): Literal[] {
  const literals: Literal[] = []
  walk<Nodes & { children?: Nodes[] }>(tree, (node) => {
    if (!('value' in node) || node.type === 'text') return true
    const start = node.position?.start.offset ?? 0
    const end = node.position?.end.offset ?? 0
    // CommonMark decodes references in a fence's info string.
    const infoEnd = node.type === 'code' && node.lang ? body.indexOf('\n', start) : -1
    literals.push({ start: Math.max(start, infoEnd), end, isHtml: node.type === 'html' })
    return true
  })
  return literals
}

function literalAt(literals: Literal[], index: number): Literal | undefined {
  for (let low = 0, high = literals.length - 1; low <= high; ) {
    const middle = (low + high) >> 1
    const literal = literals[middle] as Literal
    if (index < literal.start) high = middle - 1
    else if (index >= literal.end) low = middle + 1
    else return literal
  }
  return undefined
}

/** Plugins recurse, so a tree is measured before they see it. */
function shallow(tree: Root, origin: Origin): Root {
  let level: Nodes[] = [tree]
  for (let depth = 0; level.length > 0; depth++) {
    // A list takes two nodes for each level that its writer sees.
    if (depth > 2 * limits.nestingDepth + 8) throw pastLimit('nestingDepth', { file: origin.file })
    level = level.flatMap((node): Nodes[] => ('children' in node ? node.children : []))
  }
  return tree
}
