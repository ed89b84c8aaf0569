import type { Element, Nodes, Root } from 'hast'
import { type Message, type Place, warning } from '../../messages/message.ts'
import { lastAtOrBefore } from '../../text/mapped-text.ts'
import { type SyntaxNode, walk } from '../placeholders.ts'
import type { Disguise } from './disguise.ts'
import { joined, type Piece } from './print.ts'
import { childrenOf, type Snapshot, type Written } from './written.ts'

export interface Outcome {
  tree: Root
  pieces: Piece[]
  snapshot: Snapshot
  disguise: Disguise
  placeAt(offset: number): Place
}

const MERGED = /^(?:html|head|body)$/

/** Tags that the parser skips are no part of the tree, and so are lost where an element is printed again. */
export function lostTags({ tree, pieces, snapshot, disguise, placeAt }: Outcome): Message[] {
  const skipped = [...disguise.tags()].filter(
    ([tag, start]) => !snapshot.opened.has(start) && !(MERGED.test(tag.name) && tag.attributes.length === 0),
  )
  if (skipped.length === 0) return []
  const copies = pieces
    .filter(({ isCopy }) => isCopy)
    .sort((one, other) => (one.from ?? 0) - (other.from ?? 0))
  const starts = copies.map(({ from = 0 }) => from)
  const present = new Set<Written | undefined>([snapshot.root])
  walk<SyntaxNode>(tree, (node) => void present.add(snapshot.of(node as Nodes)))
  const lost = skipped.filter(([tag, start]) => {
    const { from = 0, text = '' } = copies[lastAtOrBefore(starts, start)] ?? {}
    if (start < from + text.length) return false
    const around = innermost(snapshot.root, start)
    // In raw text it was no tag, and in an element that a plugin removed it was meant to go.
    if (around.value === undefined) return present.has(around)
    return present.has(around.parent) && !around.value.includes(tag.value.slice(0, tag.name.length + 1))
  })
  if (!lost[0]) return []
  const names = [...new Set(lost.map(([tag]) => `<${tag.name}>`))].join(', ')
  const message = `A rehype plugin had this printed again, which loses ${names}: the parser skips that here.`
  return [warning('lost-markup', message, 'Move it, or correct the HTML around it.', placeAt(lost[0][1]))]
}

function innermost(written: Written, offset: number): Written {
  const { children } = written
  let low = 0
  for (let high = children.length; high - low > 1; ) {
    const middle = (low + high) >> 1
    if ((children[middle] as Written).start <= offset) low = middle
    else high = middle
  }
  const child = children[low]
  return child && child.start <= offset && offset < child.end ? innermost(child, offset) : written
}

/** A plugin that takes PHP for prose, and cuts it up, leaves its source on the page as text. */
export function damagedCode({ pieces, disguise, placeAt }: Outcome): Message[] {
  if (disguise.serverCode.size === 0) return []
  const html = joined(pieces)
  const openings = (text: string) => text.match(/(?:<|&lt;|&#x3C;)\?/g)?.length ?? 0
  if (openings(html) <= openings(disguise.html)) return []
  const lost = [...disguise.serverCode.keys()].find((placeholder) => !html.includes(placeholder))
  if (!lost) return []
  const message = 'A rehype plugin has changed this PHP as if it were prose.'
  return [
    warning(
      'lost-markup',
      message,
      'Move the code to a file of its own, and require that.',
      placeAt(disguise.html.indexOf(lost)),
    ),
  ]
}

/** How much of a document's frame a tree has. */
export interface Frame {
  hasDoctype: boolean
  hasHead: boolean
  /** There is a second document inside it. */
  isNested: boolean
}

export function frameOf(tree: Root): Frame {
  const named = (nodes: Nodes[], name: string) =>
    nodes.find((node): node is Element => node.type === 'element' && node.tagName === name)
  const inside = (element: Element | undefined) => (element ? childrenOf(element) : [])
  const top = childrenOf(tree)
  const parts = inside(named(top, 'html'))
  return {
    hasDoctype: top.some(({ type }) => type === 'doctype'),
    hasHead: inside(named(parts, 'head')).some(({ type }) => type === 'element'),
    isNested: !!named(inside(named(parts, 'body')), 'html'),
  }
}
