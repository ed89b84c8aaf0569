import { decodeHTML } from 'entities/decode'
import { tableNamed, textSteps } from '../../config/text-steps.ts'
import { parsePlainText } from '../../markup/plain-text.ts'
import { tidy } from '../../source/read-source.ts'
import { applyEdits } from '../../text/edits.ts'
import { escapeRegExp } from '../../text/escape.ts'
import { blocksOf } from '../../text/paragraphs.ts'
import { reverseTableEdits } from '../../text/table-edits.ts'
import { tokensOf } from '../passage/passage.ts'
import { escapeEntities } from '../passage/rewrite.ts'
import { type Filter, type Job, replaceAll } from './filter.ts'
import { Held } from './held.ts'

/** The four steps of a text page. Whatever the file's format, the part to change is taken as plain text. */
export const preprocess: Filter = (job) => {
  const table = job.convert === false ? undefined : (job.table ?? 'default')
  return replaceAll(job, (job.reverse ? toPlainText : toHtml)(job, table))
}

function toHtml({ passage, span, tables }: Job, table: string | undefined): string {
  const steps = textSteps(table, tables)
  const text = tidy(passage.text.slice(span.start, span.end), 'text')
  const held = new Held()
  const pieces = parsePlainText({ ...passage, text }, 0, passage.withEntities).map((node) =>
    node.type === 'entity' ? held.hold(node.typed) : steps.convert(steps.escape(node.value), true),
  )
  return held.restore(steps.paragraphs(pieces.join('')))
}

function toPlainText({ passage, span, tables }: Job, name: string | undefined): string {
  const table = name === undefined ? undefined : tableNamed(name, tables)
  const rows = new Map(Object.entries(tableNamed('preprocess', tables)).map(([from, to]) => [to, from]))
  const spellings = [...rows.keys()].filter(Boolean).sort((a, b) => b.length - a.length)
  const spelled = new RegExp([...spellings.map(escapeRegExp), '&#?\\w{1,32};'].join('|'), 'g')
  const held = new Held()
  let followsBreak = false
  const pieces = tokensOf(passage, span).map(({ node }) => {
    const name = node.type === 'startTag' || node.type === 'endTag' ? node.name : undefined
    const value = followsBreak ? node.value.replace(/^[ \t]*(?:\r\n?|\n)/, '') : node.value
    followsBreak = name === 'br'
    if (name === 'p' || name === 'br') return name === 'p' ? '\n\n' : '\n'
    return node.type === 'raw' ? held.pass(value) : held.hold(value)
  })
  // References are decoded last, so that a no-break space at the end of a line is not trimmed.
  const blocks = blocksOf(pieces.join('')).map((lines) => lines.join('\n'))
  const text = blocks.join('\n\n').replace(spelled, (found) => rows.get(found) ?? decodeHTML(found))
  const plain = table ? applyEdits(text, reverseTableEdits(text, table)) : text
  return held.restore(passage.withEntities ? plain.split('\0').map(escapeEntities).join('\0') : plain)
}
