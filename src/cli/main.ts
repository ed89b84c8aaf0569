#!/usr/bin/env node
import { CommanderError } from 'commander'
import { messagesOf, Refusal } from '../config/message.ts'
import { createProgram } from './program.ts'
import { printMessages } from './report.ts'

for (const stream of [process.stdout, process.stderr]) {
  // The reader has gone, as with `| head`. The work still finishes, so no site is left half built.
  stream.on('error', (thrown: NodeJS.ErrnoException) => {
    if (thrown.code !== 'EPIPE' && thrown.code !== 'ERR_STREAM_DESTROYED') throw thrown
  })
}

async function main([name, ...rest]: string[]): Promise<void> {
  const program = createProgram()
  const builtIn = ['help', ...program.commands.map((command) => command.name())]
  if (name && !name.startsWith('-') && !builtIn.includes(name)) {
    return (await import('./module-command.ts')).runModuleCommand(name, rest, builtIn)
  }
  if (rest.length === 0 && [undefined, 'help', '--help', '-h'].includes(name)) {
    const more = await (await import('./module-command.ts')).moduleCommandsHelp()
    if (more) program.addHelpText('after', more)
  }
  await program.parseAsync()
}

try {
  await main(process.argv.slice(2))
} catch (thrown) {
  if (thrown instanceof CommanderError) process.exitCode = thrown.exitCode === 0 ? 0 : 2
  else {
    printMessages(messagesOf(thrown))
    process.exitCode = thrown instanceof Refusal ? 2 : 1
  }
}

// A module may have left a timer running, so the process is ended, once its output has drained.
await Promise.all(
  [process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))),
)
process.exit()
