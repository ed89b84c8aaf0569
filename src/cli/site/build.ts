import { resolve } from 'node:path'
import type { Command } from 'commander'
import { failsBuild } from '../../messages/message.ts'
import { type SiteFlags, siteOptions, wholeNumber, withExample, withSiteFlags } from '../flags.ts'
import { printMessages } from '../report.ts'
import { profileOf, summaryOf } from '../summary.ts'
import { interruptSignal, progressLine } from '../terminal.ts'

export interface BuildFlags extends SiteFlags {
  out?: string
  strict?: boolean
  quiet?: boolean
  json?: boolean
  drafts?: boolean
  force?: boolean
  profile?: boolean
  jobs?: number
}

/** The flags that `build` and `check` share. */
export function withBuildFlags(command: Command): Command {
  return withSiteFlags(command)
    .option('--drafts', 'include pages marked as drafts')
    .option('--jobs <n>', 'how many threads render pages', wholeNumber(1))
    .option('--quiet', 'print only what fails the build')
    .option('--json', 'print { pages, rendered, written, messages } to stdout')
}

export function addBuild(program: Command): void {
  const command = withBuildFlags(program.command('build').description('export the site'))
    .option('--out <dir>', 'where the site is written (default: _site)')
    .option('--strict', 'fail on warnings too')
    .option('--force', 'render every page, whatever the cache says')
    .option('--profile', 'show the time spent in each module')
    .action((source: string | undefined, flags: BuildFlags) => buildAndReport(source, flags, false))
  withExample(command, 'htmledit build docs --out public --base /manual/')
}

export async function buildAndReport(
  source: string | undefined,
  flags: BuildFlags,
  dryRun: boolean,
): Promise<void> {
  const { out, strict, drafts, force, jobs, profile, quiet, json } = flags
  const { runBuild } = await import('../../build/build.ts')
  const signal = interruptSignal()
  const progress = progressLine()
  const onLog = (line: string) => {
    progress.clear()
    process.stderr.write(`${line}\n`)
  }
  const options = {
    ...siteOptions(source, flags),
    out: out && resolve(out),
    strict,
    drafts,
    force,
    jobs,
    signal,
  }
  const report = await runBuild(options, {
    dryRun,
    profile,
    ...(quiet ? {} : { onLog, onProgress: progress.update }),
  })
  progress.clear()

  const { ok, isRefused, pages, rendered, written, messages, project } = report
  printMessages(
    messages.filter((message) => !quiet || failsBuild(message, strict)),
    project?.config.root ?? (flags.config && resolve(flags.config, '..')),
  )
  if (profile) process.stderr.write(`${profileOf(report)}\n`)
  if (!quiet && !isRefused) process.stderr.write(summaryOf(report, dryRun))
  if (json)
    process.stdout.write(`${JSON.stringify({ pages: pages.length, rendered, written, messages }, null, 2)}\n`)
  process.exitCode = signal.aborted ? 130 : isRefused ? 2 : ok ? 0 : 1
}
