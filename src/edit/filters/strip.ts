import { decodeHTML } from 'entities/decode'
import { BLOCK_ELEMENTS } from '../../markup/tree.ts'
import { type Edit, withLineEnds } from '../../text/edits.ts'
import { escapeMarkdown } from '../../text/escape-markdown.ts'
import { outlineOf } from '../passage/outline.ts'
import { isInside, type Token, tokensOf } from '../passage/passage.ts'
import { encode } from './encode.ts'
import { type Filter, type Job, replaceAll } from './filter.ts'

const ON_ITS_OWN_LINE = new Set('caption dd dt li option tbody tfoot thead tr'.split(' '))
const KEEPS_SPACING = new Set(['pre', 'listing', 'textarea', 'xmp'])

/** Removes HTML and decodes references. Markdown keeps its own syntax. */
export const strip: Filter = (job) =>
  job.passage.format === 'markdown'
    ? stripMarkdown(job)
    : replaceAll(job, plainTextOf(tokensOf(job.passage, job.span)))

function stripMarkdown(job: Job): Edit[] {
  const { passage, span } = job
  const { runs, tokens } = outlineOf(passage)
  // A block of HTML, or a tag within a line, is a group of tokens with nothing between them.
  const groups: Token[][] = []
  for (const token of tokens.filter((each) => isInside(each, span))) {
    if (groups.at(-1)?.at(-1)?.end === token.start) groups.at(-1)?.push(token)
    else groups.push([token])
  }
  const runStarts = new Set(runs.map(({ start }) => start))
  const edits = groups.map((group, index): Edit => {
    const { start } = group[0] as Token
    const { end, node } = group.at(-1) as Token
    const name = node.type === 'startTag' ? node.name : ''
    // Within a line, Markdown takes what is inside a script for text.
    const hides = (name === 'script' || name === 'style') && !runStarts.has(end)
    const text = plainTextOf(group, (decoded) => escapeMarkdown(decoded, true)) || (name === 'br' ? ' ' : '')
    return { start, end: hides ? (groups[index + 1]?.[0]?.start ?? end) : end, text }
  })
  const isReplaced = new Uint8Array(passage.text.length)
  for (const { start, end } of edits) isReplaced.fill(1, start, end)
  const decoded = encode({ ...job, reverse: true }).filter(({ start }) => !isReplaced[start])
  return [...edits, ...decoded].sort((a, b) => a.start - b.start)
}

function plainTextOf(tokens: Token[], spell = (text: string) => text): string {
  const writer = new PlainWriter()
  let preDepth = 0
  let previous = ''
  for (const { node } of tokens) {
    const isTag = node.type === 'startTag' || node.type === 'endTag'
    if (node.type === 'entity') writer.write(node.value)
    else if (preDepth > 0 && (node.type === 'raw' || previous === 'xmp')) {
      const text = withLineEnds(node.value, '\n')
      // A browser drops the line end that follows the start tag.
      const kept = KEEPS_SPACING.has(previous) ? text.replace(/^\n/, '') : text
      if (!isTag) writer.write(spell(node.type === 'raw' ? decodeHTML(kept) : kept))
    } else if (node.type === 'raw') {
      for (const [index, piece] of node.value.split(/([ \t\r\n\f]+)/).entries()) {
        if (index % 2 === 0) writer.write(spell(decodeHTML(piece)))
        else writer.space(/[\r\n]/.test(piece) ? '\n' : ' ')
      }
    }
    previous = node.type === 'startTag' ? node.name : ''
    if (!isTag) continue

    const opens = node.type === 'startTag'
    if (KEEPS_SPACING.has(node.name)) preDepth = Math.max(0, preDepth + (opens ? 1 : -1))
    if (node.name === 'tr' || node.name === 'table') writer.startRow()
    if (node.name === 'br') writer.breakLine()
    else if (node.name === 'td' || node.name === 'th') {
      if (opens) writer.startCell()
    } else if (ON_ITS_OWN_LINE.has(node.name)) writer.part('\n')
    else if (BLOCK_ELEMENTS.has(node.name)) writer.part('\n\n')
  }
  return writer.text
}

/** Joins pieces of text by the strongest separator that was asked for between them. */
class PlainWriter {
  text = ''
  /** What the tags ask for. It wins over the source's own white space. */
  #parting = ''
  #space = ''
  #lineEnds = 0
  #cellsInRow = 0
  #rowHasText = false

  write(piece: string): void {
    if (!piece) return
    const separator = this.#parting || this.#space
    // The last line end of a `pre` counts towards the blank line after it.
    if (this.text) this.text += separator.startsWith('\n') ? separator.slice(this.#lineEnds) : separator
    this.text += piece
    this.#rowHasText = true
    this.#lineEnds = Number(piece.endsWith('\n'))
    this.#parting = ''
    this.#space = ''
  }

  space(space: string): void {
    if (this.#space !== '\n') this.#space = space
  }

  part(separator: '\n' | '\n\n'): void {
    // A paragraph that opens a cell stays in its row.
    const opensCell = this.#cellsInRow > 0 && this.#parting.endsWith('\t')
    if (!opensCell && this.#parting !== '\n\n') this.#parting = separator
  }

  breakLine(): void {
    this.#parting = this.#parting.startsWith('\n') ? '\n\n' : '\n'
  }

  startRow(): void {
    this.#cellsInRow = 0
    this.#rowHasText = false
  }

  /** An empty cell keeps its tab, so that the columns stay in line. */
  startCell(): void {
    if (this.#cellsInRow++ === 0) return
    this.#parting = `${this.#rowHasText ? this.#parting.replaceAll('\n', '') : this.#parting}\t`
  }
}
