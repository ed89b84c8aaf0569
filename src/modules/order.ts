import { error, Refusal } from '../messages/message.ts'
import { byCodeUnit } from '../system/paths.ts'
import { findCycle, reachable } from './graph.ts'
import type { Candidate } from './module.ts'

export interface Defaults {
  /** The built-in modules' names, in their order. */
  builtIn: string[]
  /** The names of the modules in the config, in its order. */
  configured: string[]
  /** Where a module runs that declares nothing to the contrary. */
  after: string
  before: string[]
}

/** Sorts loaded modules by what they declare, then by the defaults wherever those make no cycle. */
export function orderModules<T extends Candidate>(loaded: readonly T[], defaults: Defaults): T[] {
  const rank = (name: string) => {
    const index = [...defaults.builtIn, ...defaults.configured].indexOf(name)
    return index < 0 ? Number.MAX_SAFE_INTEGER : index
  }
  const pending = [...loaded].sort(
    ({ module: a }, { module: b }) => rank(a.name) - rank(b.name) || byCodeUnit(a.name, b.name),
  )
  const successors = new Map(pending.map(({ module }) => [module.name, new Set<string>()]))
  const next = (name: string) => successors.get(name) ?? []
  const link = (from: string, to: string) => successors.has(to) && successors.get(from)?.add(to)
  const prefer = (from: string, to: string) => reachable(to, next).has(from) || link(from, to)

  for (const { module } of pending) {
    for (const earlier of [...Object.keys(module.dependencies ?? {}), ...(module.after ?? [])])
      link(earlier, module.name)
    for (const later of module.before ?? []) link(module.name, later)
  }
  // Last first, so that the path starts at a module that the user can change.
  for (const { module } of pending.toReversed()) {
    const cycle = findCycle(module.name, next)
    const fix = 'Remove one of these from an `after`, `before` or `dependencies`.'
    if (cycle)
      throw new Refusal(
        error('order-cycle', `Each of these must run before the next: ${cycle.join(' → ')}.`, fix),
      )
  }

  const builtIn = defaults.builtIn.filter((name) => successors.has(name))
  for (const [index, name] of builtIn.slice(1).entries()) prefer(builtIn[index] as string, name)
  for (const { module } of pending.filter(({ module }) => !builtIn.includes(module.name))) {
    prefer(defaults.after, module.name)
    for (const later of defaults.before) prefer(module.name, later)
  }

  const ordered: T[] = []
  while (pending.length > 0) {
    const blocked = new Set(pending.flatMap(({ module }) => [...next(module.name)]))
    ordered.push(
      ...pending.splice(
        pending.findIndex(({ module }) => !blocked.has(module.name)),
        1,
      ),
    )
  }
  return ordered
}
