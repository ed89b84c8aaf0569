import { lineOf } from '../markup/line.ts'
import type { Origin } from '../markup/origin.ts'
import { headEnd, insideOf } from '../markup/structure.ts'
import { type Node, serialize } from '../markup/tree.ts'
import { parseSource } from './read-source.ts'

/** A title as text, or as markup when it has entities, which only the whole site can expand. */
export type FoundTitle = string | { markup: string }

const MAY_HAVE_TITLE = /^[ \t>]*#(?:[ \t]|$)|^[ \t]*=+[ \t]*$|<(?:h1|title)/im

/** The page's `<title>`, else its first h1. */
export function findTitle(origin: Origin, start: number, withEntities: boolean): FoundTitle | undefined {
  if (origin.format === 'text' || !MAY_HAVE_TITLE.test(origin.text)) return undefined
  const nodes = parseSource(origin, start, withEntities)
  // An SVG in the body can have a title of its own.
  const svg = nodes.findIndex((node) => node.type === 'startTag' && node.name === 'svg')
  const head = svg < 0 ? nodes : nodes.slice(0, Math.max(svg, headEnd(nodes)))
  return titleFrom(insideOf(head, 'title')) ?? titleFrom(insideOf(nodes, 'h1'))
}

function titleFrom(nodes: Node[] = []): FoundTitle | undefined {
  const entities = nodes.filter((node) => node.type === 'entity')
  if (entities.length === 0) return lineOf(nodes) || undefined
  if (entities.some(({ typed }) => /&page\.title\b/.test(typed))) return undefined
  return { markup: nodes.map((node) => (node.type === 'entity' ? node.typed : serialize([node]))).join('') }
}
