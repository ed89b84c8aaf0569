import { lazy } from '../../system/lazy.ts'

const csv = lazy<typeof import('csv-parse/sync')>('csv-parse/sync')

export interface Row {
  /** Trimmed. */
  cells: string[]
  /** How many of them are not empty. */
  filled: number
  line: number
}

export interface Rows {
  /** Without the empty ones. */
  rows: Row[]
  /** The line of the row in which a quote is left open. No row from there on is given. */
  openQuote?: number
}

/** Splits text that starts at `firstLine` into rows, or into the first `most` of them. */
export function rowsOf(text: string, delimiter: string, firstLine: number, most?: number): Rows {
  const padded = split(text, delimiter, firstLine, most, true)
  // Where padding may follow a closing quote, the parser refuses text there, as in `"Big" sale`.
  return padded.openQuote ? split(text, delimiter, firstLine, most, false) : padded
}

function split(
  text: string,
  delimiter: string,
  firstLine: number,
  most: number | undefined,
  rtrim: boolean,
): Rows {
  const rows: Row[] = []
  let line = firstLine
  let openQuote: number | undefined
  const take = (typed: string[]) => {
    const broken = typed.filter((cell) => cell.includes('\n'))
    // A quote that another cell's quote has closed is handed back as text, with the lines between them.
    if (broken.some((cell) => cell[0] === '"' && !text.includes(`"${cell.replaceAll('"', '""')}"`)))
      openQuote ??= line
    const cells = typed.map((cell) => cell.trim())
    const filled = cells.filter(Boolean).length
    if (filled > 0 && !openQuote) rows.push({ cells, filled, line })
    line += broken.join('').split('\n').length
    return null
  }
  try {
    csv().parse(text, {
      delimiter,
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: true,
      ltrim: true,
      rtrim,
      on_record: take,
      ...(most ? { to: most } : {}),
    })
  } catch (thrown) {
    if (!(thrown instanceof csv().CsvError)) throw thrown
    openQuote ??= line
  }
  return openQuote ? { rows, openQuote } : { rows }
}
