import valid from 'semver/functions/valid.js'
import validRange from 'semver/ranges/valid.js'
import * as v from 'valibot'
import { entities, faultsOf, options, plain, plugins, unifiedKeys } from '../config/schema.ts'

const range = v.pipe(
  v.string(),
  v.check((text) => validRange(text) !== null, 'a semver range such as "^1.2"'),
)
const hook = v.function('a function')
const names = v.array(v.string(), 'a list of module names')

const required = v.looseObject({
  name: v.pipe(v.string(), v.regex(/^\S+$/, 'a name without spaces')),
  version: v.pipe(
    v.string(),
    v.check((text) => valid(text) !== null, 'a version such as "1.0.0"'),
  ),
})

const optional = options({
  name: v.unknown(),
  version: v.unknown(),
  description: v.string(),
  requires: options({
    htmledit: range,
    node: range,
    platform: v.union([v.string(), v.array(v.string())]),
    memoryMB: v.number(),
  }),
  dependencies: v.pipe(plain, v.record(v.string(), range)),
  after: names,
  before: names,
  loadAtBoot: v.boolean(),
  pure: v.boolean(),
  init: hook,
  exit: hook,
  entities,
  fields: v.pipe(plain, v.record(v.string(), hook)),
  values: v.pipe(plain, v.record(v.string(), hook)),
  config: v.union([plain, hook], 'config keys, or a function that gives them'),
  ...unifiedKeys,
  stages: plugins,
  prepare: hook,
  generate: hook,
  finish: hook,
  emitsInto: v.pipe(v.string(), v.regex(/^[^/].*\/$/, 'a folder such as "words/"')),
  check: hook,
  commands: v.record(v.string(), v.looseObject({ description: v.optional(v.string()), run: hook })),
})

/** What is wrong with a value that should be a module. */
export function checkManifest(value: unknown): { keys: string[]; message: string; fix: string }[] {
  if (typeof value === 'function') {
    return [
      {
        keys: [],
        message: 'It is a function, not a module.',
        fix: 'Call it, or list a unified plugin under `remark` or `rehype`.',
      },
    ]
  }
  if (!v.is(plain, value)) {
    return [
      {
        keys: [],
        message: 'It is not a module.',
        fix: 'Default-export an object with a name and a version.',
      },
    ]
  }
  return [...faultsOf(required, value, 'module'), ...faultsOf(optional, value, 'module')]
}
