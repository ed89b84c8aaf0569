import { decodeHTML } from 'entities/decode'
import { applyEdits } from '../../text/edits.ts'
import { escapeRegExp } from '../../text/escape.ts'
import { blocksOf, toParagraphs } from '../../text/paragraphs.ts'
import { reverseTableEdits } from '../../text/table-edits.ts'
import { preprocessor, proseConverter, type Table, tableNamed } from '../../text/tables.ts'
import { tidy } from '../document.ts'
import { tokensOf } from '../passage.ts'
import { parsePlainText } from '../plain-text.ts'
import { escapeEntities } from '../rewrite.ts'
import { type Filter, type Job, replaceAll } from './filter.ts'
import { Held } from './held.ts'

/** The four steps of a text page. Whatever the file's format, the part to change is taken as plain text. */
export const preprocess: Filter = (job) => {
  const table = job.convert === false ? undefined : tableNamed(job.table ?? 'default', job.tables)
  return replaceAll(job, (job.reverse ? toPlainText : toHtml)(job, table))
}

function toHtml({ passage, span, tables = {} }: Job, table: Table | undefined): string {
  const escaped = preprocessor(tables, table)
  const converted = table ? proseConverter(table, escaped) : (html: string) => html
  const text = tidy(passage.text.slice(span.start, span.end), 'text')
  const held = new Held()
  const pieces = parsePlainText({ ...passage, text }, 0, passage.withEntities).map((node) =>
    node.type === 'entity' ? held.hold(node.typed) : converted(escaped(node.value)),
  )
  return held.restore(toParagraphs(pieces.join('')))
}

function toPlainText({ passage, span, tables }: Job, table: Table | undefined): string {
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
