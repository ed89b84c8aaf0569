import type { Span } from '../../markup/entity-spans.ts'
import { replaceSpans } from '../../markup/placeholders.ts'
import type { Edit } from '../../text/edits.ts'
import { jointAt, type Layout, layoutOf, type Paragraph } from '../../text/unwrap.ts'
import { outlineOf, type Run } from '../passage/outline.ts'
import { isInside, type Passage } from '../passage/passage.ts'

/** The prose of a passage whose lines may be joined and broken. */
export interface SoftLines extends Layout {
  /** The passage's text, with each entity as one word. */
  text: string
  entities: Span[]
}

const SPACE = { html: /[ \t\r\n]+/y, markdown: /[ \t]*(?:\r\n?|\n)[ \t>]*|[ \t]+/y }
// A comment, a script or server code; an alert, a directive or display math.
const KEEPS_ITS_LINE = {
  before: /(?<=-->|\?>|<\/script>|<\/style>|\[![A-Z]{1,16}\]|(?:^|[\n\r> ])(?::::[^\n\r]{0,200}|\$\$))/iy,
  after: /<[!?]|<script|<style|:::|\$\$(?!\S)/iy,
}

export function softLinesOf(passage: Passage, span: Span): SoftLines {
  const { runs } = outlineOf(passage)
  const entities = runs.filter(({ spelling }) => spelling === 'entity')
  const text = replaceSpans(passage.text, entities, ({ start, end }) =>
    passage.text.slice(start, end).replace(/\s/g, '_'),
  )
  const layout = passage.format === 'text' ? plainLayout(text, span) : markupLayout(passage, runs, span)
  // Alone on its line, an entity may be a block of its own.
  const edges = new Set(
    entities.filter((entity) => isAlone(text, entity)).flatMap(({ start, end }) => [start, end]),
  )
  const paragraphs = layout.paragraphs.flatMap((paragraph) =>
    splitAt(paragraph, ({ start, end }) => edges.has(start) || edges.has(end)),
  )
  return { ...layout, paragraphs, text, entities }
}

function isAlone(text: string, { start, end }: Span): boolean {
  return (
    /[\r\n][ \t>]*$/.test((start < 80 ? '\n' : '') + text.slice(Math.max(0, start - 80), start)) &&
    /^[ \t]*(?:[\r\n]|$)/.test(text.slice(end, end + 80))
  )
}

function splitAt(paragraph: Paragraph, isKept: (joint: Edit) => boolean): Paragraph[] {
  const parts: Paragraph[] = [{ ...paragraph, joints: [] }]
  for (const joint of paragraph.joints) {
    const part = parts.at(-1) as Paragraph
    if (isKept(joint)) {
      part.end = joint.start
      parts.push({ ...paragraph, start: joint.end, joints: [] })
    } else part.joints.push(joint)
  }
  return parts
}

/** The span is read by itself, as an editor's selection is. */
function plainLayout(text: string, span: Span): Layout {
  const { margin, lineStarts, paragraphs } = layoutOf(text.slice(span.start, span.end))
  const moved = <T extends Span>(each: T): T => ({
    ...each,
    start: span.start + each.start,
    end: span.start + each.end,
  })
  return {
    margin,
    lineStarts: lineStarts.map((start) => span.start + start),
    paragraphs: paragraphs.map((each) => ({ ...moved(each), joints: each.joints.map(moved) })),
  }
}

/** Each run of prose, less the white space that sets it off from a block's tags, counts as a paragraph. */
function markupLayout({ text, format }: Passage, runs: Run[], span: Span): Layout {
  const space = SPACE[format as keyof typeof SPACE]
  const paragraphs: Paragraph[] = []
  const indentAt = indenter(text, format === 'markdown')
  let blockStart: number | undefined
  for (const [index, run] of runs.entries()) {
    if (run.parting === 'block') blockStart = undefined
    const source = text.slice(run.start, run.end)
    if (source.trim()) blockStart ??= run.paragraph?.start ?? run.start + source.search(/\S/)
    if (run.isCode || run.spelling !== format || (format === 'markdown' && !run.paragraph)) continue
    if (run.paragraph && isLikeDefinition(text, run.paragraph)) continue
    const endsLine = runs[index + 1]?.parting !== 'nothing'
    const indent = indentAt(run.paragraph?.start ?? blockStart ?? run.start)
    let open: Paragraph = {
      start: Math.max(run.start, span.start),
      end: Math.min(run.end, span.end),
      indent,
      joints: [],
    }
    let done = 0
    for (const found of source.matchAll(/[ \t\r\n]+/g)) {
      const start = run.start + found.index
      space.lastIndex = start
      if (start < done || !space.test(text)) continue
      done = space.lastIndex
      const gap = { start, end: done }
      const isEdge = (start === run.start && run.parting !== 'nothing') || (done >= run.end && endsLine)
      const lineEnds = found[0].match(/\r\n?|\n/g)?.length ?? 0
      const isKept = isEdge || lineEnds > 1 || (lineEnds === 1 && keepsItsLine(text, gap)) || done >= span.end
      if (start < span.start) open.start = Math.max(open.start, done)
      else if (isKept) {
        paragraphs.push({ ...open, end: Math.min(start, open.end) })
        open = { ...open, start: done, joints: [] }
      } else if (lineEnds === 1 && isInside(gap, span)) open.joints.push(jointAt(text, start, done))
    }
    paragraphs.push(open)
  }
  return { paragraphs: paragraphs.filter(({ start, end }) => start < end), margin: 0, lineStarts: [] }
}

/** Broken after its first word, a paragraph such as `[note]: see below` would define a link. */
function isLikeDefinition(text: string, { start }: Span): boolean {
  return text[start] === '[' && /^\[[^\]]*\]:/.test(text.slice(start, start + 1000))
}

function keepsItsLine(text: string, { start, end }: Span): boolean {
  KEEPS_ITS_LINE.before.lastIndex = start
  KEEPS_ITS_LINE.after.lastIndex = end
  return KEEPS_ITS_LINE.before.test(text) || KEEPS_ITS_LINE.after.test(text)
}

/** Gives what goes before the later lines of a block. Blocks must be asked for in order. */
function indenter(text: string, isMarkdown: boolean): (blockStart: number) => string {
  let lineStart = 0
  let done = 0
  return (blockStart) => {
    for (; done < blockStart; done++) if (text[done] === '\n' || text[done] === '\r') lineStart = done + 1
    const lead = text.slice(lineStart, Math.min(blockStart, lineStart + 200))
    return isMarkdown ? lead.replace(/[^>\t]/g, ' ') : lead.slice(0, lead.length - lead.trimStart().length)
  }
}
