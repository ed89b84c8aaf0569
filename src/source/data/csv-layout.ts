import { type Row, rowsOf } from './csv-rows.ts'

/** How a table is laid out in its file. */
export interface Layout {
  delimiter: string
  /** Undefined when no row can be read. */
  header: Row | undefined
  /** A row above the header that could be a part of the table. */
  doubtful?: Row | undefined
}

// In a tie the first wins, since a comma is the likeliest to be mere text.
const DELIMITERS = ['\t', ';', ',']
// The text has been cleared of it, so it splits nothing.
const NO_DELIMITER = '\x1F'
const ROWS_SAMPLED = 200
const MOST_NOTES = 30
const FIGURE = /^[-+]?\d[\d.,:/ -]*$/

/** Finds the delimiter, unless the file has declared it, and the header under any title or notes. */
export function layoutOf(text: string, firstLine: number, declared: string | undefined): Layout {
  const sample = (delimiter: string) => ({
    delimiter,
    rows: rowsOf(text, delimiter, firstLine, ROWS_SAMPLED).rows,
  })
  const present = DELIMITERS.filter((delimiter) => text.includes(delimiter))
  const { delimiter, rows } = (declared ? [declared] : present.length > 0 ? present : [NO_DELIMITER])
    .map(sample)
    .reduce((best, other) => (fitOf(other.rows) > fitOf(best.rows) ? other : best))
  if (!declared && isOneColumn(rows)) {
    const lines = sample(NO_DELIMITER).rows
    // With one column, only the empty line under it tells a title from the header.
    const hasTitle =
      lines.length > 2 && followsGap(lines, 1) && !followsGap(lines, 2) && hasOnlyNames(lines[1] as Row)
    return {
      delimiter: NO_DELIMITER,
      header: lines[Number(hasTitle)],
      doubtful: hasTitle ? lines[0] : undefined,
    }
  }
  const at = headerIndex(rows)
  const isApart = at > 0 && followsGap(rows, at)
  // A spreadsheet pads a title to the width of the table.
  const isPlainTitle = (row: Row) => isRemark(row) || (row.filled === 1 && row.cells.length > 1)
  const doubtful = isApart ? undefined : rows.slice(0, at).find((row) => !isPlainTitle(row))
  return { delimiter, header: rows[at], doubtful }
}

function usualWidth(rows: Row[]): number {
  const counts = new Map<number, number>()
  for (const { cells } of rows)
    if (cells.length > 1) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1)
  return [...counts].reduce((best, other) => (other[1] > best[1] ? other : best), [1, 0])[0]
}

/** The right delimiter splits the most rows, into equal numbers of cells, and leaves no quotes over. */
function fitOf(rows: Row[]): number {
  const width = usualWidth(rows)
  const points = rows
    .filter(({ cells }) => cells.length > 1)
    .map(({ cells }) => 2 + Number(cells.length === width) - Number(cells.some((cell) => cell.includes('"'))))
  return points.reduce((sum, each) => sum + each, 0) - 1 / width
}

/** In a file of one column nothing needs quotes, so `Smith, Ann` and `1,50` may stand bare. */
function isOneColumn(rows: Row[]): boolean {
  if (rows[0]?.cells.length !== 1) return false
  const first = rows.findIndex(({ cells }) => cells.length > 1)
  if (first < 0) return true
  if (followsGap(rows, first)) return false
  const rest = rows.slice(first)
  const split = rest.filter(({ cells }) => cells.length > 1)
  return (
    split.length < 2 ||
    split.length * 2 <= rest.length ||
    (usualWidth(rows) === 2 && !hasOnlyNames(rest[0] as Row))
  )
}

function headerIndex(rows: Row[]): number {
  const width = usualWidth(rows)
  const fullest = Math.min(width, Math.max(...rows.map(({ filled }) => filled)))
  const top = rows.slice(0, MOST_NOTES)
  const isSparse = ({ filled }: Row) => filled * 2 <= fullest

  // Labels and their values, an empty row, and then the table.
  const full = top.findIndex((row) => row.filled >= fullest && hasOnlyNames(row))
  if (
    full > 0 &&
    followsGap(rows, full) &&
    top.slice(0, full).every((row) => row.filled <= 2 || isSparse(row))
  )
    return full

  const isNote = (row: Row) => (row.filled === 1 && fullest > 2) || (row.filled < fullest && isRemark(row))
  const dense = top.findIndex((row) => !isNote(row) && !isSparse(row))
  // A row of figures is data, so a sparse row above it is a header that lacks some names.
  if (dense >= 0 && hasOnlyNames(top[dense] as Row)) return dense
  return Math.max(
    0,
    top.findIndex((row) => !isNote(row)),
  )
}

function followsGap(rows: Row[], index: number): boolean {
  const { line, cells } = rows[index - 1] as Row
  return (rows[index] as Row).line > line + cells.join('').split('\n').length
}

function hasOnlyNames({ cells }: Row): boolean {
  return !cells.some((cell) => FIGURE.test(cell))
}

/** A comment, or a label such as `Exported:`. */
function isRemark({ cells }: Row): boolean {
  return /^#.|:$/.test(cells.find(Boolean) ?? '')
}
