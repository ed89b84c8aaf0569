import { type Command, Option } from 'commander'
import type { FindOptions, Hit } from '../../edit/search/find.ts'
import type { Search } from '../../edit/search/last-search.ts'
import { modes } from '../../edit/search/modes.ts'
import { error, type Message, Refusal } from '../../messages/message.ts'
import { withExample } from '../flags.ts'
import { painter, printable } from '../terminal.ts'
import { configFor, type ProjectFlags, reportFaults, shownPath, withProjectFlags } from './flags.ts'

interface FindFlags extends ProjectFlags, FindOptions {
  json?: boolean
  filesWithMatches?: boolean
  again?: boolean
}

const MODES = `
Modes:
  any     each term starts a word, in any order (the default)
  chars   each term is anywhere in a word, in any order
  words   each term is a complete word, in any order
  string  the text is there unbroken, whatever the word boundaries
  whole   the text is there unbroken, as complete words

Exits with 0 when something is found, 1 when nothing is, and 2 on an error.`

export function addFind(program: Command): void {
  const command = program
    .command('find')
    .description('search the text that a reader sees')
    .argument('[text]', 'what to find')
    .argument('[paths...]', 'files or folders (default: every page and template)')
    .addOption(new Option('--mode <mode>', 'how the words must occur').choices(modes))
    .option('--case-sensitive', 'tell capitals from small letters')
    .option('--international', 'tell accented letters from plain ones')
    .option('--source', 'search the source, with its markup and front matter')
    .option('--again', 'repeat the last search')
    .option('-l, --files-with-matches', 'print only the names of the files')
    .option('--json', 'print [{ path, line, column, match, excerpt, span }] to stdout')
    .addHelpText('after', MODES)
    .action(find)
  withExample(withProjectFlags(command), 'htmledit find "rib eye" --mode whole site/recipes')
}

async function find(text: string | undefined, paths: string[], flags: FindFlags): Promise<void> {
  const { config: _config, json, filesWithMatches, again, ...options } = flags
  if ((text === undefined) === !again) {
    const message = again ? '--again takes no text or paths.' : 'There is nothing to look for.'
    throw new Refusal(error('bad-argument', message, 'Give either the text to find, or --again.'))
  }
  const config = await configFor(flags)
  const { findInFiles } = await import('../../edit/search/find.ts')
  const { lastSearch, rememberSearch } = await import('../../edit/search/last-search.ts')
  const search: Search = { ...(text === undefined ? lastSearch(config.root) : { text, paths }), ...options }
  const { encoding } = search
  const messages: Message[] = []
  const paint = painter(process.stdout)
  const listed: unknown[][] = []
  let isFound = false
  for (const { path: file, hits } of findInFiles(
    { ...config, ...(encoding ? { encoding } : {}) },
    search,
    messages,
  )) {
    const path = shownPath(file)
    const name = paint('magenta', printable(path))
    isFound = true
    if (json) listed.push(filesWithMatches ? [path] : hits.map((hit) => ({ path, ...hit })))
    else
      process.stdout.write(
        filesWithMatches ? `${name}\n` : hits.map((hit) => lineFor(name, hit, paint)).join(''),
      )
  }
  rememberSearch(config.root, search)
  if (json) process.stdout.write(`${JSON.stringify(listed.flat(), null, 2)}\n`)
  process.exitCode = reportFaults(messages, config.root) ? 2 : isFound ? 0 : 1
}

function lineFor(
  name: string,
  { line, column, excerpt, span: [start, end] }: Hit,
  paint: ReturnType<typeof painter>,
): string {
  const text = printable(excerpt)
  return `${name}:${line}:${column}: ${text.slice(0, start)}${paint(['bold', 'red'], text.slice(start, end))}${text.slice(end)}\n`
}
