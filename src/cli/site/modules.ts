import type { Command } from 'commander'
import { pathFrom } from '../../system/paths.ts'
import { withConfigFlag, withExample } from '../flags.ts'
import { printMessages } from '../report.ts'
import { table } from '../terminal.ts'

export function addModules(program: Command): void {
  const command = withConfigFlag(
    program.command('modules').description('show every module found, its fate, and the stage order'),
  )
    .option('--json', 'print { modules, order, messages } to stdout')
    .action(showModules)
  withExample(command, 'htmledit modules --json')
}

async function showModules({ config: configFile, json }: { config?: string; json?: boolean }): Promise<void> {
  const { inspectProject } = await import('../../project/open-project.ts')
  const { config, verdicts, ordered, messages } = await inspectProject({ config: configFile })
  const modules = verdicts.map(({ module: { name, version }, origin, file, fate, reason }) => {
    return { name, version, origin, file: file && pathFrom(config.root, file), fate, reason }
  })
  const order = ordered.map(({ module }) => module.name)
  printMessages(messages, config.root)
  if (messages.some(({ severity }) => severity === 'error')) process.exitCode = 2
  if (json) return void process.stdout.write(`${JSON.stringify({ modules, order, messages }, null, 2)}\n`)

  const rows = modules.map(({ name, version, origin, file, fate, reason }) => [
    name,
    version,
    file ? `${origin} (${file})` : origin,
    reason ? `${fate}: ${reason}` : fate,
  ])
  process.stdout.write(table([['Module', 'Version', 'Origin', 'Fate'], ...rows]))
  process.stdout.write(
    `\nStage order\n${order.map((name, index) => `${String(index + 1).padStart(3)}. ${name}\n`).join('')}`,
  )
}
