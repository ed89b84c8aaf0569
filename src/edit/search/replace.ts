import type { Span } from '../../markup/entity-spans.ts'
import { type Message, note, placeOf, warning } from '../../messages/message.ts'
import type { Edit } from '../../text/edits.ts'
import { lastAtOrBefore } from '../../text/mapped-text.ts'
import { decodedSpans, outlineOf, type Run } from '../passage/outline.ts'
import { isInside, type Passage, spanOfLines } from '../passage/passage.ts'
import type { Reading } from '../passage/reading.ts'
import { checkRewrites, type Rewrite, spell } from '../passage/rewrite.ts'
import { type Match, Query } from './query.ts'

export interface ReplaceOptions {
  /** `string` (the default) takes the text anywhere, and `whole` only as complete words. */
  mode?: 'string' | 'whole'
  ignoreCase?: boolean
  ignoreAccents?: boolean
  /** Match and write the source as it is: nothing is escaped, and markup is not protected. */
  source?: boolean
  /** Take a regular expression, whose groups the replacement may name: `$1`, `$<name>`, `$&`. */
  regex?: boolean
  /** The first and last line that may change, counted from 1. */
  lines?: readonly [first: number, last: number]
}

const GROUP = /\$(?:(\$)|(&)|(\d\d?)|<([^<>]+)>)/g

/** @internal */
export class Replacer {
  readonly query: Query
  readonly #replacement: string
  readonly #options: ReplaceOptions
  #hasNotedGroups = false

  constructor(text: string, replacement: string, options: ReplaceOptions) {
    const { mode = 'string', ignoreCase = false, ignoreAccents = false, source, regex } = options
    this.query = new Query(text, { mode, ignoreCase, ignoreAccents, source, regex })
    this.#replacement = replacement
    this.#options = options
  }

  /** The edits, and a warning for each match that must be left. */
  plan(
    passage: Passage,
    asSource: boolean = Boolean(this.#options.source),
  ): { edits: Edit[]; messages: Message[] } {
    const { reading, matches } = this.query.search(passage, asSource)
    const span = spanOfLines(passage.text, this.#options.lines)
    const rewrites: Rewrite[] = []
    const left: [Span, message: string, fix?: string][] = []
    const takesReferences = asSource ? referenceSpots(passage) : undefined
    for (const match of matches) {
      const source = reading.sourceOf(match)
      if (match.isPartial || reading.splits(match.start) || reading.splits(match.end)) continue
      if (!isInside(source, span)) {
        if (source.start < span.end && source.end > span.start)
          left.push([
            source,
            'This match lies partly outside --lines, and was left.',
            'Take in all its lines.',
          ])
        continue
      }
      const run = reading.runAround(match)
      if (!run) {
        left.push([source, 'This match straddles markup, and was left.'])
        continue
      }
      const { written, shown } = this.#fill(match, run, reading)
      if (written === passage.text.slice(source.start, source.end)) continue
      const isLiteral = takesReferences
        ? /[^\0-\x7F]/.test(written) && !takesReferences(source)
        : run.spelling === 'literal'
      rewrites.push({
        edit: { ...source, text: written, isLiteral },
        shown: { start: match.start, end: match.end, text: shown },
      })
    }

    const { sound, unsound } = asSource ? { sound: rewrites, unsound: [] } : checkRewrites(reading, rewrites)
    for (const { edit } of unsound)
      left.push([edit, 'This match was left, as its replacement would change the markup around it.'])
    const messages = left
      .sort(([a], [b]) => a.start - b.start)
      .map(([{ start, end }, message, fix]) =>
        warning(
          'straddling-match',
          message,
          fix ?? 'Edit it by hand, or use --source.',
          placeOf(passage.file, passage.text, start, end - start),
        ),
      )
    if (matches[0]?.groups) messages.unshift(...this.#notesOnGroups(matches[0].groups))
    return { edits: sound.map(({ edit }) => edit), messages }
  }

  /** Once for all files: what looks like a group in the replacement, but is written as it stands. */
  #notesOnGroups(groups: NonNullable<Match['groups']>): Message[] {
    if (this.#hasNotedGroups) return []
    this.#hasNotedGroups = true
    const lookalikes = this.#replacement.matchAll(/\$\$|\$0?(\d)|\$<([^<>]+)>|\\\d|\$\{\w+\}/g)
    return Array.from(lookalikes)
      .filter(([typed, digit, name]) => typed !== '$$' && !groups.has(digit ?? name ?? ''))
      .map(([typed]) =>
        note(
          'ignored-value',
          `${typed} names no group of the expression, and is written as it stands.`,
          'A group is $1 or $<name>, and a dollar sign is $$.',
        ),
      )
  }

  /** The replacement, as source and as a reader will see it. A group keeps its own spelling. */
  #fill(match: Match, run: Run, reading: Reading): { written: string; shown: string } {
    const filled = { written: '', shown: '' }
    const addText = (text: string) => {
      filled.written += spell(text, run, reading, filled.shown ? undefined : match.start)
      filled.shown += text
    }
    const { groups } = match
    let pending = ''
    let done = 0
    for (const found of groups ? this.#replacement.matchAll(GROUP) : []) {
      const [typed, dollar, whole, digits = '', name] = found
      // As in JavaScript, $10 is group 1 and a zero when there are not ten groups.
      const number = groups?.has(String(Number(digits))) ? digits : digits.slice(0, 1)
      const key = whole ? '0' : (name ?? (number && String(Number(number))))
      if (!dollar && !groups?.has(key)) continue
      pending += this.#replacement.slice(done, found.index) + (dollar ?? '')
      done = found.index + (digits ? 1 + number.length : typed.length)
      const group = groups?.get(key)
      if (!group) continue
      const { start, end } = reading.sourceOf(group)
      addText(pending)
      pending = ''
      filled.written += reading.passage.text.slice(start, end)
      filled.shown += reading.text.slice(group.start, group.end)
    }
    addText(pending + this.#replacement.slice(done))
    return filled
  }
}

/** Tells whether a reference would be decoded at a place. The passage is parsed only if that is asked. */
function referenceSpots(passage: Passage): (place: Span) => boolean {
  let spans: Span[] | undefined
  let starts: number[] | undefined
  return ({ start }) => {
    spans ??= decodedSpans(outlineOf(passage))
    starts ??= spans.map((span) => span.start)
    const around = spans[lastAtOrBefore(starts, start)]
    // A match that starts at a tag most likely puts its text between tags.
    return (
      (around !== undefined && start <= around.end) || (start >= passage.start && passage.text[start] === '<')
    )
  }
}
