import type { Span } from '../../markup/entity-spans.ts'
import { elementAt } from '../../markup/structure.ts'
import { BLOCK_ELEMENTS, type Node } from '../../markup/tree.ts'
import { type Edit, narrowEdit, withLineEnds } from '../../text/edits.ts'
import { blocksOf, toParagraphs } from '../../text/paragraphs.ts'
import { outlineOf } from '../passage/outline.ts'
import { isInside, type Passage, type Token, tokensOf } from '../passage/passage.ts'
import type { Filter } from './filter.ts'
import { Held } from './held.ts'

const NEVER_IN_PARAGRAPH = new Set([
  ...BLOCK_ELEMENTS,
  ...'base link meta noscript script style template'.split(' '),
])
const SHELL = new Set(['html', 'body'])

/** Blocks to `<p>` and line ends to `<br>`, outside the block elements that are there. */
export const paragraphs: Filter = ({ passage, span }) => {
  if (passage.format !== 'markdown') return editsIn(passage, span)
  // Markdown is not read inside a <p>, so a paragraph that has any stays as it is.
  const bare = new Set(
    outlineOf(passage).runs.flatMap(({ paragraph }) => (paragraph?.isBare ? paragraph : [])),
  )
  return [...bare].filter((each) => isInside(each, span)).flatMap((each) => editsIn(passage, each))
}

function editsIn(passage: Passage, span: Span): Edit[] {
  const tokens = tokensOf(passage, span)
  const nodes = tokens.map(({ node }) => node)
  const stretches: Token[][] = [[]]
  for (let index = 0; index < tokens.length; ) {
    const node = nodes[index] as Node
    if ((node.type === 'startTag' || node.type === 'endTag') && NEVER_IN_PARAGRAPH.has(node.name)) {
      index = node.type === 'endTag' || SHELL.has(node.name) ? index + 1 : elementAt(nodes, index).end
      stretches.push([])
    } else stretches.at(-1)?.push(tokens[index++] as Token)
  }
  return stretches.flatMap((stretch) => wrapStretch(stretch, passage.text))
}

function wrapStretch(tokens: Token[], text: string): Edit[] {
  if (!tokens.some(({ node }) => node.type !== 'verbatim' && node.value.trim())) return []
  const held = new Held()
  // A comment, or an entity that may be a whole header, is no paragraph when it is all there is.
  const mayStandAlone: boolean[] = []
  const hold = (node: Node) => {
    mayStandAlone.push(node.type === 'verbatim' || (node.type === 'entity' && !node.name.includes('.')))
    return held.hold(node.value)
  }
  const marked = tokens.map(({ node }) => {
    if (node.type === 'raw') return node.value.replaceAll('\0', () => hold({ ...node, value: '\0' }))
    return node.type === 'startTag' && node.name === 'br' && !/[\r\n]/.test(node.value)
      ? node.value
      : hold(node)
  })
  let next = 0
  const blocks = blocksOf(marked.join('').trim()).map((lines) => {
    const block = lines.join('\n')
    const marks = mayStandAlone.slice(next, next + block.split('\0').length - 1)
    next += marks.length
    if (!/[^\s\0]/.test(block) && marks.every(Boolean)) return block
    return toParagraphs(block).replace(/(<br\b[^<>]*>)<br>\n/gi, '$1\n')
  })
  const start = tokens[0]?.start ?? 0
  const source = text.slice(start, tokens.at(-1)?.end)
  const lineEnd = /\r\n?/.exec(source)?.[0] ?? '\n'
  const wrapped = held.restore(withLineEnds(blocks.join('\n'), lineEnd))
  return narrowEdit(start + source.search(/\S/), source.trim(), wrapped)
}
