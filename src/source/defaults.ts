import type { Data, ResolvedConfig } from '../config/settings.ts'
import { detached } from '../system/fingerprint.ts'
import { looseKey } from '../text/keys.ts'
import { globMatcher, sourceGlobs } from './globs.ts'
import { neutralPath } from './language-paths.ts'
import { settleKeys } from './matter/settle-keys.ts'
import { unlessBlank } from './page.ts'

/** The front matter that the config gives a page. */
export interface Defaults {
  data: Data
  /** The glob from which each key comes. */
  globs: Record<string, string>
}

interface Rule {
  glob: string
  matches(path: string): boolean
  data: Data
}

const rulesByConfig = new WeakMap<ResolvedConfig, Rule[]>()

function rulesOf(config: ResolvedConfig): Rule[] {
  const rules =
    rulesByConfig.get(config) ??
    Object.entries(config.defaults ?? {}).map(([glob, given]) => {
      const data = Object.fromEntries(Object.entries(given).map(([key, value]) => [key, value ?? null]))
      settleKeys(data, () => {})
      return { glob, matches: globMatcher(sourceGlobs(glob, config)), data }
    })
  rulesByConfig.set(config, rules)
  return rules
}

/** Undefined when no glob matches. The values are a copy, so that a hook may change them for one page. */
export function defaultsFor(path: string, config: ResolvedConfig): Defaults | undefined {
  const rules = config.defaults ? rulesOf(config).filter(({ matches }) => matches(path)) : []
  if (rules.length === 0) return undefined
  const last = new Map<string, { key: string; value: unknown; glob: string }>()
  for (const { glob, data } of rules)
    for (const [key, value] of Object.entries(data)) last.set(looseKey(key), { key, value, glob })
  // A host finds this page only by its name, so only a glob that names it may move it.
  const plain = config.languages ? neutralPath(path, '', config.languages) : path
  if (/^404\.\w+$/.test(plain) && !last.get('permalink')?.glob.includes('404')) last.delete('permalink')
  // A null takes back what an earlier glob gave.
  const given = [...last.values()].filter(({ value }) => value !== null)
  return {
    data: detached(Object.fromEntries(given.map(({ key, value }) => [key, value]))),
    globs: Object.fromEntries(given.map(({ key, glob }) => [key, glob])),
  }
}

/** `over`, and the keys of `under` that it lacks or leaves blank, however each spells them. */
export function laidOver(under: Data, over: Data): { data: Data; fromUnder: string[] } {
  const own = Object.entries(over)
  const filled = new Set(
    own.flatMap(([key, value]) => (unlessBlank(value) === undefined ? [] : looseKey(key))),
  )
  const lent = Object.entries(under).filter(([key]) => !filled.has(looseKey(key)))
  const replaced = new Set(lent.map(([key]) => looseKey(key)))
  return {
    data: Object.fromEntries([...lent, ...own.filter(([key]) => !replaced.has(looseKey(key)))]),
    fromUnder: lent.map(([key]) => key),
  }
}
