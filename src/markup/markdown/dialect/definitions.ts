import type { BlockContent, Blockquote, ListItem, Paragraph, RootContent } from 'mdast'
import { type Draft, type Edit, eachNode } from './draft.ts'
import { firstLineOf, spanning } from './phrasing.ts'
import { PROSE, spanOf } from './regions.ts'

/** A definition's `: ` nests as a list item does, so it is parsed as one. */
export function definitionMarkers(draft: Draft): Edit[] {
  const { text } = draft
  const markers = Array.from(
    text.matchAll(/^([ \t>]*):[ \t]+\S/gm),
    (match) => match.index + (match[1]?.length ?? 0),
  )
  if (markers.length === 0) return []
  const withoutTerm = new Set<number | undefined>()
  eachNode(draft.tree, (parent) => {
    const children: RootContent[] = 'children' in parent ? parent.children : []
    for (const [index, child] of children.entries()) {
      const before = children[index - 1]
      const last = before?.type === 'list' ? spanOf(before.children.at(-1)) : undefined
      const goesOn = last && startsDefinition(draft.source, draft.inSource(last.start, last.end).start)
      if (child.type === 'paragraph' && before?.type !== 'paragraph' && !goesOn)
        withoutTerm.add(spanOf(child)?.start)
    }
  })
  return markers
    .filter((start) => draft.regions.kinds[start] === PROSE && !withoutTerm.has(start))
    .map((start) => ({ start, end: start + 1, text: '+' }))
}

function startsDefinition(source: string, index: number): boolean {
  return source.slice(index, index + 8).trimStart()[0] === ':'
}

/** Makes a `<dl>` of the items that were definitions, with each line of the paragraph before them as a term. */
export function groupDefinitions(children: RootContent[], source: string): RootContent[] {
  const isDefinition = (item: ListItem) => startsDefinition(source, spanOf(item)?.start ?? source.length)
  const out: RootContent[] = []
  for (const child of children) {
    if (child.type !== 'list' || !child.children.some(isDefinition)) {
      out.push(child)
      continue
    }
    let others: ListItem[] | undefined
    for (const item of child.children) {
      if (!isDefinition(item)) {
        if (!others) {
          others = []
          out.push({ ...child, children: others, position: item.position })
        }
        others.push(item)
        continue
      }
      others = undefined
      const terms = out.at(-1)?.type === 'paragraph' ? termsOf(out.pop() as Paragraph, source) : []
      if (out.at(-1)?.data?.hName !== 'dl')
        out.push({
          type: 'blockquote',
          children: [],
          data: { hName: 'dl' },
          position: (terms[0] ?? item).position,
        })
      const list = out.at(-1) as Blockquote
      for (const part of [...terms, definitionOf(item, source)]) list.children.push(part)
      list.position = spanning(list, item)
    }
  }
  return out
}

function termsOf(paragraph: Paragraph, source: string): Paragraph[] {
  const terms: Paragraph[] = []
  for (let rest = paragraph.children; rest.length > 0; ) {
    const [line, next] = firstLineOf(rest, source)
    terms.push({
      type: 'paragraph',
      children: line,
      data: { hName: 'dt' },
      position: spanning(line[0], line.at(-1)),
    })
    rest = next
  }
  return terms
}

/** As in a list, a blank line before it makes its text a paragraph. */
function definitionOf(item: ListItem, source: string): BlockContent {
  const [only, other] = item.children
  const start = spanOf(item)?.start ?? 0
  const isLoose = /\n[ \t>\r]*\n[ \t>]*$/.test(source.slice(Math.max(0, start - 200), start))
  return only?.type === 'paragraph' && !other && !isLoose
    ? { ...only, data: { hName: 'dd' } }
    : { type: 'blockquote', children: item.children, data: { hName: 'dd' }, position: item.position }
}
