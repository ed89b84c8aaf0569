import type { Command } from 'commander'
import type { Adoption } from '../../adopt/adopt.ts'
import { counted } from '../../text/list.ts'
import { withExample } from '../flags.ts'
import { printMessages } from '../report.ts'
import { interruptSignal, painter, printable, progressLine, table } from '../terminal.ts'

interface AdoptFlags {
  into: string
  dryRun?: boolean
  unify?: boolean
  json?: boolean
}

// `--json` has the rest.
const MOST_DRIFT = 20
const MOST_LINES = 12

export function addAdopt(program: Command): void {
  const command = program
    .command('adopt')
    .description('make a project of a hand-written site, and prove that it builds to the same bytes')
    .argument('<folder>', 'the site; it is never changed')
    .option('--into <dir>', 'where the project is written', '.')
    .option('--dry-run', 'report, and write nothing')
    .option('--unify', 'give near-copies the common version, and show each change')
    .option(
      '--json',
      'print { pages, adopted, identical, templates, bytesBefore, bytesAfter, drift, messages }',
    )
    .action(adoptAndReport)
  withExample(command, 'htmledit adopt old-site --into my-site', 'htmledit adopt old-site --dry-run')
}

async function adoptAndReport(folder: string, flags: AdoptFlags): Promise<void> {
  const { adopt } = await import('../../adopt/adopt.ts')
  const progress = progressLine()
  const onProgress = (step: string, done: number, total: number) =>
    progress.update(done, total, 'files', step)
  const adoption = await adopt({ folder, ...flags, signal: interruptSignal(), onProgress }).finally(
    progress.clear,
  )
  if (flags.json) return void process.stdout.write(`${JSON.stringify(adoption, null, 2)}\n`)
  process.stdout.write(
    adoption.changes
      ? adoption.changes.map(({ diff }) => `${coloured(diff.trimEnd().split('\n'))}\n`).join('')
      : driftOf(adoption),
  )
  printMessages(adoption.messages)
  process.stdout.write(summaryOf(adoption, flags))
}

function coloured(lines: string[]): string {
  const paint = painter(process.stdout)
  const colourOf = (line: string) => (line[0] === '+' ? 'green' : line[0] === '-' ? 'red' : 'dim')
  return lines
    .map((line) => `${paint(colourOf(line), line.split('\t').map(printable).join('\t').trimEnd())}\n`)
    .join('')
}

function driftOf({ drift }: Adoption): string {
  const shown = drift.slice(0, MOST_DRIFT).map(({ template, pages, diff, usual, found }) => {
    const names =
      pages.length > 4 ? `${pages.slice(0, 3).join(', ')} and ${pages.length - 3} more` : pages.join(', ')
    const lines = diff.split('\n').map((line) => line.slice(0, 200))
    const more = lines.length > MOST_LINES ? [`… and ${counted(lines.length - MOST_LINES, 'more line')}`] : []
    const kind = usual.replace(/\s/g, '') === found.replace(/\s/g, '') ? ', in white space only' : ''
    return `Drift from &${template}; in ${printable(names)}${kind}\n${coloured([...lines.slice(0, MOST_LINES), ...more])}\n`
  })
  return (
    shown.join('') + (drift.length > MOST_DRIFT ? `--json has ${drift.length - MOST_DRIFT} more.\n\n` : '')
  )
}

function summaryOf(adoption: Adoption, { into, dryRun }: AdoptFlags): string {
  const { pages, adopted, identical, templates, bytesBefore, bytesAfter, drift, changes, messages } = adoption
  const kilobytes = (bytes: number) => `${(bytes / 1000).toFixed(1)} KB`
  const gone = bytesBefore - bytesAfter
  const leftOut = messages.filter(({ message }) => message.startsWith('This is left out')).length
  const enter = into === '.' ? '' : `cd ${/^[\w./-]+$/.test(into) ? into : JSON.stringify(into)} && `
  const lines = [
    templates.length > 0
      ? `${adopted} of ${counted(pages, 'page')} share ${counted(templates.length, 'template')}.`
      : `The ${counted(pages, 'page')} share too little for a template.`,
    gone > 0 &&
      `${kilobytes(gone)} of repeated text is gone: ${Math.round((100 * gone) / bytesBefore)}% of ${kilobytes(bytesBefore)}.`,
    identical === pages
      ? 'Proved: every file is built at its old address, with the same bytes.'
      : `${counted(pages - identical, 'page')} changed, as shown above. Every other file is built with the same bytes.`,
    leftOut > 0 && `Left out, for the reasons above: ${leftOut}.`,
    !changes &&
      drift.length > 0 &&
      `${counted(drift.length, 'place')} drifted, and ${drift.length > 1 ? 'were' : 'was'} kept so. --unify gives the common version.`,
    dryRun ? 'Nothing was written.' : `\nNext: ${enter}npx htmledit serve`,
  ]
  const rows = templates.map(({ file, pages: count }) => ['', file, counted(count, 'page')])
  return `${table(rows)}${rows.length > 0 ? '\n' : ''}${lines.filter(Boolean).join('\n')}\n`
}
