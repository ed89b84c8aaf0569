import type { Command } from 'commander'
import { withExample } from '../flags.ts'
import { printMessages } from '../report.ts'
import { printable } from '../terminal.ts'
import { configFor, type ProjectFlags, withProjectFlags } from './flags.ts'

interface KeywordsFlags extends ProjectFlags {
  add?: string[]
  remove?: string[]
  suggest?: boolean
}

export function addKeywords(program: Command): void {
  const command = program
    .command('keywords')
    .description("list or edit the keywords in a page's front matter")
    .usage('<page> [options]')
    .argument('<page>', 'its source file')
    .option('--add <keywords...>', 'add these')
    .option('--remove <keywords...>', 'remove these')
    .option('--suggest', 'list the words most particular to this page')
    .action(keywords)
  withExample(withProjectFlags(command), 'htmledit keywords site/steak.md --add ribeye "flank steak"')
}

async function keywords(page: string, flags: KeywordsFlags): Promise<void> {
  const config = await configFor(flags)
  const current = (await import('../../edit/keywords/update-keywords.ts')).updateKeywords(config, page, flags)
  const words = flags.suggest
    ? (await import('../../edit/keywords/suggest-keywords.ts')).suggestKeywords(config, current)
    : current.keywords
  printMessages(current.messages, config.root)
  process.stdout.write(words.map((word) => `${printable(word)}\n`).join(''))
}
