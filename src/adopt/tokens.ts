import { RAW_TEXT } from '../markup/raw-text.ts'
import type { StartTag } from '../markup/start-tag.ts'
import { parse } from '../markup/tokenize.ts'
import { BLOCK_ELEMENTS, isEndOf, type Node, VOID_ELEMENTS } from '../markup/tree.ts'

/** A tag, a run of text, a comment, a whole script or style, or the use of a template. */
export interface Token {
  kind: 'start' | 'end' | 'text' | 'whole' | 'call'
  /** The element's name, or the template's. */
  name: string
  /** The white space before it. */
  gap: string
  /** As the page has it. */
  raw: string
  /** Where `raw` starts in the page. */
  offset: number
  /** Its start tag, less any mark of the current page. */
  tag?: StartTag | undefined
  /** For a `whole`: what follows its start tag. */
  rest?: string | undefined
  /** The same for tokens that play the same part. */
  shape: number
}

/** A page that is being cut up. */
export interface Doc {
  path: string
  /** From where its URLs count. Under a base tag they are taken as they are written. */
  folder: string
  text: string
  encoding: string
  bom: Uint8Array
  tokens: Token[]
  /** The white space after the last token. */
  tail: string
  /** Where its own words lie. No template may take those. */
  core: { start: number; end: number }
  /** Its front matter. */
  keys: Map<string, string | boolean>
  flags: Set<string>
}

const EDGES = /^([ \t\n\r\f]*)([\s\S]*?)$/
const HOLDS_A_LINE = /^(?:title|p|h[1-6]|li|dt|dd|caption|address|pre)$/

export function tokensOf(text: string): { tokens: Token[]; tail: string } {
  const nodes = parse(text)
  const tokens: Token[] = []
  let gap = ''
  let offset = 0
  const add = (kind: Token['kind'], name: string, raw: string, tag?: StartTag, rest?: string) => {
    offset += gap.length
    tokens.push({ kind, name, gap, raw, offset, tag, rest, shape: 0 })
    offset += raw.length
    gap = ''
  }
  for (let index = 0; index < nodes.length; index++) {
    const node = nodes[index] as Node
    if (node.type === 'raw') {
      const [, lead = '', words = ''] = EDGES.exec(node.value) ?? []
      let end = words.length
      while (end > 0 && ' \t\n\r\f'.includes(words[end - 1] as string)) end--
      gap += lead
      if (end > 0) add('text', '', words.slice(0, end))
      gap += words.slice(end)
    } else if (node.type === 'endTag') add('end', node.name, node.value)
    else if (node.type !== 'startTag') add('whole', '', node.value)
    else if (RAW_TEXT.has(node.name) && node.name !== 'title') {
      // No entity is expanded in there, so it is shared whole or not at all.
      let rest = ''
      while (index + 1 < nodes.length && !isEndOf(nodes[index], node.name)) rest += nodes[++index]?.value
      add('whole', node.name, node.value + rest, node, rest)
    } else add('start', node.name, node.value, node)
  }
  return { tokens, tail: gap }
}

/** For each start tag, the index of its end tag, or -1 if it has none. */
export function closersOf(tokens: readonly Token[]): Int32Array {
  const closers = new Int32Array(tokens.length).fill(-1)
  const open: number[] = []
  const counts = new Map<string, number>()
  for (const [index, { kind, name }] of tokens.entries()) {
    if (kind === 'start' && !VOID_ELEMENTS.has(name)) {
      open.push(index)
      counts.set(name, (counts.get(name) ?? 0) + 1)
    }
    for (let isOpen = kind === 'end' && !!counts.get(name); isOpen; ) {
      const start = open.pop() as number
      const inner = (tokens[start] as Token).name
      counts.set(inner, (counts.get(inner) as number) - 1)
      if (inner === name) closers[start] = index
      isOpen = inner !== name
    }
  }
  return closers
}

/**
 * For each token, whether a person would cut before it: not within a line of text or an inline element, nor before
 * the end of an element that the page's own part began.
 */
export function cutsOf({ tokens, core }: Doc): boolean[] {
  const closers = closersOf(tokens)
  const ownEnds = new Set(closers.filter((_, index) => isInCore({ core }, tokens[index] as Token)))
  const cuts: boolean[] = []
  let heldUntil = -1
  for (const [index, { name, kind }] of tokens.entries()) {
    cuts.push(index > heldUntil && !ownEnds.has(index))
    const close = kind === 'start' ? (closers[index] as number) : -1
    const isLine = HOLDS_A_LINE.test(name) || !BLOCK_ELEMENTS.has(name)
    // Old pages put whole layouts inside a font or a p.
    if (close > heldUntil && isLine && close - index < 40) heldUntil = close
  }
  return [...cuts, true]
}

export function isInCore({ core }: Pick<Doc, 'core'>, { offset, raw }: Token): boolean {
  return offset < core.end && offset + raw.length > core.start
}

export function sizeOf(tokens: readonly Token[]): number {
  return tokens.reduce((sum, { gap, raw, kind }) => sum + (kind === 'call' ? 0 : gap.length + raw.length), 0)
}

export function textOfTokens(tokens: readonly Token[]): string {
  return tokens.map(({ gap, raw }, index) => (index > 0 ? gap : '') + raw).join('')
}
