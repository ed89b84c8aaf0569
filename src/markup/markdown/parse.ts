import type { Element } from 'hast'
import type { Nodes, Root } from 'mdast'
import { limits, pastLimit } from '../../messages/limits.ts'
import { placeOf } from '../../messages/message.ts'
import { escapeAttribute } from '../../text/escape.ts'
import { MappedText } from '../../text/mapped-text.ts'
import {
  type EntityNode,
  entityEnd,
  entityNode,
  isAloneOnLine,
  isBackslashed,
  type Span,
} from '../entity-spans.ts'
import { joined } from '../hast/print.ts'
import type { Origin } from '../origin.ts'
import { type Held, Placeholders, replaceSpans, walk } from '../placeholders.ts'
import { StandIns } from '../stand-ins.ts'
import type { Splitter } from '../tokenize.ts'
import { isEndOf, isStartOf, type Node } from '../tree.ts'
import { isTooDeep } from './depth.ts'
import { DialectReader } from './dialect/reader.ts'
import { BARE } from './dialect/unmask.ts'
import type { Found } from './markers.ts'
import { heldFor, planMarkers, settleMarkers } from './markers.ts'
import { fitToSource } from './positions.ts'
import { type Conversion, printMdast, remarkParser } from './remark.ts'
import { fastParser, type ReadyHtml } from './satteri.ts'

/** A site's remark plugins. */
export interface RemarkPlugins extends Conversion {
  /** Set when they add syntax, which only remark's own parser can learn. */
  parse: ((markdown: string) => Root) | undefined
  /** An entity's value, if that is plain text and can be told now. */
  peek(entity: EntityNode): Promise<string | undefined>
  run(tree: Root): Promise<Root>
}

