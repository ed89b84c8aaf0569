import { parseArgs } from 'node:util'
import { commandsOf, runCommand } from '../../commands/module-commands.ts'
import { error, Refusal } from '../../messages/message.ts'
import { didYouMean } from '../../messages/suggest.ts'
import { inspectProject, openProject } from '../../project/open-project.ts'
import { printMessages } from '../report.ts'
import { interruptSignal, table } from '../terminal.ts'

/** Runs a command that is not built in, if one of the project's modules has it. */
export async function runModuleCommand(name: string, words: string[], builtIn: string[]): Promise<void> {
  const { values, tokens } = parseArgs({
    args: words,
    options: { config: { type: 'string' } },
    strict: false,
    tokens: true,
  })
  const own = tokens.flatMap((token) =>
    token.kind === 'option' && token.name === 'config'
      ? [token.index, token.index + Number(!token.inlineValue)]
      : [],
  )
  const args = words.filter((_, index) => !own.includes(index))
  const project = await openProject({ config: typeof values.config === 'string' ? values.config : undefined })
  const commands = commandsOf(project)
  const command = commands.get(name)
  if (!command) {
    const fix = didYouMean(name, [...builtIn, ...commands.keys()]) ?? 'See htmledit --help.'
    throw new Refusal([...project.messages, error('bad-argument', `Unknown command "${name}".`, fix)])
  }
  if (values.help || values.h)
    return void process.stdout.write(`Usage: htmledit ${name}\n\n${command.description ?? ''}\n`)

  const signal = interruptSignal()
  const { code, messages } = await runCommand(project, name, args, {
    signal,
    onLog: (line) => process.stderr.write(`${line}\n`),
  })
  printMessages(messages, project.config.root)
  process.exitCode = signal.aborted ? 130 : code
}

/** The modules' commands, for the main help. A project that cannot be loaded has none. */
export async function moduleCommandsHelp(): Promise<string> {
  const project = await inspectProject({}).catch(() => undefined)
  const rows = project
    ? Array.from(commandsOf(project), ([name, { description = '' }]) => [`  ${name}`, description])
    : []
  return rows.length > 0 ? `\nCommands from modules:\n${table(rows).trimEnd()}` : ''
}
