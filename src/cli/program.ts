import { Command } from 'commander'
import { version } from '../system/own-files.ts'
import { withExample } from './flags.ts'
import { addAdopt } from './site/adopt.ts'
import { addBuild } from './site/build.ts'
import { addCheck } from './site/check.ts'
import { addEject } from './site/eject.ts'
import { addInit } from './site/init.ts'
import { addModules } from './site/modules.ts'
import { addServe } from './site/serve.ts'
import { addTextCommands } from './text/commands.ts'

/** Each command imports its work only when it runs, so that no command pays for another's start-up. */
export function createProgram(): Command {
  const program = new Command('htmledit')
    .description('A static site generator with nothing to learn but &name;')
    .version(version, '-v, --version')
    .showHelpAfterError('See --help.')
    .exitOverride()
  for (const add of [addInit, addAdopt, addServe, addBuild, addCheck, addEject, addModules, addTextCommands])
    add(program)
  return withExample(program, 'htmledit init my-site && cd my-site && htmledit serve')
}
