import { error, type Message, type Place, warning } from '../messages/message.ts'
import { pathFrom } from '../system/paths.ts'
import { type Candidate, labelOf } from './module.ts'
import type { Verdict } from './resolve.ts'

function placeOf({ file }: Candidate, root: string): Place {
  return file ? { file: pathFrom(root, file) } : {}
}

/** One version from one place twice: neither could be said to win. */
export function findTwins(candidates: readonly Candidate[], root: string): Message[] {
  const seen = new Map<string, Candidate>()
  return candidates.flatMap((candidate) => {
    const key = `${candidate.origin} ${labelOf(candidate).replace(/\+.*/, '')}`
    const twin = seen.get(key)
    seen.set(key, candidate)
    if (!twin) return []
    const [first, second] = [twin, candidate].map((each) => placeOf(each, root).file ?? 'the config')
    const message = `Module ${labelOf(candidate)} is given twice: by ${first} and by ${second}.`
    return error(
      'module-conflict',
      message,
      'Remove one, or give it another version.',
      placeOf(candidate, root),
    )
  })
}

/** Says why a version did not load. It is an error when the config names a module that has no version left. */
export function explainVerdicts(verdicts: readonly Verdict[], root: string): Message[] {
  return verdicts.flatMap((verdict) => {
    const { fate, origin, reason, module } = verdict
    const versions = verdicts.filter((other) => other.module.name === module.name)
    const winner = versions.find((other) => other.fate === 'loaded')
    const place = placeOf(verdict, root)
    const rejected = `Module ${labelOf(verdict)} was rejected: ${reason}.`
    if (fate === 'loaded') return []
    if (!winner) {
      const report = origin === 'config' ? error : warning
      return report('module-rejected', rejected, 'Supply what it needs, or remove it.', place)
    }
    if (versions.indexOf(verdict) < versions.indexOf(winner)) {
      const message = `${rejected} Falling back to ${labelOf(winner)} (${winner.origin}).`
      return warning('module-fallback', message, 'Supply what it needs, or remove it.', place)
    }
    if (origin !== 'config') return []
    const message = `The config names ${labelOf(verdict)}, but ${labelOf(winner)} (${winner.origin}) supersedes it.`
    return warning(
      'module-superseded',
      message,
      'Remove the one that you do not want.',
      placeOf(winner, root),
    )
  })
}

/** Entities and commands that two modules both define. A built-in one gives way, so a new one breaks no site. */
export function findClashes(loaded: readonly Candidate[], root: string): Message[] {
  return (['entities', 'commands'] as const).flatMap((kind) => {
    const owners = new Map<string, Candidate>()
    return loaded
      .filter(({ origin }) => origin !== 'built-in')
      .flatMap((candidate) =>
        Object.keys(candidate.module[kind] ?? {}).flatMap((name) => {
          const other = owners.get(name)
          owners.set(name, candidate)
          if (!other) return []
          const what = kind === 'entities' ? `entity &${name};` : `command "${name}"`
          const message = `Modules ${labelOf(other)} and ${labelOf(candidate)} both define the ${what}.`
          return error(
            'module-conflict',
            message,
            'Remove one of them, or rename it there.',
            placeOf(candidate, root),
          )
        }),
      )
  })
}
