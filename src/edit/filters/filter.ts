import type { MarkdownOptions } from '../../config/settings.ts'
import type { Span } from '../../markup/entity-spans.ts'
import type { Format } from '../../markup/origin.ts'
import { type Message, placeOf, warning } from '../../messages/message.ts'
import { applyEdits, type Edit, lineEndOf, narrowEdit, withLineEnds } from '../../text/edits.ts'
import type { Tables } from '../../text/tables.ts'
import { type Lines, type Passage, passageOf, spanOfLines } from '../passage/passage.ts'
import type { Reading } from '../passage/reading.ts'
import { checkRewrites, type Rewrite } from '../passage/rewrite.ts'

export interface FilterOptions {
  markdown?: MarkdownOptions | undefined
  lines?: Lines | undefined
  reverse?: boolean | undefined
  convert?: boolean | undefined
  table?: string | undefined
  tables?: Tables | undefined
  left?: number | undefined
  right?: number | undefined
}

export interface Job extends FilterOptions {
  passage: Passage
  /** The part that may change. */
  span: Span
  messages: Message[]
}

export type Filter = (job: Job) => Edit[]

export function runFilter(
  filter: Filter,
  { text, format, file }: { text: string; format: Format; file: string },
  options: FilterOptions,
): { edits: Edit[]; messages: Message[] } {
  const passage = passageOf(text, format, file, options.markdown)
  const messages: Message[] = []
  const span = spanOfLines(text, options.lines, passage.start)
  return { edits: filter({ ...options, passage, span, messages }), messages }
}

/** The edited text, in which new lines end as the old ones do. */
export function filteredText(text: string, edits: readonly Edit[]): string {
  const lineEnd = lineEndOf(text)
  return applyEdits(
    text,
    edits.map((edit) => ({ ...edit, text: withLineEnds(edit.text, lineEnd) })),
  )
}

/** Puts new text in place of the whole span, which keeps its final line end. */
export function replaceAll({ passage, span }: Job, replacement: string): Edit[] {
  const before = passage.text.slice(span.start, span.end)
  const ending = replacement && /[\r\n]/.test(before.slice(-1)) ? '\n' : ''
  return narrowEdit(span.start, before, withLineEnds(replacement + ending, lineEndOf(passage.text)))
}

/** The edits that leave the markup whole. Each of the others is reported. */
export function soundEdits({ passage, messages }: Job, reading: Reading, rewrites: Rewrite[]): Edit[] {
  const { sound, unsound } = checkRewrites(reading, rewrites)
  for (const { edit } of unsound) {
    const place = placeOf(passage.file, passage.text, edit.start, edit.end - edit.start)
    const message = 'This was left, as changing it would change the markup around it.'
    messages.push(warning('straddling-match', message, 'Edit it by hand.', place))
  }
  return sound.map(({ edit }) => edit)
}
