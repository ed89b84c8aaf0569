import { findEntities } from '../../markup/entity-spans.ts'
import { replaceSpans } from '../../markup/placeholders.ts'
import { applyEdits, type Edit } from '../../text/edits.ts'
import { escapeText } from '../../text/escape.ts'
import { escapeMarkdown } from '../../text/escape-markdown.ts'
import type { Run } from './outline.ts'
import type { Passage } from './passage.ts'
import { BLOCK_BREAK, Reading } from './reading.ts'

/** An edit of the source, and what it should do to the text that a reader sees. */
export interface Rewrite {
  edit: Edit
  /** Undefined when that text should stay the same. */
  shown?: Edit
}

// Each fault costs another parse. This many characters are parsed before the rest is given up.
const PARSING_BUDGET = 8_000_000
const FEWEST_TRIES = 4

/** Plain text as it must be written in a run, to stay text. `index` is its place in the reading, if it starts an edit. */
export function spell(text: string, { spelling }: Run, reading: Reading, index: number | undefined): string {
  if (spelling === 'html') return escapeText(text)
  if (spelling === 'markdown')
    return escapeMarkdown(
      text,
      index !== undefined && `\n${BLOCK_BREAK}`.includes(reading.text.charAt(index - 1)),
    )
  return spelling === 'text' && reading.passage.withEntities ? escapeEntities(text) : text
}

/** Keeps what looks like an entity as text in a text page. */
export function escapeEntities(text: string): string {
  return replaceSpans(text, findEntities(text), ({ start, end }) => `\\${text.slice(start, end)}`)
}

/**
 * Parts the rewrites that do what they should from those that would make or break markup, such as a space
 * put just inside `**`. Markdown has too many such cases to foresee, so the result is parsed and compared.
 */
export function checkRewrites<T extends Rewrite>(
  reading: Reading,
  rewrites: readonly T[],
): { sound: T[]; unsound: T[] } {
  const { passage } = reading
  const sound = [...rewrites]
  const unsound: T[] = []
  for (let tries = Math.max(FEWEST_TRIES, PARSING_BUDGET / passage.text.length); sound.length > 0; tries--) {
    if (tries <= 0) return { sound: [], unsound: [...rewrites] }
    const shown = sound.flatMap((rewrite) => rewrite.shown ?? [])
    const edited: Passage = {
      ...passage,
      text: applyEdits(
        passage.text,
        sound.map(({ edit }) => edit),
      ),
    }
    const fault = firstDifference(applyEdits(reading.text, shown), new Reading(edited).text)
    if (fault < 0) break
    unsound.push(...sound.splice(nearest(sound, reading.startOf(beforeEdits(fault, shown))), 1))
  }
  return { sound, unsound: unsound.sort((a, b) => a.edit.start - b.edit.start) }
}

/** Where in `expected` the texts first differ, white space aside; -1 if nowhere. */
function firstDifference(expected: string, actual: string): number {
  if (expected === actual) return -1
  for (let here = 0, there = 0; here < expected.length || there < actual.length; ) {
    if (expected[here] === actual[there]) {
      here++
      there++
    } else if (/\s/.test(expected.charAt(here))) here++
    else if (/\s/.test(actual.charAt(there))) there++
    else return here
  }
  return -1
}

function beforeEdits(index: number, edits: readonly Edit[]): number {
  let shift = 0
  for (const { start, end, text } of edits) {
    if (index <= start + shift + text.length) return Math.min(start, index - shift)
    shift += text.length - (end - start)
  }
  return index - shift
}

function nearest(rewrites: readonly Rewrite[], offset: number): number {
  const distances = rewrites.map(({ edit }) => Math.max(edit.start - offset, offset - edit.end + 1, 0))
  return distances.indexOf(distances.reduce((least, distance) => Math.min(least, distance)))
}
