import type { ScalarTagDefinition, Schema } from 'js-yaml'
import { lazy } from '../../system/lazy.ts'

export const yaml: () => typeof import('js-yaml') = lazy('js-yaml')
let schema: Schema | undefined

export function matterSchema(): Schema {
  if (schema) return schema
  const { CORE_SCHEMA, defineScalarTag, floatCoreTag, intCoreTag, mapTag, mergeTag, Schema } = yaml()
  const withListKeys: typeof mapTag = {
    ...mapTag,
    addPair: (map, key, value) => mapTag.addPair(map, isFlatList(key) ? key.join(', ') : key, value),
  }
  // Ruby writes text that is not ASCII in this way, as in blogs that were imported into Jekyll.
  const binary = ['!binary', 'tag:yaml.org,2002:binary'].map((name) =>
    defineScalarTag(name, {
      resolve: (source) => Buffer.from(source, 'base64').toString(),
      identify: () => false,
    }),
  )
  const replaced: unknown[] = [intCoreTag, floatCoreTag, mapTag]
  const others = CORE_SCHEMA.tags.filter((tag) => !replaced.includes(tag))
  const numbers = [intCoreTag, floatCoreTag].map(onlyIfExact)
  schema = new Schema([...others, ...numbers, withListKeys, mergeTag, ...binary])
  return schema
}

function isFlatList(key: unknown): key is unknown[] {
  return Array.isArray(key) && key.every((item) => typeof item !== 'object')
}

/** `1.10` and `007` would not print as typed if they became numbers. */
function onlyIfExact(tag: ScalarTagDefinition<number>): ScalarTagDefinition<number> {
  return {
    ...tag,
    resolve(source, isExplicit, name) {
      const number = tag.resolve(source, isExplicit, name)
      return isExplicit || String(number) === source ? number : yaml().NOT_RESOLVED
    },
  }
}
