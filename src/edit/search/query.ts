import { decodeHTML } from 'entities/decode'
import type { Span } from '../../markup/entity-spans.ts'
import { error, Refusal, reasonOf } from '../../messages/message.ts'
import { withLineEnds } from '../../text/edits.ts'
import { escapeRegExp } from '../../text/escape.ts'
import type { MappedText } from '../../text/mapped-text.ts'
import { isWordBoundary, UNSPACED } from '../../text/scripts.ts'
import type { Passage } from '../passage/passage.ts'
import { BLOCK_BREAK, Reading } from '../passage/reading.ts'
import { Folder } from './fold.ts'
import { type Mode, modes } from './modes.ts'

export interface QueryOptions {
  mode: Mode
  ignoreCase: boolean
  ignoreAccents: boolean
  /** Search the file as it is written. */
  source?: boolean | undefined
  regex?: boolean | undefined
}

/** A span of a reading's text. */
export interface Match extends Span {
  /** It takes only part of a character, such as one s of ß. */
  isPartial: boolean
  /** A regular expression's groups, by number and by name. */
  groups?: Map<string, Span | undefined>
}

// What stands for one typed space. In plain text, a blank line is what ends a block.
const SPACE = `[^\\S${BLOCK_BREAK}]+`
const SPACE_IN_PARAGRAPH = '(?=\\s)[^\\S\\n]*(?:\\n[^\\S\\n]*)?'
const UNSPACED_SEAM = new RegExp(`(?<=${UNSPACED})(?=${UNSPACED})`, 'gu')
const LONGEST_PROBE = 24

/** What to look for. One serves for any number of files. */
export class Query {
  readonly #options: QueryOptions
  readonly #folder: Folder
  readonly #terms: string[]
  readonly #patterns = new Map<string, RegExp[]>()
  /** For each word that a matching file must have: the word, and the two halves of it when markup splits it. */
  readonly #probes: [word: string, head: RegExp, tail: RegExp][]

  constructor(text: string, options: QueryOptions) {
    const { mode, regex, ignoreCase, ignoreAccents, source } = options
    if (!modes.includes(mode))
      throw refusal(`There is no mode "${mode}".`, `The modes are ${modes.join(', ')}.`)
    const ignoreInvisible = !source && !/[\xAD\u200B\u2060\uFEFF]/.test(text) && !regex
    this.#options = options
    // Lower case would turn \W into \w, so a regular expression ignores case by its flag.
    this.#folder = new Folder({ ignoreCase: ignoreCase && !regex, ignoreAccents, ignoreInvisible })
    const folded = this.#folder.fold(withLineEnds(text, '\n'))
    const terms = mode === 'string' || mode === 'whole' ? [folded] : folded.split(/\s+/)
    this.#terms = [...new Set(terms.filter(Boolean))]
    if (this.#terms.length === 0)
      throw refusal('There is nothing to look for.', 'Give some text, in quotes if it has spaces.')
    const words = regex ? [] : (folded.replace(UNSPACED_SEAM, ' ').match(/[\p{L}\p{N}]+/gu) ?? [])
    this.#probes = [...new Set(words)].slice(0, LONGEST_PROBE).map(probeFor)
    this.#patternsFor('')
  }

  /** False for a file that cannot match, which then need not be parsed. */
  mayMatch(source: string): boolean {
    if (this.#probes.length === 0) return true
    const folded = this.#folder.fold(source.includes('&') ? `${source} ${decodeHTML(source)}` : source)
    return this.#probes.every(
      ([word, head, tail]) => folded.includes(word) || (head.test(folded) && tail.test(folded)),
    )
  }

  /** The matches in order, none overlapping; none at all unless every term is there. */
  search(
    passage: Passage,
    asSource: boolean = Boolean(this.#options.source),
  ): { reading: Reading; matches: Match[] } {
    const reading = asSource ? Reading.ofSource(passage) : new Reading(passage)
    const folded = this.#folder.map(reading.text)
    const space = asSource ? '' : passage.format === 'text' ? SPACE_IN_PARAGRAPH : SPACE
    const byTerm = this.#patternsFor(space).map((pattern) => this.#matchesOf(pattern, folded))
    if (byTerm.some((found) => found.length === 0)) return { reading, matches: [] }
    return { reading, matches: byTerm.length > 1 ? merged(byTerm.flat(), reading.text) : byTerm.flat() }
  }

  #matchesOf(pattern: RegExp, folded: MappedText): Match[] {
    const { mode } = this.#options
    const { text } = folded
    const unfolded = ([start, end]: [number, number]): Span => {
      const from = folded.startOf(start)
      return { start: from, end: start < end ? folded.endOf(end) : from }
    }
    const matches: Match[] = []
    pattern.lastIndex = 0
    for (let found = pattern.exec(text); found; found = pattern.exec(text)) {
      const start = found.index
      const end = start + found[0].length
      const startsWell = mode === 'chars' || mode === 'string' || isWordBoundary(text, start)
      const isWanted = startsWell && ((mode !== 'words' && mode !== 'whole') || isWordBoundary(text, end))
      if (!isWanted || start === end)
        pattern.lastIndex = start + ((text.codePointAt(start) ?? 0) > 0xffff ? 2 : 1)
      if (!isWanted) continue
      const match: Match = {
        ...unfolded([start, end]),
        isPartial: folded.splits(start) || folded.splits(end),
      }
      if (found.indices) {
        const groups = [...found.indices.entries(), ...Object.entries(found.indices.groups ?? {})]
        match.groups = new Map(groups.map(([key, span]) => [String(key), span && unfolded(span)]))
      }
      matches.push(match)
    }
    return matches
  }

  #patternsFor(space: string): RegExp[] {
    const { regex, ignoreCase } = this.#options
    const patterns =
      this.#patterns.get(space) ??
      this.#terms.map((term) => (regex ? compile(term, ignoreCase) : phrase(term, space)))
    this.#patterns.set(space, patterns)
    return patterns
  }
}

