import { resolve } from 'node:path'
import type { Message } from '../messages/message.ts'
import { nameInTheme } from '../system/own-files.ts'
import { pathFrom } from '../system/paths.ts'
import { counted } from '../text/list.ts'
import { painter, printable } from './terminal.ts'

const LINK_CODES = new Set(['broken-link', 'broken-fragment', 'case-mismatch'])
const COLOURS = { error: 'red', warning: 'yellow', note: 'cyan' } as const
const MOST_SHOWN = 20

/** What a message is counted as, if it is of a kind that comes by the hundred. */
function crowdOf({ severity, code }: Message): string | undefined {
  return LINK_CODES.has(code) ? 'more broken link' : severity === 'note' ? `more ${code} note` : undefined
}

/** Prints to stderr. Paths are shown from the current folder, so that an editor can open them. */
export function printMessages(messages: readonly Message[], root = '.'): void {
  const crowds = new Map<string, number>()
  const shown = messages.filter((message) => {
    const crowd = crowdOf(message)
    if (!crowd) return true
    const count = (crowds.get(crowd) ?? 0) + 1
    crowds.set(crowd, count)
    return count <= MOST_SHOWN
  })
  const blocks = shown.map((message) => format(message, root))
  for (const [crowd, count] of crowds)
    if (count > MOST_SHOWN)
      blocks.push(`… and ${counted(count - MOST_SHOWN, crowd)}. --json lists them all.\n`)
  if (blocks.length > 0) process.stderr.write(`${blocks.join('\n')}\n`)
}

function format(fault: Message, root: string): string {
  const { severity, code, message, fix, file, line, column, excerpt, span, pages, firstPage } = fault
  const paint = painter(process.stderr)
  const colour = COLOURS[severity]
  const shown = (path: string) =>
    printable(nameInTheme(resolve(root, path)) ?? (pathFrom('.', resolve(root, path)) || '.'))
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
