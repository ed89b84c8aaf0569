import { error, Failure, type Place } from '../messages/message.ts'
import { didYouMean } from '../messages/suggest.ts'
import { escapeText } from '../text/escape.ts'
import { toParagraphs } from '../text/paragraphs.ts'
import { builtInTables, preprocessor, proseConverter, type Table, type Tables } from '../text/tables.ts'
import { unwrapLines } from '../text/unwrap.ts'

/** The steps of a text page, as functions of strings. */
export interface TextSteps {
  /** Joins hard-wrapped lines. */
  unwrap(text: string): string
  /** Escapes plain text, and names the Latin-1 characters that `convert` will not replace. */
  escape(text: string): string
  /** Applies the table to prose that is spelled as HTML. `isEscaped` says that `escape` made it. */
  convert(html: string, isEscaped: boolean): string
  paragraphs(html: string, unit?: 'block' | 'line'): string
}

/** A built-in table with the project's rows added, or a table of the project's own. */
export function tableNamed(name: string, tables: Tables = {}, place?: Place): Table {
  const names = Object.keys({ ...builtInTables, ...tables })
  if (names.includes(name)) return { ...builtInTables[name], ...tables[name] }
  const fix = didYouMean(name, names) ?? `The tables are ${names.join(', ')}.`
  throw new Failure(error('unknown-table', `There is no conversion table "${name}".`, fix, place))
}

/** The steps for the table of that name, or for none. `file` is blamed when there is no such table. */
export function textSteps(name: string | undefined, tables: Tables = {}, file?: string): TextSteps {
  const table = name === undefined ? {} : tableNamed(name, tables, file ? { file } : {})
  let escaped: ((text: string) => string) | undefined
  const converters = new Map<boolean, (html: string) => string>()
  const steps: TextSteps = {
    unwrap: unwrapLines,
    escape(text) {
      escaped ??= preprocessor(tables, table)
      return escaped(text)
    },
    convert(html, isEscaped) {
      const convert =
        converters.get(isEscaped) ?? proseConverter(table, isEscaped ? steps.escape : escapeText)
      converters.set(isEscaped, convert)
      return convert(html)
    },
    paragraphs: toParagraphs,
  }
  return steps
}
