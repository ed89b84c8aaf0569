import { tableNamed } from '../../config/text-steps.ts'
import { escapeText } from '../../text/escape.ts'
import { reverseTableEdits, tableEdits } from '../../text/table-edits.ts'
import { proseConverter } from '../../text/tables.ts'
import { isInside } from '../passage/passage.ts'
import { Reading } from '../passage/reading.ts'
import { type Rewrite, spell } from '../passage/rewrite.ts'
import { type Filter, soundEdits } from './filter.ts'

/** Replaces characters by a table, in prose only. */
export const convert: Filter = (job) => {
  const { passage, span, reverse } = job
  const table = tableNamed(job.table ?? 'default', job.tables)
  const asInBuild = proseConverter(table, escapeText)
  const reading = new Reading(passage)
  const rewrites = (reverse ? reverseTableEdits : tableEdits)(reading.text, table).flatMap(
    (shown): Rewrite[] => {
      const run = reading.runAround(shown)
      const source = reading.sourceOf(shown)
      if (!run || run.isCode || !isInside(source, span)) return []
      const typed = passage.text.slice(source.start, source.end)
      const text =
        run.spelling === 'html' && !reverse ? asInBuild(typed) : spell(shown.text, run, reading, shown.start)
      return text === typed ? [] : [{ edit: { ...source, text }, shown }]
    },
  )
  return soundEdits(job, reading, rewrites)
}