interface Literal extends Span {
  /** A link is a plugin's own syntax for one, such as `[[a page]]`. */
  kind: 'html' | 'code' | 'link'
}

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
  ready?: ReadyHtml,
): Node[] {
  const { body, found, parse, reader } = findInMarkdown(origin, start, withEntities, parseMdast)
  if (reader) {
    const held = parseHeld(origin, start, body, found, new Map(), parse)
    reader.finish(held.tree, start)
    if (reader.isUsed) return settleMarkers(nodesOf(held.tree, held.placeholders, start, {}), found)
  }
  const placeholders = new Placeholders(origin, body)
  const markdown = replaceSpans(body, found, (each) => heldFor(each, placeholders))
  const isReady =
    found.length === 0 && ready?.bodyLength === body.length && ready.html.length <= limits.expansionBytes
  const html =
    (isReady ? ready.html : fastHtml(markdown, origin)) ??
    joined(printMdast(shallow(parseMdast(markdown), origin)))
  if (!found.some(({ isInBody }) => isInBody)) return placeholders.tokenize(html, split)
  return settleMarkers(placeholders.tokenize(html), found)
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

/** Like `parseMarkdown`, by way of mdast, so that tags keep their `data` and their places. */
export function parseMarkdownInFull(origin: Origin, start: number, withEntities: boolean): Node[] {
  const { body, found, parse, reader } = findInMarkdown(origin, start, withEntities, parseMdast)
  const { tree, placeholders } = parseHeld(origin, start, body, found, new Map(), parse)
  reader?.finish(tree, start)
  return settleMarkers(nodesOf(tree, placeholders, start, {}), found)
}

export async function parseMarkdownWith(
  plugins: RemarkPlugins,
  origin: Origin,
  start: number,
  withEntities: boolean,
): Promise<Node[]> {
  const { body, found, parse, reader } = findInMarkdown(
    origin,
    start,
    withEntities,
    plugins.parse ?? parseMdast,
  )
  const values = new Map<Held, string>()
  for (const { entity, isInBody } of found) {
    const text = isInBody ? undefined : await plugins.peek(entity)
    if (text) values.set(entity, text)
  }
  const { tree, placeholders } = parseHeld(origin, start, body, found, values, parse)
  reader?.beforePlugins(tree)
  const result = await new StandIns(placeholders, withEntities, values).around(tree, plugins.run)
  reader?.finish(result, start)
  return settleMarkers(nodesOf(result, placeholders, start, plugins), found)
}

function parseHeld(
  origin: Origin,
  from: number,
  body: string,
  found: Found[],
  values: ReadonlyMap<Held, string>,
  parse: (markdown: string) => Root,
): { tree: Root; placeholders: Placeholders } {
  const placeholders = new Placeholders(origin, body)
  const mapped = new MappedText()
  let done = 0
  for (const each of found) {
    const { start, end, entity, within, marker } = each
    mapped.copy(body.slice(done, start), done)
    // Such a link's address is worked out while it is parsed.
    const text = within === 'link' ? values.get(entity) : undefined
    let held = text && !/[[\]|\n]/.test(text) ? text : heldFor(each, placeholders)
    // After a colon, a word would be taken for the name of a directive.
    if (!within && !marker && /(?:^|\s)[^\s</]*:$/.test(body.slice(Math.max(0, start - 64), start)))
      held = `&#48;${held.slice(1)}`
    mapped.substitute(held, start, end)
    done = end
  }
  mapped.copy(body.slice(done), done)
  const tree = shallow(parse(mapped.text), origin)
  if (found.length > 0) fitToSource(tree, { body, from, mapped, placeholders }, values)
  return { tree, placeholders }
}

function nodesOf(tree: Root, placeholders: Placeholders, from: number, conversion: Conversion): Node[] {
  const { text } = placeholders.origin
  let cursor = from
  const nodes = placeholders.tokenizePieces(printMdast(tree, conversion), (node, piece, into) => {
    // What looks like a tag in a comment, a script or code is passed over.
    if ((node.type === 'verbatim' || node.type === 'raw') && node.value.includes('<')) {
      const found = text.indexOf(node.value, cursor)
      if (found >= 0) cursor = found + node.value.length
    }
    if (node.type !== 'startTag') return
    const { data, position } = (into === 0 && (piece.node as Element | undefined)) || {}
    // Any other tag was typed as HTML.
    const offset =
      piece.node && into === 0
        ? from + (position?.start.offset ?? Number.NaN)
        : text.indexOf(node.value, cursor)
    node.syntax = { data, offset: offset >= 0 ? offset : undefined }
    // A paragraph may start with a tag that was typed.
    if (offset >= 0) cursor = position ? offset : offset + 1
    if (node.name === 'code' && position?.end.offset) cursor = from + position.end.offset
  })
  return nodes.filter((node) => !isStartOf(node, BARE) && !isEndOf(node, BARE))
}

function findInMarkdown(
  origin: Origin,
  from: number,
  withEntities: boolean,
  parseGfm: (markdown: string) => Root,
): { body: string; found: Found[]; parse: (markdown: string) => Root; reader: DialectReader | undefined } {
  const body = origin.text.slice(from)
  refuseDeepNesting(body, origin, from)
  const reader = DialectReader.for(origin, body, parseGfm)
  const parse = reader?.parse ?? parseGfm

  const found: Found[] = []
  const tables: Span[] = []
  let literals: Literal[] | undefined
  for (let start = withEntities ? body.indexOf('&') : -1; start >= 0; ) {
    const end = entityEnd(body, start)
    let next = start + 1
    if (end > 0) {
      // Only a page that seems to have entities pays for the extra parse that finds its code.
      literals ??= literalsOf(parse(body), body, tables)
      const first = literalAt(literals, start)
      const last = literalAt(literals, end - 1)
      const inHtml = first?.kind === 'html'
      if (inHtml || (first?.kind !== 'code' && last?.kind !== 'code' && !isBackslashed(body, start))) {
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
        found.push({ start, end, entity, within: first?.kind })
        next = end
      }
    }
    start = body.indexOf('&', next)
  }
  planMarkers(body, found, tables)
  return { body, found, parse, reader }
}

/** `body` is the origin's text from `from`. */
export function refuseDeepNesting(
  body: string,
  { file, text }: Pick<Origin, 'file' | 'text'>,
  from: number,
): void {
  const tooDeep = isTooDeep(body)
  if (tooDeep) throw pastLimit('nestingDepth', placeOf(file, text, from + tooDeep.index))
}

/** The spans that are not Markdown text: raw HTML, code, and a plugin's own literals, such as math. It fills `tables`. */
function literalsOf(tree: Root, body: string, tables: Span[]): Literal[] {
  const literals: Literal[] = []
  walk<Nodes & { children?: Nodes[] }>(tree, (node) => {
    const start = node.position?.start.offset ?? 0
    const end = node.position?.end.offset ?? 0
    if (node.type === 'table') tables.push({ start, end })
    if (!('value' in node) || node.type === 'text') return true
    // CommonMark decodes references in a fence's info string.
    const infoEnd = node.type === 'code' && node.lang && body[start] !== '$' ? body.indexOf('\n', start) : -1
    const kind = node.type === 'html' ? 'html' : /link|embed/i.test(node.type) ? 'link' : 'code'
    literals.push({ start: Math.max(start, infoEnd), end, kind })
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
