import { resolve } from 'node:path'
import type { Message } from '../messages/message.ts'
import { pathFrom } from '../system/paths.ts'
import { counted } from '../text/list.ts'
import { painter, printable } from './terminal.ts'

const LINK_CODES = new Set(['broken-link', 'broken-fragment', 'case-mismatch'])
const MOST_LINKS_SHOWN = 20

/** Prints to stderr. Paths are shown from the current folder, so that an editor can open them. */
export function printMessages(messages: readonly Message[], root = '.'): void {
  let links = 0
  const shown = messages.filter(({ code }) => !LINK_CODES.has(code) || ++links <= MOST_LINKS_SHOWN)
  const blocks = shown.map((message) => format(message, root))
  if (links > MOST_LINKS_SHOWN)
    blocks.push(`… and ${counted(links - MOST_LINKS_SHOWN, 'more broken link')}. --json lists them all.\n`)
  if (blocks.length > 0) process.stderr.write(`${blocks.join('\n')}\n`)
}

function format(fault: Message, root: string): string {
  const { severity, code, message, fix, file, line, column, excerpt, span, pages, firstPage } = fault
  const paint = painter(process.stderr)
  const colour = severity === 'error' ? 'red' : 'yellow'
  const shown = (path: string) => printable(pathFrom('.', resolve(root, path)) || '.')
  const where = file ? paint('bold', [shown(file), line, column].filter(Boolean).join(':')) : ''
  const what = printable(fix ? `${message} ${fix}` : message)
  const lines = [[where, paint(colour, severity), what, paint('dim', code)].filter(Boolean).join('  ')]
  if (excerpt !== undefined && span) {
    const gutter = ' '.repeat(String(line).length)
    lines.push(`  ${paint('dim', `${line} |`)} ${printable(excerpt)}`)
    lines.push(
      `  ${paint('dim', `${gutter} |`)} ${' '.repeat(span[0])}${paint(colour, '^'.repeat(span[1] - span[0]))}`,
    )
  }
  if (pages && firstPage)
    lines.push(
      paint('dim', pages > 1 ? `  in ${pages} pages, first ${shown(firstPage)}` : `  in ${shown(firstPage)}`),
    )
  return `${lines.join('\n')}\n`
}
