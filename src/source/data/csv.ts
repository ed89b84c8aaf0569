import {
  error,
  Failure,
  type Message,
  note,
  offsetAt,
  type Place,
  placeOf,
  warning,
} from '../../messages/message.ts'
import { layoutOf } from './csv-layout.ts'
import { type Row, rowsOf } from './csv-rows.ts'
import type { DataFile } from './data-file.ts'
import { orderedMap } from './key-order.ts'

type PlaceOfLine = (line: number) => Place

const DECLARATION = /^"?sep=([^\n"])"?[,;\t ]*(?:\n|$)/i

/** A list of rows by their header. The text's lines end in LF. */
export function readCsv(text: string, file: string): DataFile {
  const at: PlaceOfLine = (line) => placeOf(file, text, offsetAt(text, line, 1), text.length)
  const [declaration = '', declared] = DECLARATION.exec(text) ?? []
  const firstLine = declaration ? 2 : 1
  const layout = layoutOf(text.slice(declaration.length), firstLine, declared)
  const start = layout.header?.line ?? firstLine
  const { rows: all, openQuote } = rowsOf(text.slice(offsetAt(text, start, 1)), layout.delimiter, start)
  if (openQuote) {
    const fix =
      'Close it. A cell that has a quote in its text goes in quotes, with that one doubled: """Big"" sale".'
    throw new Failure(error('bad-data', 'A quote in this row is never closed.', fix, at(openQuote)))
  }
  const [header, ...rows] = all
  if (!header) return { value: [], messages: [], placeOf: () => ({ file }) }

  const columns = [...new Map(header.cells.flatMap((name, index) => (name ? [[oneLine(name), index]] : [])))]
  const mapOf = columns.some(([name]) => /^\d+$/.test(name)) ? orderedMap : Object.fromEntries
  const messages = [...headerFaults(header, rows, at), ...rowFaults(header, rows, at)]
  if (layout.doubtful) {
    const message = `This line was taken for a title, and line ${header.line} for the header.`
    const fix =
      layout.header?.cells.length === 1
        ? 'Remove a title, or the empty line under a header.'
        : 'Put an empty line under a title. If it is the header, name every column, and quote cells that have the separator in them.'
    messages.unshift(note('ignored-value', message, fix, at(layout.doubtful.line)))
  }
  return {
    value: rows.map(({ cells }) =>
      mapOf(columns.map(([name, index]) => [name, typedValue(cells[index] ?? '')])),
    ),
    messages,
    placeOf: ([index]) => at((rows[Number(index)] ?? header).line),
  }
}

function oneLine(name: string): string {
  return name.replace(/\s+/g, ' ')
}

/** As in front matter, only what prints as it was typed stops being text. */
function typedValue(cell: string): string | number | boolean {
  if (cell === 'true' || cell === 'false') return cell === 'true'
  const number = Number(cell)
  return Number.isFinite(number) && String(number) === cell ? number : cell
}

function headerFaults({ cells: names, line }: Row, rows: Row[], at: PlaceOfLine): Message[] {
  const seen = new Set<string>()
  const repeated = new Set(names.map(oneLine).filter((name) => name && (seen.has(name) || !seen.add(name))))
  const messages = Array.from(repeated, (name) =>
    warning(
      'bad-data',
      `More than one column is named "${name}". The last one counts.`,
      'Rename one.',
      at(line),
    ),
  )
  const nameless = names.flatMap((name, index) =>
    !name && rows.some(({ cells }) => cells[index]) ? index + 1 : [],
  )
  if (nameless.length === 0) return messages
  const message =
    nameless.length > 1
      ? `Columns ${nameless.join(', ')} have values but no names, so they are left out.`
      : `Column ${nameless[0]} has values but no name, so it is left out.`
  return [...messages, warning('bad-data', message, 'Name it in this row, or remove it.', at(line))]
}

/** One message for each kind, since a fault in how a file was saved is in every row. */
function rowFaults({ cells: names }: Row, rows: Row[], at: PlaceOfLine): Message[] {
  const named = names.findLastIndex(Boolean) + 1
  const tell = (say: typeof note, faulty: Row[], outcome: string, fix: string): Message[] => {
    const [first, second] = faulty
    if (!first) return []
    const count = first.cells.length
    const others = second ? ` ${faulty.length} rows are like this; the next is in line ${second.line}.` : ''
    const message = `This row has ${count} cell${count > 1 ? 's' : ''} and the header has ${named}, so ${outcome}.`
    return [say('bad-data', message + others, fix, at(first.line))]
  }
  const long = rows.filter(({ cells }) => cells.findLastIndex(Boolean) >= names.length)
  const short = rows.filter(({ cells }) => cells.length < named)
  return [
    ...tell(
      warning,
      long,
      'the rest is left out',
      'Put quotes around a cell that has the separator in its text.',
    ),
    ...tell(note, short, 'the last ones are empty', 'Add the missing cells, or remove the row.'),
  ]
}
