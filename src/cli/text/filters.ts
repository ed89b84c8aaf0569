import { type Command, Option } from 'commander'
import type { Filter } from '../../edit/filters/filter.ts'
import type { FilterRequest } from '../../edit/filters/filter-files.ts'
import type { Format } from '../../markup/origin.ts'
import { error, Failure, type Message, Refusal, warning } from '../../messages/message.ts'
import { wholeNumber, withExample } from '../flags.ts'
import { configFor, type ProjectFlags, reportFaults, withLinesFlag, withProjectFlags } from './flags.ts'

interface FilterCommand {
  description: string
  example: string
  load(): Promise<Filter>
  options?: () => Option[]
  /** The format of stdin. Default: `text`. */
  reads?: Format
}

type FilterFlags = ProjectFlags & Omit<FilterRequest, 'filter'>

const reverse = (what: string) => new Option('--reverse', what)
const table = () =>
  new Option('--table <name>', "the conversion table: default, alternate, or one of the project's")

const filters: Record<string, FilterCommand> = {
  preprocess: {
    description: 'turn plain text into HTML, as a text page is',
    example: 'notes.txt > notes.html',
    load: async () => (await import('../../edit/filters/preprocess.ts')).preprocess,
    options: () => [
      reverse('undo the steps, last first'),
      new Option('--no-convert', 'leave out the conversion table'),
      table(),
    ],
  },
  convert: {
    description: 'replace characters by a table, in prose only',
    example: '--reverse --write site/about.md',
    load: async () => (await import('../../edit/filters/convert.ts')).convert,
    options: () => [table(), reverse('read the table from right to left, and curl quotes')],
  },
  encode: {
    description: 'turn non-ASCII characters into references',
    example: '--write site/index.html',
    load: async () => (await import('../../edit/filters/encode.ts')).encode,
    options: () => [reverse('decode references, but not those that would become markup')],
  },
  paragraphs: {
    description: 'turn blocks into <p> and line ends into <br>',
    example: '--lines 12-40 --write site/story.html',
    load: async () => (await import('../../edit/filters/paragraphs.ts')).paragraphs,
  },
  unwrap: {
    description: 'join hard-wrapped lines',
    example: 'book.txt > site/book.txt',
    load: async () => (await import('../../edit/filters/unwrap.ts')).unwrap,
  },
  wrap: {
    description: 'fill paragraphs between two margins',
    example: '--right 80 --write site/about.md',
    load: async () => (await import('../../edit/filters/wrap.ts')).wrap,
    options: () => [
      new Option('--left <column>', 'the left margin (default: 0)').argParser(wholeNumber(0)),
      new Option('--right <column>', 'the right margin (default: 72)').argParser(wholeNumber(1)),
    ],
  },
  strip: {
    description: 'remove HTML and decode references',
    example: 'old/index.html > site/index.txt',
    load: async () => (await import('../../edit/filters/strip.ts')).strip,
    reads: 'html',
  },
  clean: {
    description: 'reset pasted HTML to the default style',
    example: '--write site/from-word.html',
    load: async () => (await import('../../edit/filters/clean.ts')).clean,
    reads: 'html',
  },
}

export function addFilters(program: Command): void {
  for (const [name, entry] of Object.entries(filters)) {
    const command = program
      .command(name)
      .description(entry.description)
      .argument('[files...]', 'files or folders (default: stdin)')
    for (const option of entry.options?.() ?? []) command.addOption(option)
    const format = `the format (default: by extension; ${entry.reads ?? 'text'} on stdin)`
    withProjectFlags(
      withLinesFlag(command.option('--write', 'change the files in place')).addOption(
        new Option('--as <format>', format).choices(['html', 'markdown', 'text']),
      ),
    ).action((files: string[], flags: FilterFlags) => runCommand(entry, files, flags))
    withExample(command, `htmledit ${name} ${entry.example}`)
  }
}

async function runCommand(
  { load, reads = 'text' }: FilterCommand,
  files: string[],
  flags: FilterFlags,
): Promise<void> {
  const readsStdin = files.length === 0 || (files.length === 1 && files[0] === '-')
  if (readsStdin && flags.write)
    throw new Refusal(
      error('bad-argument', '--write needs a file to change.', 'Name one, or leave --write out.'),
    )
  const config = await configFor(flags)
  if (flags.table !== undefined) await checkTable(flags.table, config.tables)
  const { filterFiles, filterStream } = await import('../../edit/filters/filter-files.ts')
  const request = { ...flags, filter: await load() }
  const messages: Message[] = []
  if (flags.table !== undefined && flags.convert === false)
    messages.push(
      warning('ignored-value', '--table does nothing with --no-convert.', 'Leave one of them out.'),
    )
  const outputs = readsStdin
    ? [await filterStream(config, process.stdin, { ...request, as: flags.as ?? reads }, messages)]
    : filterFiles(config, files, request, messages)
  let needsLineEnd = false
  for (const text of outputs) {
    process.stdout.write(needsLineEnd ? `\n${text}` : text)
    needsLineEnd = /[^\r\n]/.test(text.slice(-1))
  }
  if (reportFaults(messages, readsStdin ? '.' : config.root)) process.exitCode = 1
}

/** A mistyped name is one fault of usage, not one in every file. */
async function checkTable(name: string, tables: FilterFlags['tables']): Promise<void> {
  const { tableNamed } = await import('../../config/text-steps.ts')
  try {
    tableNamed(name, tables)
  } catch (thrown) {
    throw thrown instanceof Failure ? new Refusal(thrown.messages) : thrown
  }
}
