import { encodeNonAsciiHTML } from 'entities'
import { decodeHTMLStrict } from 'entities/decode'
import { isBackslashed } from '../../markup/entity-spans.ts'
import type { Edit } from '../../text/edits.ts'
import { hasReference, referenceFor } from '../../text/references.ts'
import { decodedSpans, outlineOf } from '../passage/outline.ts'
import { isInside } from '../passage/passage.ts'
import { Reading } from '../passage/reading.ts'
import { type Filter, soundEdits } from './filter.ts'

const NON_ASCII = /[^\0-\x7F]/gu
const REFERENCE = /&#?\w{1,32};/g
// Control characters stay references too: a line end or a NUL would not mean the same when written out.
const MARKUP = { html: /[<>&"'\p{Cc}\uFFFD]/u, markdown: /[ -/:-@[-`{-~\p{Cc}\uFFFD]/u }

/** Non-ASCII characters to references, or back, wherever a reference is decoded. */
export const encode: Filter = (job) => {
  const { passage, span, reverse } = job
  const { text, format } = passage
  const outline = outlineOf(passage)
  const markup = MARKUP[format === 'markdown' ? format : 'html']
  const respell = (typed: string, at: number) => {
    if (!reverse) return hasReference(typed) ? bestReference(typed) : typed
    const decoded = decodeHTMLStrict(typed)
    return markup.test(decoded) || (format === 'markdown' && isBackslashed(text, at)) ? typed : decoded
  }
  const edits: Edit[] = []
  for (const { start, end } of decodedSpans(outline)) {
    for (const { 0: typed, index } of text.slice(start, end).matchAll(reverse ? REFERENCE : NON_ASCII)) {
      const edit = {
        start: start + index,
        end: start + index + typed.length,
        text: respell(typed, start + index),
      }
      if (edit.text !== typed && isInside(edit, span)) edits.push(edit)
    }
  }
  if (format === 'text') return edits
  return soundEdits(
    job,
    new Reading(passage, outline.runs),
    edits.map((edit) => ({ edit })),
  )
}

/** HTML 4's name, else HTML 5's, else the number. */
function bestReference(character: string): string {
  const classic = referenceFor(character)
  const modern = classic[1] === '#' ? encodeNonAsciiHTML(character) : classic
  return modern[1] === '#' ? classic : modern
}
