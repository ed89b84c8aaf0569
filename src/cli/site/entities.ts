import type { Command } from 'commander'
import { collapseSpace } from '../../text/list.ts'
import { withExample } from '../flags.ts'
import { interruptSignal, table } from '../terminal.ts'
import { type ProjectFlags, reportFaults, withProjectFlags } from '../text/flags.ts'

const LONGEST_SHOWN = 60

export function addEntities(program: Command): void {
  const command = program
    .command('entities')
    .description('list every entity, with its origin and current value')
    .option('--json', 'print [{ name, origin, value }] to stdout')
    .action(showEntities)
  withExample(withProjectFlags(command), 'htmledit entities --json')
}

async function showEntities({ config, encoding, json }: ProjectFlags & { json?: boolean }): Promise<void> {
  const { openProject } = await import('../../project/open-project.ts')
  const { listEntities } = await import('../../commands/entity-list.ts')
  const project = await openProject({ config, overrides: { encoding } })
  const onLog = (line: string) => process.stderr.write(`${line}\n`)
  const { entities, messages } = await listEntities(project, { signal: interruptSignal(), onLog })
  if (reportFaults(messages, project.config.root)) process.exitCode = 1
  if (json) return void process.stdout.write(`${JSON.stringify(entities, null, 2)}\n`)
  const rows = entities.map(({ name, origin, value }) => [`&${name};`, origin, shortened(value)])
  process.stdout.write(table([['Entity', 'Origin', 'Value'], ...rows]))
}

function shortened(value: string | null): string {
  if (value === null) return '(depends on the page or its arguments)'
  const characters = [...collapseSpace(value).slice(0, 2 * LONGEST_SHOWN + 1)]
  return characters.length > LONGEST_SHOWN
    ? `${characters.slice(0, LONGEST_SHOWN - 1).join('')}…`
    : characters.join('')
}
