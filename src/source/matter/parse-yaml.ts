import { findEntities } from '../../markup/entity-spans.ts'
import { limits, pastLimit } from '../../messages/limits.ts'
import { offsetAt, placeOf } from '../../messages/message.ts'
import { mendYaml } from './mend-yaml.ts'
import { type Parsed, withPlainSpaces } from './parsed.ts'
import { reviewYaml } from './review-yaml.ts'
import { readSimpleYaml } from './simple-yaml.ts'
import { matterSchema, yaml } from './yaml-schema.ts'

export function parseYaml(typed: string, file: string): Parsed {
  const simple = readSimpleYaml(typed)
  if (simple) return { data: simple }
  const source = withPlainSpaces(typed)
  const strict = parseStrictly(source, file)
  if ('data' in strict && !/^[\w-]+[ \u3000]*：/m.test(source)) return strict

  const { mended, remarks } = mendYaml(source)
  const loose = mended === source ? strict : parseStrictly(mended, file)
  const inSource = (offset: number) => {
    const { line = 1, column = 1 } = placeOf(file, mended, offset)
    return Math.min(offsetAt(source, line, column), offsetAt(source, line + 1, 1) - 1)
  }
  if ('data' in loose) {
    const moved = (loose.remarks ?? []).map(({ message, offset }) => ({ message, offset: inSource(offset) }))
    return { data: loose.data, remarks: [...remarks, ...moved], isLoose: true }
  }
  if ('data' in strict) return strict
  // The parser notices an open quote or bracket only on a later line.
  const noticed = inSource(Math.max(0, Math.min(loose.offset, mended.trimEnd().length - 1)))
  const suspects = /^\w+:\s+(?:"[^"\n]*|'[^'\n]*|\[[^\]\n]*|\{[^}\n]*)$|^\w+(?::[^\s/]| *=).*$/gm
  const isClosedLater = ({ 0: line, index }: RegExpExecArray) =>
    /^(?!\w+:).*["'\]}]$/m.test(source.slice(index + line.length, noticed))
  const first = suspects.exec(source)
  return {
    reason: loose.reason,
    offset: first && !isClosedLater(first) ? Math.min(first.index, noticed) : noticed,
  }
}

/** JSON's text is all in quotes, where an entity needs no mask. */
export function parseStrictly(source: string, file: string, isJson = false): Parsed {
  try {
    // Events hold only offsets, so the values come from the text as it was typed.
    const events = yaml().parseEvents(isJson ? source : withEntitiesAsWords(source), {})
    const { remarks, isLoose, heldBy, broken } = reviewYaml(events, source)
    if (broken) return broken
    const options = { source, schema: matterSchema(), json: true, maxAliases: limits.yamlAliases }
    const [data] = yaml().constructFromEvents(events, options)
    if (source.includes('*')) countValues(data, file)
    return { data: heldBy ? Object.assign(data as object, heldBy) : data, remarks, isLoose }
  } catch (thrown) {
    if (!(thrown instanceof yaml().YAMLException)) throw thrown
    if (/maxAliases/.test(thrown.reason)) throw pastLimit('yamlAliases', { file })
    return { reason: thrown.reason, offset: thrown.mark?.position ?? 0 }
  }
}

/** To YAML, `&copy;` is an anchor, and a comma or colon in an entity's arguments ends the value. */
export function withEntitiesAsWords(source: string): string {
  if (!source.includes('&')) return source
  const aliases = new Set(source.match(/(?<=\*)[\w.-]+;/g))
  let masked = ''
  for (const { start, end } of findEntities(source)) {
    const entity = source.slice(start, end)
    if (start < masked.length || aliases.has(entity.slice(1))) continue
    const signs = /[\r\n]/.test(entity) ? /^&/ : /[&,:#[\]{}]/g
    masked += source.slice(masked.length, start) + entity.replace(signs, 'x')
  }
  // HTML's own references are not among those.
  return (masked + source.slice(masked.length)).replace(/&(#?\w+;)/g, (whole, name) =>
    aliases.has(name) ? whole : `x${name}`,
  )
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
