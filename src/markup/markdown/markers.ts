import { type EntityNode, isAloneOnLine, type Span } from '../entity-spans.ts'
import { markersOf, type Pair, pairsOf } from '../pairs.ts'
import { type Placeholders, replaceSpans } from '../placeholders.ts'
import { BLOCK_ELEMENTS, isBlank, isEndOf, isStartOf, type Node, rawNode } from '../tree.ts'

/** An entity in a Markdown file. */
export interface Found extends Span {
  entity: EntityNode
  within: 'html' | 'code' | 'link' | undefined
  /** It is part of a pair or of its body, and so may never be evaluated. */
  isInBody?: boolean
  marker?: Marker
}

/** How an opener, an `&else;` or a closer is carried through the parser. */
interface Marker {
  form: 'block' | 'row' | 'tag' | 'attribute'
  /** The line ends that give it a line of its own. */
  before?: string
  after?: string
  /** A list follows, which would have gone on from one before it. */
  isBeforeList?: boolean
}

const REACH = 2000
const INDENT = /^(?:[ \t>]|(?:[-+*]|\d{1,9}[.)])[ \t])*/
const LIST_ITEM = /^[\s>]*(?:[-+*]|\d{1,9}[.)])[ \t]/
const BLOCK_TAG = `</?(?:${[...BLOCK_ELEMENTS].join('|')})[\\s>]`
const STARTS_BLOCK = new RegExp(
  `^[ \\t]*(?:(?:#{1,6}|[-+*]|\\d{1,9}[.)])[ \\t]|[>|]|\`\`\`|~~~|${BLOCK_TAG})|\\n[ \\t]*\\n`,
  'im',
)
const ENDS_LINE = new RegExp(`^[ \\t]*(?:\\n|$|${BLOCK_TAG})`, 'i')
const IN_TAG = /<[a-z][\w-]*(?:\s(?:[^<>"'\n]|\n(?!\s*\n)|"[^"]*"|'[^']*')*)?$/i
const IN_ADDRESS = /\]\([^()\n]*$|!\[[^[\]\n]*$|<[a-z][\w+.-]*:[^\s<>]*$|(?:^|\n) {0,3}\[[^[\]\n]+\]:.*$/i
const IN_INFO_STRING = /^(?:```|~~~)/

/**
 * Says how each pair's markers are to stand in the Markdown. A pair that has its lines to itself, and holds blocks,
 * goes between blocks or between a table's rows. Any other is inline.
 */
export function planMarkers(body: string, found: Found[], tables: readonly Span[]): void {
  const pairs = pairsOf(found.map(({ entity }) => entity))
  if (!pairs) return
  const masked = replaceSpans(body, found, ({ start, end }) => 'x'.repeat(end - start))
  let covered = 0
  // Outermost first, since a marker that gets a line of its own starts one for the next.
  for (const pair of [...pairs.values()].sort((one, other) => one.open - other.open)) {
    for (covered = Math.max(covered, pair.open); covered <= pair.close; covered++)
      (found[covered] as Found).isInBody = true
    const form = formOf(pair, found, masked, tables)
    for (const each of markersOf(pair).map((index) => found[index] as Found)) {
      const marker =
        each.within === 'html' ? undefined : form ? ownLine(form, each, masked) : inline(each, masked)
      if (marker) each.marker = marker
    }
  }
  const spaced = replaceSpans(masked, found, (each) =>
    (hasOwnLine(each) ? '\n' : 'x').repeat(each.end - each.start),
  )
  for (const each of found)
    if (each.isInBody && !each.within && isAloneOnLine(spaced, each))
      each.entity = { ...each.entity, alone: true }
}

function hasOwnLine(found: Found | undefined): boolean {
  return found?.marker?.form === 'block' || found?.marker?.form === 'row'
}

function lineBefore(masked: string, index: number): string {
  const near = masked.slice(Math.max(0, index - REACH), index)
  return near.slice(near.lastIndexOf('\n') + 1)
}

function formOf(
  pair: Pair,
  found: Found[],
  masked: string,
  tables: readonly Span[],
): 'block' | 'row' | undefined {
  const markers = markersOf(pair).map((index) => found[index] as Found)
  const [open, close] = [markers[0], markers.at(-1)] as [Found, Found]
  const [previous, next] = [found[pair.open - 1], found[pair.close + 1]]
  const startsLine =
    open.within === 'html' ||
    !lineBefore(masked, open.start).replace(INDENT, '') ||
    (hasOwnLine(previous) && !masked.slice(previous?.end, open.start).trim())
  const endsLine =
    close.within === 'html' ||
    ENDS_LINE.test(masked.slice(close.end, close.end + 80)) ||
    (hasOwnLine(next) && !masked.slice(close.end, next?.start).trim())
  if (!startsLine || !endsLine) return undefined
  const holdsBlocks = markers.some(
    (each, at) =>
      isAloneOnLine(masked, each) ||
      (each !== close && STARTS_BLOCK.test(masked.slice(each.end, markers[at + 1]?.start))),
  )
  if (!holdsBlocks) return undefined
  return tables.some(({ start, end }) => start < open.start && close.end <= end) ? 'row' : 'block'
}

function ownLine(form: 'block' | 'row', { start, end }: Found, masked: string): Marker {
  const line = lineBefore(masked, start)
  const indent = INDENT.exec(line)?.[0] ?? ''
  const rest = masked.slice(end, end + REACH)
  // The item of a list that stands alone in a body is ended by the closer, and does not hold it.
  const lineEnd = `\n${indent === line ? indent.replace(/[^\s>]/g, ' ') : /^[ \t>]*/.exec(line)?.[0]}`
  return {
    form,
    before: indent === line ? '' : lineEnd,
    after: /^[ \t]*(?:\n|$)/.test(rest) ? '' : lineEnd,
    isBeforeList: LIST_ITEM.test(rest),
  }
}

/** Undefined where only a word can stand. */
function inline(found: Found, masked: string): Marker | undefined {
  const before = masked.slice(Math.max(0, found.start - REACH), found.start)
  const tagStart = before.lastIndexOf('<')
  if (tagStart >= 0 && IN_TAG.test(before.slice(tagStart))) return { form: 'attribute' }
  const isInValue = /=\s*(?:"[^"]*|'[^']*)$/.test(before.slice(Math.max(0, tagStart))) && tagStart >= 0
  const line = lineBefore(masked, found.start)
  const isWord =
    found.within ||
    (isInValue && !before.includes('>', tagStart)) ||
    IN_ADDRESS.test(line) ||
    IN_INFO_STRING.test(line.replace(INDENT, '')) ||
    // A tag that is alone on its line would start a block of HTML.
    isAloneOnLine(masked, found)
  return isWord ? undefined : { form: 'tag' }
}

/** The placeholder for an entity, in the form that its place needs. */
export function heldFor({ entity, marker }: Found, placeholders: Placeholders): string {
  if (!marker) return placeholders.hold(entity)
  const { form, before = '', after = '' } = marker
  if (form === 'tag') return placeholders.holdAsTag(entity)
  if (form === 'attribute') return placeholders.holdAsAttribute(entity)
  return before + (form === 'row' ? placeholders.hold(entity) : placeholders.holdAsComment(entity)) + after
}

/** Takes away what the parser has put around the markers: a table's row, or a line end. */
export function settleMarkers(nodes: Node[], found: readonly Found[]): Node[] {
  const markers = new Map<Node, Marker | undefined>(
    found.filter(hasOwnLine).map((each) => [each.entity, each.marker]),
  )
  if (markers.size === 0) return nodes
  const out: Node[] = []
  for (let index = 0; index < nodes.length; index++) {
    const node = nodes[index] as Node
    const marker = markers.get(node)
    if (marker?.form === 'row' && isStartOf(out.at(-1), 'td')) {
      out.length = out.findLastIndex((each) => isStartOf(each, 'tr'))
      while (index < nodes.length && !isEndOf(nodes[index], 'tr')) index++
    }
    out.push(node)
    const next = marker && nodes[index + 1]
    if (next?.type !== 'raw' || next.value[0] !== '\n') continue
    if (next.value === '\n') index++
    else nodes[index + 1] = rawNode(next.value.slice(1), next.origin)
    const list = nodes[index + 1]
    if (marker?.isBeforeList && (isStartOf(list, 'ul') || isStartOf(list, 'ol')))
      list.syntax = { ...list.syntax, resumesList: true }
  }
  return out
}

/** A marker ends a list, so the parts that Markdown would have read as one are joined again. */
export function joinLists(nodes: Node[]): Node[] {
  const out: Node[] = []
  for (let index = 0; index < nodes.length; index++) {
    const node = nodes[index] as Node
    const last =
      node.type === 'startTag' && node.syntax?.resumesList ? out.findLastIndex((each) => !isBlank(each)) : -1
    if (node.type === 'startTag' && isEndOf(out[last], node.name) && out[last]?.origin === node.origin) {
      out.length = last
      if (nodes[index + 1]?.value === '\n') index++
    } else out.push(node)
  }
  return out
}
