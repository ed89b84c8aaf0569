import fc from 'fast-check'
import semver from 'semver'
import { expect, test } from 'vitest'
import { resolveModules } from '../../src/modules/resolve.ts'

const machine = { htmledit: '0.1.0', node: '20.19.0', platform: 'linux', memoryMB: 100 }
const labelOf = ({ module, origin }) =>
  `${module.name}@${module.version}${origin === 'project' ? '' : ` ${origin}`}`
const at = (name, major, dependencies = {}, rest = {}, origin = 'project') => ({
  origin,
  module: { name, version: `${major}.0.0`, dependencies, ...rest },
})
const loadedOf = (...candidates) =>
  resolveModules(candidates, machine)
    .filter(({ fate }) => fate === 'loaded')
    .map(labelOf)

test.each([{ htmledit: '>=9' }, { node: '<10' }, { platform: ['win32'] }, { memoryMB: 101 }])(
  'a version that requires %j gives way to the next',
  (requires) => {
    expect(
      loadedOf(
        at('a', 2, {}, { requires }),
        at('a', 1, {}, { requires: { platform: 'linux', memoryMB: 100 } }),
      ),
    ).toEqual(['a@1.0.0'])
  },
)

test('equal versions go by origin', () => {
  const origins = ['config', 'project', 'user', 'built-in']
  const verdicts = resolveModules(
    origins.toReversed().map((origin) => at('a', 1, {}, {}, origin)),
    machine,
  )
  expect(verdicts.map(({ origin }) => origin)).toEqual(origins)
  expect(verdicts.map(({ fate }) => fate)).toEqual(['loaded', 'superseded', 'superseded', 'superseded'])
})

test('rejection cascades, and the reason gives the chain', () => {
  const [a] = resolveModules(
    [at('a', 1, { b: '^1' }), at('b', 1, { c: '^1' }), at('c', 2), at('c', 1)],
    machine,
  )
  expect(a.reason).toBe('it needs b ^1, but b 1.0.0 was rejected: it needs c ^1, but c 2.0.0 is loaded')
})

test('a fallback can make another module loadable', () => {
  expect(loadedOf(at('a', 1, { b: '^1' }), at('b', 2, { gone: '*' }), at('b', 1))).toEqual([
    'a@1.0.0',
    'b@1.0.0',
  ])
})

test('in a cycle, the first member with an older version is rejected; with none, all are', () => {
  const cycle = [at('a', 2, { b: '*' }), at('b', 2, { c: '*' }), at('c', 2, { a: '*' })]
  expect(loadedOf(...cycle, at('c', 1), at('b', 1))).toEqual(['a@2.0.0', 'b@1.0.0', 'c@2.0.0'])
  expect(loadedOf(...cycle, at('0outside', 2, { a: '*' }), at('0outside', 1), at('c', 1))).toContain(
    '0outside@2.0.0',
  )
  const verdicts = resolveModules(cycle, machine)
  expect(verdicts.map(({ fate }) => fate)).toEqual(['rejected', 'rejected', 'rejected'])
  expect(verdicts[1].reason).toContain('b 2.0.0 → c 2.0.0 → a 2.0.0 → b 2.0.0')
})

const names = ['a', 'b', 'c', 'd', 'e']
const candidate = fc
  .tuple(
    fc.constantFrom(...names),
    fc.integer({ min: 1, max: 3 }),
    fc.dictionary(fc.constantFrom(...names), fc.constantFrom('*', '*', '^1', '>=2'), { maxKeys: 2 }),
    fc.constantFrom({}, {}, {}, { requires: { node: '<10' } }),
    fc.constantFrom('config', 'project', 'user'),
  )
  .map((parts) => at(...parts))
const sets = fc
  .uniqueArray(candidate, { selector: labelOf, maxLength: 14, size: 'max' })
  .chain((set) => fc.tuple(fc.constant(set), fc.shuffledSubarray(set, { minLength: set.length })))

test('any set of modules resolves by the rules, in any order', () => {
  const property = fc.property(sets, ([set, shuffled]) => {
    const verdicts = resolveModules(set, machine)
    expect(resolveModules(shuffled, machine)).toEqual(verdicts)
    const winners = verdicts.filter(({ fate }) => fate === 'loaded')
    const loaded = new Map(winners.map(({ module }) => [module.name, module]))
    expect(loaded.size).toBe(winners.length)

    const isMet = (module) =>
      !module.requires &&
      Object.entries(module.dependencies).every(
        ([name, range]) => loaded.has(name) && semver.satisfies(loaded.get(name).version, range),
      )
    const leadsTo = (module, goal, among, seen = new Set()) =>
      Object.keys(module.dependencies).some(
        (name) =>
          name === goal ||
          (!seen.has(name) &&
            among.some(
              (other) => other.module.name === name && leadsTo(other.module, goal, among, seen.add(name)),
            )),
      )
    for (const { module, fate, reason } of verdicts) {
      if (fate === 'loaded')
        expect([isMet(module), leadsTo(module, module.name, winners)]).toEqual([true, false])
      else if (fate === 'superseded')
        expect(semver.gte(loaded.get(module.name).version, module.version)).toBe(true)
      // A version that could have loaded is passed over only to break a cycle that it was in.
      else if (isMet(module))
        expect([reason, leadsTo(module, module.name, set)]).toEqual([expect.stringContaining('cycle'), true])
      else expect(reason).toMatch(/requires|needs|cycle/)
    }
  })
  fc.assert(property, { seed: 11, numRuns: 2000 })
})
