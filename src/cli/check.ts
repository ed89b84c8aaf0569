import type { Command } from 'commander'
import { type BuildFlags, buildAndReport, withBuildFlags } from './build.ts'
import { withExample } from './options.ts'

export function addCheck(program: Command): void {
  const command = withBuildFlags(
    program.command('check').description('run a strict build that writes nothing'),
  )
  command.action((source: string | undefined, flags: BuildFlags) =>
    buildAndReport(source, { ...flags, strict: true }, true),
  )
  withExample(command, 'htmledit check --json > problems.json')
}
