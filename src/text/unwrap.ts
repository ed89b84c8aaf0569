import { applyEdits, type Edit, withLineEnds } from './edits.ts'
import { isBetweenUnspaced } from './scripts.ts'

/** A paragraph or list item of plain text, from its first word to its last. */
export interface Paragraph {
  start: number
  end: number
  /** What goes before its later lines, less the margin. */
  indent: string
  /** The line ends inside it, each with the spaces and quote marks around it, and what joins the lines. */
  joints: Edit[]
}

export interface Layout {
  paragraphs: Paragraph[]
  /** The indentation that every line shares. */
  margin: number
  /** Where each line that is not blank starts, unless it continues a paragraph. */
  lineStarts: number[]
}

const LINE = /[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g
const FENCE = /^\s*(```|~~~)/
const QUOTE = /^ {0,3}>[> ]*/
const LIST_ITEM = /^\s*(?:[-*+•]|\d{1,3}[.)])\s+/
const INDENTED = /^(?: {4}|\t)/
// A blank line, a heading, a row of a table, a rule or an underline.
const STANDS_ALONE = /^\s*(?:$|#{1,6}\s|\||[-=*_~][-=*_~ ]{2,}$)/

/** Joins hard-wrapped lines. Blank lines part paragraphs; list items and code keep their lines. */
export function unwrapLines(text: string): string {
  const layout = layoutOf(text)
  const edits = [...marginEdits(layout, 0), ...layout.paragraphs.flatMap(({ joints }) => joints)]
  return withLineEnds(
    applyEdits(
      text,
      edits.sort((a, b) => a.start - b.start),
    ),
    '\n',
  )
}

export function marginEdits({ margin, lineStarts }: Layout, left: number): Edit[] {
  if (margin === left) return []
  return lineStarts.map((start) => ({ start, end: start + margin, text: ' '.repeat(left) }))
}

/** What stands for the line end from `start` to `end` once the lines are joined. */
export function jointAt(text: string, start: number, end: number): Edit {
  return { start, end, text: isBetweenUnspaced(text, start, end) ? '' : ' ' }
}

export function layoutOf(text: string): Layout {
  const found = Array.from(text.matchAll(LINE), (line) => ({ at: line.index, line: line[0].trimEnd() }))
  const margin = found.reduce(
    (least, { line }) => (line ? Math.min(least, line.search(/[^ ]/)) : least),
    text.length,
  )
  const lines = found.map(({ line }) => line.slice(margin))
  const layout: Layout = { paragraphs: [], margin, lineStarts: [] }
  const fenced = fencedLines(lines)
  let open: (Paragraph & { isItem: boolean; depth: number }) | undefined

  for (const [index, { at }] of found.entries()) {
    const whole = lines[index] as string
    const quote = QUOTE.exec(whole)?.[0] ?? ''
    const line = whole.slice(quote.length)
    const depth = quote.replaceAll(' ', '').length
    const marker = LIST_ITEM.exec(line)?.[0]
    // An indented line is code, unless it continues an item or is the first line of a paragraph.
    const opensParagraph =
      !open && /^\S/.test(lines[index + 1] ?? '') && !INDENTED.test(lines[index - 1] ?? '')
    const isCode = INDENTED.test(line) && !marker && !open?.isItem && !opensParagraph
    const standsAlone = fenced.has(index) || isCode || STANDS_ALONE.test(line)
    const lead = marker ?? line.slice(0, line.length - line.trimStart().length)
    const start = at + margin + quote.length + lead.length
    const end = at + margin + whole.length

    if (open && !standsAlone && !marker && depth === open.depth) {
      if (!open.isItem && open.joints.length === 0) open.indent = quote + lead
      open.joints.push(jointAt(text, open.end, start))
      open.end = end
      continue
    }
    if (whole) layout.lineStarts.push(at)
    const indent = quote + (marker ? lead.replace(/\S/g, ' ') : INDENTED.test(lead) ? '' : lead)
    open = standsAlone ? undefined : { start, end, indent, joints: [], isItem: Boolean(marker), depth }
    if (open) layout.paragraphs.push(open)
  }
  return layout
}

/** The lines of fenced code. A row of tildes that nothing closes is only an underline. */
function fencedLines(lines: string[]): Set<number> {
  const marks = lines.map((line) => FENCE.exec(line)?.[1])
  const lastTildes = marks.lastIndexOf('~~~')
  const fenced = new Set<number>()
  let open: string | undefined
  for (const [index, mark] of marks.entries()) {
    if (open || mark) fenced.add(index)
    if (open) open = mark === open ? undefined : open
    else if (index !== lastTildes) open = mark
  }
  return fenced
}
