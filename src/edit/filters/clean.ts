import { labelOf } from '../../markup/charset.ts'
import type { StartTag } from '../../markup/start-tag.ts'
import { elementAt, headingLevel, startsDocument } from '../../markup/structure.ts'
import { BLOCK_ELEMENTS, isEndOf, isStartOf, type Node, VOID_ELEMENTS } from '../../markup/tree.ts'
import type { Edit } from '../../text/edits.ts'
import { escapeText } from '../../text/escape.ts'
import { outlineOf } from '../passage/outline.ts'
import { isInside, type Token, tokensOf } from '../passage/passage.ts'
import { cleanTag, elementsForStyle, isOnlyStyle, OFFICE_TAG } from './clean-tag.ts'
import type { Filter } from './filter.ts'
import { officeCommentTester } from './office-comments.ts'
import { wordListTags } from './word-lists.ts'

const OFFICE_META = /^(?:originator|progid)$/i
const OFFICE_GENERATOR = /microsoft|mshtml|office|cocoa|google|abiword|\bword\b/i
const OFFICE_LINK = /^(?:file-list|edit-time-data|themedata|colorschememapping|ole-object-data)$/i
const SAYS_THE_SAME: Record<string, string> = { b: 'strong', i: 'em', strike: 's', del: 's' }
const EMPTY = /^(?:\s|&nbsp;|&#160;|<br\s*\/?>|<\/?(?:b|i|u|strong|em)>)*$/i

/** Resets pasted HTML to the default style. What stays keeps its bytes. */
export const clean: Filter = ({ passage, span }) => {
  const tokens =
    passage.format === 'markdown'
      ? outlineOf(passage).tokens.filter((token) => isInside(token, span))
      : tokensOf(passage, span)
  const values = cleanValues(tokens)
  dropEmptyParagraphs(tokens, values)
  keepTextApart(tokens, values)
  return tokens.flatMap(({ node, start, end }, index): Edit[] =>
    values[index] === node.value ? [] : [{ start, end, text: values[index] as string }],
  )
}

/** What each token becomes. */
function cleanValues(tokens: Token[]): string[] {
  const nodes = tokens.map(({ node }) => node)
  const values = nodes.map(({ value }) => value)
  const isDocument =
    startsDocument(nodes) && nodes.some((node) => isStartOf(node, 'html') || isStartOf(node, 'title'))
  const lists = wordListTags(tokens)
  const styler = new Styler()
  const isOfficeComment = officeCommentTester()
  for (let index = 0; index < nodes.length; index++) {
    const node = nodes[index] as Node
    if (lists.has(index)) values[index] = lists.get(index) as string
    else if (node.type === 'verbatim' && isOfficeComment(node.value)) values[index] = ''
    else if (node.type === 'endTag') values[index] = styler.close(node.name, node.value)
    else if (node.type !== 'startTag') continue
    else if (isDebris(node, isDocument) || node.name === 'svg' || node.name === 'math') {
      // In a drawing or a formula, the style is the content.
      const { end } = elementAt(nodes, index)
      if (node.name !== 'svg' && node.name !== 'math') values.fill('', index, end)
      index = end - 1
    } else values[index] = styler.open(node)
  }
  return values
}

function isDebris(tag: StartTag, isDocument: boolean): boolean {
  if (tag.name === 'meta') {
    if (labelOf(tag) !== undefined) return !isDocument
    const name = tag.get('name') ?? ''
    return /^generator$/i.test(name)
      ? OFFICE_GENERATOR.test(tag.get('content') ?? '')
      : OFFICE_META.test(name)
  }
  if (tag.name === 'link') return OFFICE_LINK.test(tag.get('rel') ?? '')
  if (tag.name === 'br') return tag.get('class') === 'Apple-interchange-newline'
  return tag.name === 'style' || tag.name === 'xml'
}

/** Turns tags that carry a style into tags that carry its meaning, and remembers how each must be closed. */
class Styler {
  readonly #open = new Map<string, { isKept: boolean; added: string[]; means: string[] }[]>()
  /** How many open elements already give each meaning. */
  readonly #inForce = new Map<string, number>()

  open(tag: StartTag): string {
    const { name } = tag
    const isKept = !isOnlyStyle(tag)
    const kept = isKept ? cleanTag(tag) : ''
    if (VOID_ELEMENTS.has(name) || tag.value.endsWith('/>')) return kept
    const own = headingLevel(tag) || name === 'th' ? 'strong' : (SAYS_THE_SAME[name] ?? name)
    // An inline element cannot hold the blocks that these may have.
    const mayHoldBlocks = BLOCK_ELEMENTS.has(name) && name !== 'p' && !headingLevel(tag)
    const added = (mayHoldBlocks ? [] : elementsForStyle(tag)).filter(
      (each) => !this.#inForce.get(each) && !(isKept && each === own),
    )
    const means = isKept ? [own, ...added] : added
    this.#count(means, 1)
    if (!this.#open.has(name)) this.#open.set(name, [])
    this.#open.get(name)?.push({ isKept, added, means })
    return kept + added.map((each) => `<${each}>`).join('')
  }

  close(name: string, written: string): string {
    const element = this.#open.get(name)?.pop()
    if (!element) return name === 'font' || name === 'span' || OFFICE_TAG.test(name) ? '' : written
    this.#count(element.means, -1)
    return element.added.reduce((closing, each) => `</${each}>${closing}`, element.isKept ? written : '')
  }

  #count(meanings: string[], by: number): void {
    for (const each of meanings) this.#inForce.set(each, (this.#inForce.get(each) ?? 0) + by)
  }
}

/** Once the tag between them is gone, `&` and `copy;`, or `<` and `b>`, would join into markup. */
function keepTextApart(tokens: Token[], values: string[]): void {
  for (const [index, { node }] of tokens.entries()) {
    if (node.type !== 'raw' || values[index + 1] !== '') continue
    values[index] = (values[index] as string).replace(/<\/?$|&(?=#?\w{0,32}$)/, escapeText)
  }
}

/** Word processors space their paragraphs with empty ones. */
function dropEmptyParagraphs(tokens: Token[], values: string[]): void {
  let first = -1
  for (const [index, { node, start }] of tokens.entries()) {
    // In Markdown, text may lie between two tokens.
    if (tokens[index - 1]?.end !== start) first = -1
    if (isStartOf(node, 'p')) first = /^<p\s*>/i.test(values[index] as string) ? index : -1
    if (first < 0 || !isEndOf(node, 'p')) continue
    const inside = values
      .slice(first, index + 1)
      .join('')
      .replace(/^<p\s*>|<\/p\s*>$/gi, '')
    if (inside.length < 1000 && EMPTY.test(inside)) values.fill('', first, index + 1)
    first = -1
  }
}
