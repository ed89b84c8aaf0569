import type { Span } from '../../entity-spans.ts'
import { BLOCK_ELEMENTS, VOID_ELEMENTS } from '../../tree.ts'
import { continuationOf, type Draft, type Edit, LETTER, linesAfter } from './draft.ts'
import { HTML_BLOCK, INLINE_HTML, PROSE } from './regions.ts'

const ATTRIBUTE = `\\s+[^\\s<>"'=/]+(?:\\s*=\\s*(?:"[^"]*"|'[^']*'|[^\\s<>"']+))?`
const MARKED = `\\s+markdown(?:=(?:"(?:1|block|span)"|'(?:1|block|span)'|1|block|span))?(?=[\\s>])`
// What comes first is skipped whole, since a tag in it is only text.
const MARKED_TAG = new RegExp(
  `<!--[\\s\\S]*?(?:-->|$)|<(pre|script|style|textarea)\\b[\\s\\S]*?(?:</\\1>|$)|(<([a-z][\\w-]*)(?:${ATTRIBUTE})*?)(${MARKED})(?:${ATTRIBUTE})*\\s*>`,
  'gi',
)
/** As in kramdown, these hold no paragraphs. */
const HOLDS_PHRASES =
  /^(?:p|h[1-6]|dt|th|summary|caption|legend|address|a|abbr|b|cite|em|i|label|q|small|span|strong|sub|sup)$/
