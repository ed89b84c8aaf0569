import { decodeHTML, decodeHTMLStrict } from 'entities/decode'
import { entityEnd, type Span } from '../../markup/entity-spans.ts'
import { lastAtOrBefore, MappedText } from '../../text/mapped-text.ts'
import { outlineOf, type Run } from './outline.ts'
import type { Passage } from './passage.ts'

/** Stands between two blocks. It is free for that, as every line end is read as LF. */
export const BLOCK_BREAK = '\r'
const UNKNOWN_VALUE = '\uFFFC'
const PARTINGS = { nothing: '', line: '\n', block: BLOCK_BREAK }

/** What is written otherwise than it is read. */
const SPELLED_OTHERWISE = {
  html: /&(?:#\d+|#x[\da-f]+|[a-z][a-z\d]{1,31});?|\r\n?/gi,
  markdown: /&#?\w{1,32};|\\[!-/:-@[-`{-~]|(?:\r\n?|\n)[ \t>]*/g,
  text: /\\&|&amp;|\r\n?/g,
  literal: /\r\n?/g,
}

/** The text that a reader sees of a passage, and the way from it back to the source. */
export class Reading extends MappedText {
  readonly passage: Passage
  readonly runs: readonly Run[]
  /** Where each run starts and ends in the text. */
  readonly #runStarts: number[] = []
  readonly #runEnds: number[] = []

  constructor(passage: Passage, runs: readonly Run[] = outlineOf(passage).runs) {
    super()
    this.passage = passage
    this.runs = runs
    let done = runs[0]?.start ?? 0
    for (const run of runs) {
      if (this.text) this.substitute(PARTINGS[run.parting], done, run.start)
      this.#runStarts.push(this.text.length)
      if (run.spelling === 'entity') this.substitute(UNKNOWN_VALUE, run.start, run.end)
      else this.#read(run, run.spelling)
      this.#runEnds.push(this.text.length)
      done = run.end
    }
  }

  /** The whole file as it is written, but for its line ends. */
  static ofSource(passage: Passage): Reading {
    const span = { start: 0, end: passage.text.length }
    return new Reading(passage, [
      { ...span, spelling: 'literal', isCode: false, parting: 'block', paragraph: undefined },
    ])
  }

  /** The run that holds all of a span of the text. Undefined when there is markup or an entity in the span. */
  runAround({ start, end }: Span): Run | undefined {
    const index = lastAtOrBefore(this.#runStarts, start)
    const run = this.runs[index]
    return run?.spelling !== 'entity' && end <= (this.#runEnds[index] ?? -1) ? run : undefined
  }

  sourceOf({ start, end }: Span): Span {
    if (start < end) return { start: this.startOf(start), end: this.endOf(end) }
    const at = this.startOf(start)
    return { start: at, end: at }
  }

  #read({ start, end }: Span, spelling: keyof typeof SPELLED_OTHERWISE): void {
    const source = this.passage.text.slice(start, end)
    let done = 0
    for (const { 0: typed, index } of source.matchAll(SPELLED_OTHERWISE[spelling])) {
      const read = this.#valueOf(typed, start + index, spelling)
      if (read === typed) continue
      // In `&copy2024`, only the start is a reference.
      const rest = spelling === 'html' ? trailingInCommon(typed, read) : 0
      this.copy(source.slice(done, index), start + done)
      done = index + typed.length - rest
      this.substitute(read.slice(0, read.length - rest), start + index, start + done)
    }
    this.copy(source.slice(done), start + done)
  }

  #valueOf(typed: string, at: number, spelling: Run['spelling']): string {
    if (typed[0] === '\r' || typed[0] === '\n') return '\n'
    if (spelling === 'html') return decodeHTML(typed)
    if (spelling === 'markdown') return typed[0] === '&' ? decodeHTMLStrict(typed) : typed.slice(1)
    const after = this.passage.text.slice(at + typed.length, at + 1024)
    return this.passage.withEntities && entityEnd(`&${after}`, 0) > 0 ? '&' : typed
  }
}

function trailingInCommon(typed: string, read: string): number {
  let count = 0
  while (count < read.length - 1 && typed.at(-1 - count) === read.at(-1 - count)) count++
  return count
}
