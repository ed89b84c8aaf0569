import type { Command } from 'commander'
import { withExample } from '../flags.ts'
import { type BuildFlags, buildAndReport, withBuildFlags } from './build.ts'

export function addCheck(program: Command): void {
  const command = withBuildFlags(
    program.command('check').description('run a strict build that writes nothing'),
  )
  command.action((source: string | undefined, flags: BuildFlags) =>
    buildAndReport(source, { ...flags, strict: true }, true),
  )
  withExample(command, 'htmledit check --json > problems.json')
}