function refusal(message: string, fix: string): Refusal {
  return new Refusal(error('bad-argument', message, fix))
}

/** Only one space between two words is loose, so that spacing itself can be looked for. */
function phrase(term: string, space: string): RegExp {
  const exact = escapeRegExp(term)
  if (!space) return new RegExp(exact, 'g')
  return new RegExp(
    exact.replace(/(?<=\S) (?=\S)/g, () => space).replace(UNSPACED_SEAM, '(?:\\n[ \\t]*)?'),
    'g',
  )
}

function compile(pattern: string, ignoreCase: boolean): RegExp {
  const flags = ignoreCase ? 'dgim' : 'dgm'
  try {
    return new RegExp(pattern, `${flags}u`)
  } catch (thrown) {
    // Unicode mode refuses the needless escapes that people carry over from sed, such as \- and \".
    const relaxed = pattern.replace(/\\(.)/gs, (whole, escaped: string) =>
      /[ !"#%&',:;<=>@_`~-]/.test(escaped) ? `\\x${escaped.charCodeAt(0).toString(16)}` : whole,
    )
    if (relaxed !== pattern) return compile(relaxed, ignoreCase)
    const reason = reasonOf(thrown).split(': ').at(-1)
    throw refusal(
      `/${pattern}/ is not a regular expression: ${reason}.`,
      'Put \\ before a sign that stands for itself.',
    )
  }
}

function probeFor(whole: string): [string, RegExp, RegExp] {
  const letters = [...whole].slice(0, LONGEST_PROBE)
  const cuts = letters.slice(1).map((_, index) => index + 1)
  const heads = cuts.map((cut) => letters.slice(0, cut).join('')).join('|') || '(?!)'
  const tails = cuts.map((cut) => letters.slice(cut).join('')).join('|') || '(?!)'
  // The sign comes first in both, as it is rarer than any letter.
  return [
    letters.join(''),
    new RegExp(`[<*_~\`[\\]](?<=(?:${heads}).)`),
    new RegExp(`[>*_~\`[\\])](?:${tails})`),
  ]
}

/** Terms that overlap, or stand side by side, make one match. */
function merged(matches: Match[], text: string): Match[] {
  const result: Match[] = []
  for (const match of matches.sort((a, b) => a.start - b.start)) {
    const last = result.at(-1)
    if (last && (match.start <= last.end || (match.start === last.end + 1 && text[last.end] === ' ')))
      last.end = Math.max(last.end, match.end)
    else result.push(match)
  }
  return result
}
