import { type Command, Option } from 'commander'
import type { ReplaceOptions } from '../../edit/search/replace.ts'
import type { FileChange } from '../../edit/search/replace-files.ts'
import { error, Refusal, warning } from '../../messages/message.ts'
import { counted } from '../../text/list.ts'
import { withExample } from '../flags.ts'
import { painter, printable } from '../terminal.ts'
import {
  configFor,
  type ProjectFlags,
  reportFaults,
  shownPath,
  withLinesFlag,
  withProjectFlags,
} from './flags.ts'

interface ReplaceFlags extends ProjectFlags, ReplaceOptions {
  write?: boolean
  undo?: boolean
}

const SEARCH_FLAGS = ['mode', 'ignoreCase', 'ignoreAccents', 'source', 'regex', 'lines'] as const
const COLOURS = { '+': 'green', '-': 'red', '@': 'cyan' } as const

export function addReplace(program: Command): void {
  const command = program
    .command('replace')
    .description('replace text across the site, and leave its markup whole')
    .argument('[find]', 'the text to replace')
    .argument('[with]', 'what takes its place')
    .argument('[paths...]', 'files or folders (default: every page and template)')
    .addOption(
      new Option('--mode <mode>', 'anywhere (the default), or only as complete words').choices([
        'string',
        'whole',
      ]),
    )
    .option('--ignore-case', 'let capitals match small letters')
    .option('--ignore-accents', 'let accented letters match plain ones')
    .option('--source', 'match and write the source as it is, markup and front matter included')
    .option('--regex', 'take a regular expression, and $1 for its first group')
    .option('--write', 'change the files (default: print a diff)')
    .option('--undo', 'restore the files that the last --write changed')
    .action(replace)
  withExample(
    withProjectFlags(withLinesFlag(command)),
    'htmledit replace "rib eye" ribeye',
    'htmledit replace "rib eye" ribeye --write',
    'htmledit replace --undo',
  )
}

async function replace(
  text: string | undefined,
  replacement: string | undefined,
  paths: string[],
  flags: ReplaceFlags,
): Promise<void> {
  if (flags.undo && text === undefined) return undo(flags)
  if (flags.undo)
    throw new Refusal(
      error('bad-argument', '--undo takes no text or paths.', 'Run `htmledit replace --undo`.'),
    )
  if (text === undefined || replacement === undefined) {
    const fix = 'Write `htmledit replace FIND WITH`; "" for WITH deletes the text.'
    throw new Refusal(error('bad-argument', 'This needs the text to find, and what takes its place.', fix))
  }
  const config = await configFor(flags)
  const { replaceInFiles } = await import('../../edit/search/replace-files.ts')
  const { changes, written, messages } = replaceInFiles(config, { ...flags, text, replacement, paths })
  await printDiffs(flags.write ? written : changes)
  const hasFailed = reportFaults(messages, config.root)
  if (written.length > 0)
    process.stderr.write(`Made ${tally(written)}. \`htmledit replace --undo\` takes this back.\n`)
  else if (hasFailed) process.stderr.write('Nothing was changed.\n')
  else if (changes.length > 0)
    process.stderr.write(`Would make ${tally(changes)}. Add --write to go ahead.\n`)
  else process.stderr.write('Nothing to replace.\n')
  if (hasFailed) process.exitCode = 1
}

function tally(changes: FileChange[]): string {
  const count = changes.reduce((sum, { edits }) => sum + edits.length, 0)
  return `${counted(count, 'replacement')} in ${counted(changes.length, 'file')}`
}

async function printDiffs(changes: FileChange[]): Promise<void> {
  const { unifiedDiff } = await import('../../edit/files/diff.ts')
  const paint = painter(process.stdout)
  const forTerminal = (line: string) => {
    const text = line
      .replace(/\r?\n$/, '')
      .split('\t')
      .map(printable)
      .join('\t')
    const colour = COLOURS[line[0] as keyof typeof COLOURS]
    return `${colour ? paint(colour, text) : text}\n`
  }
  for (const { source, edits } of changes) {
    const lines = unifiedDiff(shownPath(source.path), source.text, edits)
    // In a pipe, the lines stay exact, for `patch`.
    process.stdout.write((process.stdout.isTTY ? lines.map(forTerminal) : lines).join(''))
  }
}

async function undo(flags: ReplaceFlags): Promise<void> {
  const { root } = await configFor(flags)
  const { restored, messages } = (await import('../../edit/files/undo.ts')).undoReplace(root)
  process.stdout.write(restored.map((file) => `${printable(shownPath(file, root))}\n`).join(''))
  const ignored = SEARCH_FLAGS.filter((key) => flags[key] !== undefined).map((key) => {
    const flag = `--${key.replace(/[A-Z]/, (capital) => `-${capital.toLowerCase()}`)}`
    return warning(
      'ignored-value',
      `${flag} does nothing with --undo, which takes back the whole run.`,
      'Leave it out.',
    )
  })
  if (reportFaults([...ignored, ...messages], root)) process.exitCode = 1
  process.stderr.write(`Restored ${counted(restored.length, 'file')}.\n`)
}