const STARTS_BLOCK = /^(?:[<>]|(?:[-+*]|#+|\d+[.)])\s)/
const LONE_TAG = /^<([a-z][\w-]*)(?:\s[^<>]*)?>\s*$/i
const RAW = /^(?:pre|script|style|textarea)$/

interface MarkedTag extends Span {
  name: string
  attribute: Edit
  holdsPhrases: boolean
}

function* markedTagsIn(text: string, { start, end }: Span): Generator<MarkedTag> {
  for (const match of text.slice(start, end).matchAll(MARKED_TAG)) {
    const { 0: tag, 2: head = '', 3: typedName, 4: attribute = '', index } = match
    if (!typedName) continue
    const name = typedName.toLowerCase()
    const from = start + index + head.length
    yield {
      name,
      start: start + index,
      end: start + index + tag.length,
      attribute: { start: from, end: from + attribute.length, text: '' },
      holdsPhrases: /span/i.test(attribute) || (HOLDS_PHRASES.test(name) && !/block/i.test(attribute)),
    }
  }
}

/** Sets the content of each element with `markdown="1"` apart by blank lines. Inner ones wait for the next round. */
export function markedBlocks(draft: Draft): Edit[] {
  const { text } = draft
  const edits: Edit[] = []
  const unclosed = new Set<string>()
  let done = 0
  for (const block of draft.regions.htmlBlocks) {
    const blockStart = block.start + text.slice(block.start, block.end).search(/\S/)
    const indent = continuationOf(text.slice(text.lastIndexOf('\n', blockStart) + 1, blockStart))
    const gap = `\n${indent}\n${indent}`
    for (const tag of markedTagsIn(text, block)) {
      if (tag.start < done) continue
      edits.push(tag.attribute)
      if (VOID_ELEMENTS.has(tag.name)) continue
      const closer = unclosed.has(tag.name) ? undefined : closerOf(draft, tag)
      if (!closer) unclosed.add(tag.name)
      const inside = { start: tag.end, end: closer?.start ?? block.end }
      const content = trimmed(text, inside)
      done = closer?.end ?? block.end
      if (!content) continue
      if (tag.holdsPhrases) draft.bare.push(draft.inSource(content.start, content.end))
      for (const edit of contentEdits(draft, tag, content, indent)) edits.push(edit)
      if (!closer) continue
      edits.push({ start: content.end, end: closer.start, text: gap })
      // What follows an outermost element is Markdown again.
      if (tag.start === blockStart && /^[ \t]*\r?\n[ \t>]*[^\s<>]/.test(text.slice(done, done + 200)))
        edits.push({ start: done, end: done, text: `\n${indent}` })
    }
  }
  return edits
}

/** In a paragraph, an element's content is Markdown already. */
export function markedInlineTags(draft: Draft): Edit[] {
  const { kinds, blocks } = draft.regions
  return blocks.flatMap((block) =>
    [...markedTagsIn(draft.text, block)].flatMap((tag) =>
      kinds[tag.start] === INLINE_HTML ? tag.attribute : [],
    ),
  )
}

function closerOf({ text, regions }: Draft, { name, end }: MarkedTag): Span | undefined {
  const tags = new RegExp(`<!--[\\s\\S]*?(?:-->|$)|(\`+)[^\`\\n]+\\1|<(/?)${name}(?:\\s[^<>]*)?>`, 'gi')
  tags.lastIndex = end
  let depth = 1
  let isFenced = false
  let done = end
  for (let match = tags.exec(text); match; match = tags.exec(text)) {
    // The parser has yet to see the fences that lie in a block of HTML.
    for (const _fence of text.slice(done, match.index).matchAll(/\n[ \t>]*(?:```|~~~)/g)) isFenced = !isFenced
    done = match.index
    if (match[2] === undefined || (isFenced && regions.kinds[match.index] !== INLINE_HTML)) continue
    depth += match[2] ? -1 : 1
    if (depth === 0) return { start: match.index, end: tags.lastIndex }
  }
  return undefined
}

/** Without the white space and quote marks at its ends. */
function trimmed(text: string, { start, end }: Span): Span | undefined {
  const quotes =
    /^[ \t>]*/.exec(text.slice(text.lastIndexOf('\n', start - 1) + 1, start))?.[0].split('>') ?? []
  const lineStart = `(?:[ \\t]*>){0,${quotes.length - 1}}[ \\t]*`
  const inside = text.slice(start, end)
  const first = start + (new RegExp(`^[ \\t]*(?:\\r?\\n${lineStart})*`).exec(inside)?.[0].length ?? 0)
  const lines = text.slice(first, end).split('\n')
  const blank = new RegExp(`^${lineStart}\\r?$`)
  while (lines.length > 0 && blank.test(lines.at(-1) as string)) lines.pop()
  return lines.length > 0 ? { start: first, end: first + lines.join('\n').trimEnd().length } : undefined
}

/** Takes off the indentation that is the HTML's, and keeps a line from starting a block where it should not. */
function contentEdits({ text, regions }: Draft, tag: MarkedTag, content: Span, indent: string): Edit[] {
  const columnOf = (index: number) => index - text.lastIndexOf('\n', index - 1) - 1
  const lineEnds = text.slice(tag.end, content.start).split('\n').length - 1
  const tagColumn = text.slice(tag.start - columnOf(tag.start), tag.start).search(/[^ \t>]|$/)
  const isCode = lineEnds > 1 && columnOf(content.start) >= tagColumn + 4 && !tag.holdsPhrases
  const margin = lineEnds === 0 || isCode ? Math.max(tagColumn, indent.length) : columnOf(content.start)
  const guard = (at: number, startsBlock: boolean) => {
    const [line = '', next = ''] = text.slice(at, Math.min(content.end, at + 2000)).split('\n', 2)
    if (tag.holdsPhrases) return STARTS_BLOCK.test(line) ? LETTER : ''
    const name = startsBlock && /[^\s>]/.test(next) ? LONE_TAG.exec(line)?.[1]?.toLowerCase() : undefined
    const isRead = regions.kinds[at] === HTML_BLOCK || regions.kinds[at] === PROSE
    return name && isRead && !BLOCK_ELEMENTS.has(name) && !RAW.test(name) ? LETTER : ''
  }
  const lead = isCode ? ' '.repeat(columnOf(content.start) - margin) : guard(content.start, true)
  const edits: Edit[] = [{ start: tag.end, end: content.start, text: `\n${indent}\n${indent}${lead}` }]
  const quoteMarks = new RegExp(`^(?:[ \\t]*>){0,${indent.split('>').length - 1}}`)
  let followsBlank = false
  for (const { start, line } of linesAfter(text, content.start)) {
    if (start >= content.end) break
    const quotes = quoteMarks.exec(line)?.[0].length ?? 0
    const first = quotes + line.slice(quotes).search(/\S|$/)
    const end = start + (tag.holdsPhrases ? first : Math.min(first, Math.max(margin, quotes)))
    if (first < line.length) edits.push({ start, end, text: indent + guard(end, followsBlank) })
    followsBlank = first === line.length
  }
  return edits
}
