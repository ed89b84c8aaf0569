import { liftMarkers } from '../entities/bodies/lines.ts'
import { unroll } from '../entities/bodies/unroll.ts'
import type { Expansion, Scope } from '../entities/host.ts'
import { isHidden } from '../markup/line.ts'
import { pairsOf } from '../markup/pairs.ts'
import type { StartTag } from '../markup/start-tag.ts'
import { elementAt, insideOf } from '../markup/structure.ts'
import {
  BLOCK_ELEMENTS,
  endTag,
  isEndOf,
  isStartOf,
  type Node,
  rawNode,
  textOf,
  VOID_ELEMENTS,
} from '../markup/tree.ts'
import { append } from '../text/list.ts'
import { countWords } from '../text/words.ts'

// A paragraph in one of these is about the page, or beside it.
const ASIDES = new Set(
  'aside details dialog figcaption figure footer form header nav noscript table template'.split(' '),
)
const MORE = /^<!--\s*more\s*-->$/i

/** A page's paragraphs, likeliest opening first: its own words, then what it quotes. */
export function* openingsOf(body: readonly Node[]): Generator<Node[], undefined> {
  const nodes = insideOf(body, 'main') ?? body
  const quoted: Node[][] = []
  let quoteEnd = 0
  for (let index = 0; index < nodes.length; index++) {
    const node = nodes[index] as Node
    if (node.type !== 'startTag') continue
    if (
      ASIDES.has(node.name) ||
      isHidden(node) ||
      node.find('data-footnotes') ||
      hasClass(node, 'markdown-alert-title')
    )
      index = elementAt(nodes, index).end - 1
    else if ((node.name === 'blockquote' || hasClass(node, 'markdown-alert')) && index >= quoteEnd)
      quoteEnd = elementAt(nodes, index).end
    else if (node.name === 'p') {
      const paragraph = [node, ...elementAt(nodes, index).inside, endTag('</p>', node.origin, 'p')]
      if (index < quoteEnd) quoted.push(paragraph)
      else yield paragraph
    }
  }
  yield* quoted
}

function hasClass(tag: StartTag, name: string): boolean {
  return tag.get('class')?.split(' ').includes(name) ?? false
}

/** A line that is only `&toc;` or `&header;` says nothing of the page, and neither does a picture. */
export function saysSomething(node: Node): boolean {
  if (node.type !== 'entity') return !isStartOf(node, 'img')
  return node.name !== 'page.summary' && !(node.alone && !node.name.includes('.'))
}

/**
 * The page with its conditions decided and nothing else expanded. Where there is no `<!--more-->`, a list or a
 * template that has paragraphs in its body is left out, since none of them is the page's first.
 */
export async function withoutBodies(
  given: readonly Node[],
  scope: Scope,
  expansion: Expansion,
): Promise<readonly Node[]> {
  const setting = { literal: (text: string) => rawNode(text, undefined), allows: () => false }
  const nodes = (await unroll(liftMarkers(given), scope, expansion, setting)) ?? given
  const pairs = pairsOf(nodes)
  if (!pairs || nodes.some(isMore)) return nodes
  const kept: Node[] = []
  for (let index = 0; index < nodes.length; index++) {
    const close = pairs.get(index)?.close ?? index
    const part = nodes.slice(index, close + 1)
    const isLone =
      part[0]?.type === 'entity' && isStartOf(nodes[index - 1], 'p') && isEndOf(nodes[close + 1], 'p')
    if (close === index || !(isLone || part.some((node) => isStartOf(node, 'p')))) append(kept, part)
    index = close
  }
  return kept
}

function isMore(node: Node): boolean {
  return node.type === 'verbatim' && MORE.test(node.value)
}

/** What stands before `<!--more-->`, with the elements that are open there closed. A body is kept whole. */
export function beforeMore(nodes: readonly Node[]): Node[] | undefined {
  let end = nodes.findIndex(isMore)
  if (end < 0) return undefined
  for (const { open, close } of pairsOf(nodes)?.values() ?? [])
    if (open < end && end <= close) end = close + 1
  const part = nodes.slice(0, end)
  const open: StartTag[] = []
  for (const node of part) {
    if (node.type === 'startTag' && !VOID_ELEMENTS.has(node.name) && !node.value.endsWith('/>')) {
      if (open.at(-1)?.name === 'p' && BLOCK_ELEMENTS.has(node.name)) open.pop()
      open.push(node)
    }
    const at = node.type === 'endTag' ? open.findLastIndex(({ name }) => name === node.name) : -1
    if (at >= 0) open.length = at
  }
  return [...part, ...open.reverse().map(({ name, origin }) => endTag(`</${name}>`, origin, name))]
}

/** The words that a reader meets, without those of a menu or of what is hidden. */
export function wordsIn(nodes: readonly Node[]): number {
  const read: Node[] = []
  for (let index = 0; index < nodes.length; index++) {
    const node = nodes[index] as Node
    const isTag = node.type === 'startTag' || node.type === 'endTag'
    if (isTag && BLOCK_ELEMENTS.has(node.name)) read.push(rawNode(' ', undefined))
    if (
      node.type === 'startTag' &&
      (/^(?:nav|svg|template|annotation|rt)$/.test(node.name) || isHidden(node))
    )
      index = elementAt(nodes, index).end - 1
    else read.push(node)
  }
  return countWords(textOf(read))
}
