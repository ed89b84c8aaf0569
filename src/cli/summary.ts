import type { BuildReport } from '../build/build.ts'
import { labelOf } from '../modules/module.ts'
import { pathFrom } from '../system/paths.ts'
import { counted } from '../text/list.ts'
import { table } from './terminal.ts'

/** One line on what a build, or a check, did. */
export function summaryOf(report: BuildReport, isCheck: boolean): string {
  const { ok, project, pages, rendered, written, copied, removed, textPages, messages } = report
  const count = (severity: string) => messages.filter((message) => message.severity === severity).length
  const faults = ['error', 'warning', 'note']
    .filter(count)
    .map((severity) => counted(count(severity), severity))
  if (report.silenced) faults.push(`${counted(report.silenced, 'message')} hidden by \`silence\``)
  const files = counted(pages.length, 'page') + (copied ? ` and ${counted(copied, 'other file')}` : '')
  const seconds = `${(performance.now() / 1000).toFixed(2)} s`
  const work = [
    `${rendered} rendered`,
    `${written} written`,
    ...(removed ? [`${removed} removed`] : []),
  ].join(', ')
  const out = project && pathFrom('.', project.config.out)

  const sentences = [
    isCheck
      ? `${ok ? 'Checked' : 'Check failed:'} ${files} in ${seconds}`
      : `${ok ? 'Built' : 'Build failed:'} ${files} into ${out} in ${seconds} (${work})`,
    faults.join(', '),
    report.drafts ? `${counted(report.drafts, 'draft')} held back` : '',
    textPages
      ? `${counted(textPages, '.txt file')} became ${textPages === 1 ? 'a page' : 'pages'} (\`copy\` in the config keeps one as it is)`
      : '',
    ...(project?.ordered ?? [])
      .filter(
        ({ module, origin }) =>
          origin !== 'built-in' &&
          project?.verdicts.some((other) => other.origin === 'built-in' && other.module.name === module.name),
      )
      .map((candidate) => `${labelOf(candidate)} (${candidate.origin}) replaces the built-in module`),
  ]
  return `${sentences.filter(Boolean).join('. ')}.\n`
}

export function profileOf({ times }: BuildReport): string {
  const rows = [...times]
    .sort(([, a], [, b]) => b - a)
    .map(([name, time]) => [name, `${time.toFixed(1).padStart(9)} ms`])
  return table([['Module', 'Time'.padStart(12)], ...rows])
}
