import { didYouMean } from '../messages/suggest.ts'
import { lazy } from '../system/lazy.ts'
import { byCodeUnit } from '../system/paths.ts'
import { findCycle, reachable } from './graph.ts'
import { type Candidate, labelOf, ORIGINS } from './module.ts'

export interface Machine {
  htmledit: string
  node: string
  platform: string
  memoryMB: number
}

export interface Verdict extends Candidate {
  fate: 'loaded' | 'superseded' | 'rejected'
  /** A clause that says why, for all but a loaded module. */
  reason?: string
}

const rcompare = lazy<typeof import('semver').rcompare>('semver/functions/rcompare.js')
const satisfies = lazy<typeof import('semver').satisfies>('semver/functions/satisfies.js')

// A failure at the foot of a long chain would otherwise be repeated at every link, and grow with each.
const LONGEST_CHAIN = 600

/** Decides which versions load. The result is sorted, and never depends on the order of `candidates`. */
export function resolveModules(candidates: readonly Candidate[], machine: Machine): Verdict[] {
  const sorted = [...candidates].sort(byPrecedence)
  const verdicts = new Map<Candidate, Verdict>()
  const reject = (candidate: Candidate, reason: string) =>
    verdicts.set(candidate, { ...candidate, fate: 'rejected', reason })
  const loaded = new Map<string, Candidate>()
  /** For each undecided name, the versions still to try, best first. */
  const waiting = new Map<string, Candidate[]>()

  for (const candidate of sorted) {
    const { name } = candidate.module
    const unmet = unmetRequirement(candidate, machine)
    if (unmet) reject(candidate, unmet)
    else waiting.set(name, [...(waiting.get(name) ?? []), candidate])
  }

  const first = (name: string) => waiting.get(name)?.[0] as Candidate
  const awaited = (name: string) =>
    dependenciesOf(first(name))
      .map(([other]) => other)
      .filter((other) => waiting.has(other))

  function rejectFirst(name: string, reason: string): void {
    reject(waiting.get(name)?.shift() as Candidate, reason)
    if (waiting.get(name)?.length === 0) waiting.delete(name)
  }

  function unmetDependency(candidate: Candidate): string | undefined {
    for (const [name, range] of dependenciesOf(candidate)) {
      const found = loaded.get(name)
      if (waiting.has(name) || (found && serves(found, range))) continue
      const needs = `it needs ${name} ${range}`
      if (found) {
        const { version } = found.module
        const why = meets(version, range)
          ? ', and a range takes a prerelease only if it names one of that version'
          : ''
        return `${needs}, but ${name} ${version} is loaded${why}`
      }
      const rejected = sorted.filter(({ module }) => module.name === name)
      const chain = rejected
        .map((other) => `${labelOf(other)} was rejected: ${verdicts.get(other)?.reason}`)
        .join('; and ')
      if (chain)
        return `${needs}, but ${chain.length > LONGEST_CHAIN ? `${chain.slice(0, LONGEST_CHAIN)}…` : chain}`
      const near = didYouMean(
        name,
        sorted.map(({ module }) => module.name),
      )
      return `${needs}, which was not found${near ? ` (${near})` : ''}`
    }
    return undefined
  }

  function decide(name: string): boolean {
    const candidate = first(name)
    const unmet = unmetDependency(candidate)
    if (unmet) rejectFirst(name, unmet)
    else if (awaited(name).length > 0) return false
    else {
      for (const older of waiting.get(name) ?? []) {
        verdicts.set(older, {
          ...older,
          fate: 'superseded',
          reason: `${labelOf(candidate)} (${candidate.origin}) is loaded`,
        })
      }
      verdicts.set(candidate, { ...candidate, fate: 'loaded' })
      loaded.set(name, candidate)
      waiting.delete(name)
    }
    return true
  }

  /** Every name now waits for another. The knot to cut is one that waits for nothing outside itself. */
  function breakCycle(): void {
    const reaches = new Map([...waiting.keys()].map((name) => [name, reachable(name, awaited)]))
    const isKnot = ([name, others]: [string, Set<string>]) =>
      [...others].every((other) => reaches.get(other)?.has(name))
    const members = [...([...reaches].find(isKnot)?.[1] ?? [])].sort(byCodeUnit)
    const withFallback = members.find((name) => (waiting.get(name)?.length ?? 0) > 1)
    const cycles = (withFallback ? [withFallback] : members).map((name) => {
      const path = findCycle(name, awaited)?.map((step) => labelOf(first(step))) ?? []
      return [name, `it is in a cycle of dependencies: ${path.join(' → ')}`] as const
    })
    for (const [name, reason] of cycles) rejectFirst(name, reason)
  }

  while (waiting.size > 0) {
    if (![...waiting.keys()].map(decide).includes(true)) breakCycle()
  }
  return sorted.map((candidate) => verdicts.get(candidate) as Verdict)
}

function byPrecedence(a: Candidate, b: Candidate): number {
  return (
    byCodeUnit(a.module.name, b.module.name) ||
    rcompare()(a.module.version, b.module.version) ||
    ORIGINS.indexOf(a.origin) - ORIGINS.indexOf(b.origin)
  )
}

function dependenciesOf({ module }: Candidate): [name: string, range: string][] {
  return Object.entries(module.dependencies ?? {}).sort(([a], [b]) => byCodeUnit(a, b))
}

/** By semver's rule for prereleases, except that `*` is any version, and a built-in module has htmledit's own. */
function serves({ module, origin }: Candidate, range: string): boolean {
  const includePrerelease = origin === 'built-in' || /^\s*[*x]?\s*$/i.test(range)
  return satisfies()(module.version, range, { includePrerelease })
}

/** A prerelease counts, so that a nightly Node or a beta of htmledit does not reject every module. */
function meets(version: string, range: string): boolean {
  return satisfies()(version, range, { includePrerelease: true })
}

function unmetRequirement({ module }: Candidate, machine: Machine): string | undefined {
  const { platform, memoryMB, ...ranges } = module.requires ?? {}
  for (const name of ['htmledit', 'node'] as const) {
    const range = ranges[name]
    if (range && !meets(machine[name], range))
      return `it requires ${name} ${range}, and this is ${machine[name]}`
  }
  const platforms = [platform ?? machine.platform].flat()
  if (!platforms.includes(machine.platform))
    return `it requires ${platforms.join(' or ')}, and this is ${machine.platform}`
  if (memoryMB && memoryMB > machine.memoryMB)
    return `it requires ${memoryMB} MB of memory, and the heap limit is ${machine.memoryMB} MB`
  return undefined
}
