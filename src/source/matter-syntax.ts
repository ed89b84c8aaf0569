import type { ScalarTagDefinition, Schema } from 'js-yaml'
import { limits, pastLimit } from '../messages/limits.ts'
import { offsetAt } from '../messages/message.ts'
import { lazy } from '../system/lazy.ts'
import { readSimpleYaml } from './simple-yaml.ts'

const yaml = lazy<typeof import('js-yaml')>('js-yaml')
const toml = lazy<typeof import('smol-toml')>('smol-toml')
let schema: Schema | undefined

export type Parsed = { data: unknown } | { reason: string; offset: number }

export function parseYaml(source: string, file: string): Parsed {
  const simple = readSimpleYaml(source)
  if (simple) return { data: simple }
  try {
    schema ??= exactSchema()
    const [data] = yaml().loadAll(withPlainSpaces(source), { schema, maxAliases: limits.yamlAliases })
    if (source.includes('*')) countValues(data, file)
    return { data }
  } catch (thrown) {
    if (!(thrown instanceof yaml().YAMLException)) throw thrown
    if (/maxAliases/.test(thrown.reason)) throw pastLimit('yamlAliases', { file })
    // The parser notices an open quote or bracket only on a later line.
    const unclosed = /^\w+:\s+(?:"[^"\n]*|'[^'\n]*|\[[^\]\n]*|\{[^}\n]*)$|^\w+:[^\s/].*$/m.exec(source)
    const noticed = Math.min(thrown.mark?.position ?? 0, source.trimEnd().length - 1)
    return { reason: thrown.reason, offset: Math.min(unclosed?.index ?? noticed, noticed) }
  }
}

export function parseToml(source: string): Parsed {
  try {
    return { data: datesAsTyped(toml().parse(withPlainSpaces(source))) }
  } catch (thrown) {
    if (!(thrown instanceof toml().TomlError)) throw thrown
    const reason = thrown.message.replace(/^Invalid TOML document: |\n[\s\S]*/g, '')
    return { reason, offset: offsetAt(source, thrown.line, thrown.column) }
  }
}

/** `1.10` and `007` would not print as typed if they became numbers. */
function exactSchema(): Schema {
  const { CORE_SCHEMA, floatCoreTag, intCoreTag, mergeTag, Schema } = yaml()
  const onlyIfExact = (tag: ScalarTagDefinition<number>): ScalarTagDefinition<number> => ({
    ...tag,
    resolve(source, isExplicit, name) {
      const number = tag.resolve(source, isExplicit, name)
      return isExplicit || String(number) === source ? number : yaml().NOT_RESOLVED
    },
  })
  const others = CORE_SCHEMA.tags.filter((tag) => tag !== intCoreTag && tag !== floatCoreTag)
  return new Schema([...others, onlyIfExact(intCoreTag), onlyIfExact(floatCoreTag), mergeTag])
}

/** Word processors put no-break spaces around keys. The length stays the same, and so do positions. */
function withPlainSpaces(source: string): string {
  if (!source.includes('\xA0')) return source
  const aroundKeys = /^[ \xA0]*(?:-[ \xA0]+)?(?:[\w-]+[ \xA0]*[:=][ \xA0]*)?|\xA0+$/gm
  return source.replace(aroundKeys, (found) => found.replaceAll('\xA0', ' '))
}

/** A few aliases can stand for billions of values, or for a loop. */
function countValues(data: unknown, file: string): void {
  const pending = [data]
  for (let count = 0; pending.length > 0; ) {
    const value = pending.pop()
    if (typeof value !== 'object' || value === null) continue
    for (const item of Object.values(value)) {
      if (++count > limits.frontMatterValues) throw pastLimit('frontMatterValues', { file })
      pending.push(item)
    }
  }
}

/** As in YAML, a date stays a string, so that one with no offset prints as typed in every zone. */
function datesAsTyped(value: unknown): unknown {
  if (value instanceof toml().TomlDate) return value.toISOString().replace('.000', '')
  if (typeof value === 'number' && !Number.isFinite(value)) return String(value)
  if (Array.isArray(value)) return value.map(datesAsTyped)
  if (typeof value !== 'object' || value === null) return value
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, datesAsTyped(item)]))
}
