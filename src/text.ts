import { clean as cleanFilter } from './edit/filters/clean.ts'
import { convert as convertFilter } from './edit/filters/convert.ts'
import { encode as encodeFilter } from './edit/filters/encode.ts'
import { type Filter, type FilterOptions, filteredText, runFilter } from './edit/filters/filter.ts'
import { paragraphs as paragraphsFilter } from './edit/filters/paragraphs.ts'
import { preprocess as preprocessFilter } from './edit/filters/preprocess.ts'
import { strip as stripFilter } from './edit/filters/strip.ts'
import { unwrap as unwrapFilter } from './edit/filters/unwrap.ts'
import { wrap as wrapFilter } from './edit/filters/wrap.ts'
import { passageOf } from './edit/passage/passage.ts'
import { type FindOptions, findQuery, type Hit, hitsIn } from './edit/search/find.ts'
import { type ReplaceOptions, Replacer } from './edit/search/replace.ts'

interface FormatOption {
  /** How the text is written. Default: `text`, but `html` for `strip` and `clean`. */
  as?: 'html' | 'markdown' | 'text'
}

interface TextOptions extends FormatOption {
  /** The first and last line that may change, counted from 1. */
  lines?: readonly [first: number, last: number]
}

interface ReversibleOptions extends TextOptions {
  reverse?: boolean
}

interface TableOptions extends ReversibleOptions {
  /** The conversion table's name. Default: `default`. */
  table?: string
  /** Rows to add to a table, or new tables, as in the config. */
  tables?: Record<string, Record<string, string>>
}

const UNNAMED = 'text'

function run(
  filter: Filter,
  text: string,
  options: FilterOptions & FormatOption,
  usual: 'text' | 'html' = 'text',
): string {
  return filteredText(
    text,
    runFilter(filter, { text, format: options.as ?? usual, file: UNNAMED }, options).edits,
  )
}

/** Plain text to HTML, by the four steps of a text page. `convert: false` leaves out the table. */
export function preprocess(text: string, options: TableOptions & { convert?: boolean } = {}): string {
  return run(preprocessFilter, text, options)
}

/** Replaces characters by a table, in prose only. */
export function convert(text: string, options: TableOptions = {}): string {
  return run(convertFilter, text, options)
}

/** Non-ASCII characters to references. */
export function encode(text: string, options: ReversibleOptions = {}): string {
  return run(encodeFilter, text, options)
}

/** Blocks between blank lines to `<p>`, and single line ends to `<br>`. It escapes nothing. */
export function paragraphs(text: string, options: TextOptions = {}): string {
  return run(paragraphsFilter, text, options)
}

/** Joins hard-wrapped lines. */
export function unwrap(text: string, options: TextOptions = {}): string {
  return run(unwrapFilter, text, options)
}

/** Fills paragraphs between the columns `left` (default: 0) and `right` (default: 72). */
export function wrap(text: string, options: TextOptions & { left?: number; right?: number } = {}): string {
  return run(wrapFilter, text, options)
}

/** Removes HTML and decodes references. */
export function strip(html: string, options: TextOptions = {}): string {
  return run(stripFilter, html, options, 'html')
}

/** Resets pasted HTML to the default style. It is no sanitiser: scripts stay. */
export function clean(html: string, options: TextOptions = {}): string {
  return run(cleanFilter, html, options, 'html')
}

/** Where a reader would see `query` in the text. */
export function find(text: string, query: string, options: FindOptions & FormatOption = {}): Hit[] {
  return hitsIn(passageOf(text, options.as ?? 'text', UNNAMED), findQuery(query, options))
}

/** Replaces what a reader sees. A match that cannot be replaced without harm to the markup is left. */
export function replace(
  text: string,
  query: string,
  replacement: string,
  options: ReplaceOptions & FormatOption = {},
): string {
  const { edits } = new Replacer(query, replacement, options).plan(
    passageOf(text, options.as ?? 'text', UNNAMED),
  )
  return filteredText(text, edits)
}
