import type { EntityNode } from '../markup/entity-spans.ts'
import { lineOf } from '../markup/line.ts'
import type { Origin } from '../markup/origin.ts'
import type { Pair } from '../markup/pairs.ts'
import { isCloser, pairsOf } from '../markup/pairs.ts'
import { elementAt, headEnd, insideOf } from '../markup/structure.ts'
import { isStartOf, type Node, serialize } from '../markup/tree.ts'
import { escapeText } from '../text/escape.ts'
import { parseSource } from './read-source.ts'

/** A title as text, or as markup when it has entities, which only the whole site can expand. */
export type FoundTitle = string | { markup: string }

/** Stands for the markup of a title that is known only once the page's server-side includes are expanded. */
export const TITLE_BY_DIRECTIVES = '<!--#'

/** Whether a page with directives may have its title from them. */
export function hasTitleByDirectives(text: string): boolean {
  return text.includes(TITLE_BY_DIRECTIVES) && !/<title>[^<]*<\/title>|&page\.title\b/i.test(text)
}

const OPENING_TITLE = /\n*# +[\w`*\u0100-\u1FFF\u3040-\uD7FF][^\r\n[<&]*(?:\n|$)/y
const PLAIN_TITLE = /^\n*# ((?:[A-Za-z\d]+(?:[,:]? |-))*[A-Za-z\d]+)\n?$/
const MAY_HAVE_TITLE = /^[ \t>]*#(?:[ \t]|$)|^[ \t]*=+[ \t]*$|<(?:h1|title)/im

/** The page's `<title>`, else its first h1. */
export function findTitle(origin: Origin, start: number, withEntities: boolean): FoundTitle | undefined {
  if (origin.format === 'text' || !MAY_HAVE_TITLE.test(origin.text)) return undefined
  const opening = upToTitle(origin, start)
  const plain = opening !== origin && PLAIN_TITLE.exec(opening.text.slice(start))?.[1]
  if (plain) return plain
  const nodes = parseSource(opening, start, withEntities)
  // An SVG in the body can have a title of its own.
  const svg = nodes.findIndex((node) => node.type === 'startTag' && node.name === 'svg')
  const head = svg < 0 ? nodes : nodes.slice(0, Math.max(svg, headEnd(nodes)))
  return (
    titleFrom(insideOf(head, 'title')) ??
    (nodes.some(isCloser) ? amongBodies(nodes) : titleFrom(insideOf(nodes, 'h1')))
  )
}

/** Most Markdown opens with its title, and the rest has no say in one that has no reference or entity. */
function upToTitle(origin: Origin, start: number): Origin {
  const { format, text } = origin
  OPENING_TITLE.lastIndex = start
  const isAlone = format === 'markdown' && OPENING_TITLE.test(text) && !/<title/i.test(text)
  return isAlone ? { ...origin, text: text.slice(0, OPENING_TITLE.lastIndex) } : origin
}

/** An h1 under a condition may not be shown, and one with entities in any other body is likely an item's. */
function amongBodies(nodes: Node[]): FoundTitle | undefined {
  const pairs = [...(pairsOf(nodes)?.values() ?? [])]
  const isCondition = ({ open }: Pair) => (nodes[open] as EntityNode).name === 'if'
  let markup = ''
  for (const [index, node] of nodes.entries()) {
    if (!isStartOf(node, 'h1')) continue
    const around = pairs.filter(({ open, close }) => open < index && index < close)
    const title = titleFrom(elementAt(nodes, index).inside)
    if (!title || (typeof title === 'object' && !around.every(isCondition))) continue
    const conditions = around.filter(isCondition)
    if (conditions.length === 0 && !markup) return title
    markup += conditions.reduce(
      (inner, { open, turn = index }) =>
        `${(nodes[open] as EntityNode).typed}${turn < index ? '&else;' : ''}${inner}&/if;`,
      `<h1>${typeof title === 'object' ? title.markup : escapeText(title)}</h1>`,
    )
    if (conditions.length === 0) break
  }
  return markup ? { markup } : undefined
}

function titleFrom(nodes: Node[] = []): FoundTitle | undefined {
  const entities = nodes.filter((node) => node.type === 'entity')
  if (entities.length === 0) return lineOf(nodes) || undefined
  if (entities.some(({ typed }) => /&page\.title\b/.test(typed))) return undefined
  return { markup: nodes.map((node) => (node.type === 'entity' ? node.typed : serialize([node]))).join('') }
}
