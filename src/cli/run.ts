import { CommanderError } from 'commander'
import { messagesOf, Refusal } from '../messages/message.ts'
import { createProgram } from './program.ts'
import { printMessages } from './report.ts'

export { tuneEngine } from '../system/engine.ts'

/** Runs the command that these words name, and sets the exit code. */
export async function runCommandLine(words: string[]): Promise<void> {
  try {
    await dispatch(words)
  } catch (thrown) {
    if (thrown instanceof CommanderError) process.exitCode = thrown.exitCode === 0 ? 0 : 2
    else {
      printMessages(messagesOf(thrown))
      process.exitCode = thrown instanceof Refusal ? 2 : 1
    }
  }
}

async function dispatch(words: string[]): Promise<void> {
  const [name, ...rest] = words
  const program = createProgram()
  const builtIn = ['help', ...program.commands.map((command) => command.name())]
  if (name && !name.startsWith('-') && !builtIn.includes(name)) {
    return (await import('./site/module-command.ts')).runModuleCommand(name, rest, builtIn)
  }
  if (rest.length === 0 && [undefined, 'help', '--help', '-h'].includes(name)) {
    const more = await (await import('./site/module-command.ts')).moduleCommandsHelp()
    if (more) program.addHelpText('after', more)
  }
  await program.parseAsync(words, { from: 'user' })
}
