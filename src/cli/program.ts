import { Command } from 'commander'
import { version } from '../config/version.ts'
import { addBuild } from './build.ts'
import { addCheck } from './check.ts'
import { addInit } from './init.ts'
import { addModules } from './modules.ts'
import { withExample } from './options.ts'
import { addServe } from './serve.ts'
import { addTextCommands } from './text-commands.ts'

/** Each command imports its work only when it runs, so that no command pays for another's start-up. */
export function createProgram(): Command {
  const program = new Command('htmledit')
    .description('A static site generator with nothing to learn but &name;')
    .version(version, '-v, --version')
    .showHelpAfterError('See --help.')
    .exitOverride()
  for (const add of [addInit, addServe, addBuild, addCheck, addModules, addTextCommands]) add(program)
  return withExample(program, 'htmledit init my-site && cd my-site && htmledit serve')
}
