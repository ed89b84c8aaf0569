import type { Syntax } from '../matter/fences.ts'
import { withEntitiesAsWords } from '../matter/parse-yaml.ts'
import { yaml } from '../matter/yaml-schema.ts'

/** Where a value stands, and where its keys or items do, in the order in which they were typed. */
export interface Outline {
  /** Negative when it is not known. */
  offset: number
  parts: Map<string, Outline>
}

const outlineAt = (offset: number): Outline => ({ offset, parts: new Map() })

/** The parsers give values without places, so these are found apart, and only when they are needed. */
export function outlineOf(text: string, syntax: Syntax): Outline {
  if (syntax === 'toml') return outlineOfToml(text)
  try {
    return outlineOfYaml(text, syntax === 'json' ? text.replaceAll('\t', ' ') : withEntitiesAsWords(text))
  } catch (thrown) {
    // It could be read only after mending, which moves offsets.
    if (thrown instanceof yaml().YAMLException) return outlineAt(-1)
    throw thrown
  }
}

function outlineOfYaml(text: string, masked: string): Outline {
  const { DOCUMENT, POP, ALIAS, SCALAR, MAPPING } = yaml().EVENT_ID
  const top = outlineAt(-1)
  const open: { outline: Outline; isMap: boolean; key?: [string, number] | undefined }[] = []
  for (const event of yaml().parseEvents(masked, {})) {
    if (event.type === DOCUMENT) open.push({ outline: top, isMap: false })
    else if (event.type === POP) open.pop()
    else {
      const around = open.at(-1) as (typeof open)[number]
      const start =
        event.type === SCALAR ? event.valueStart : event.type === ALIAS ? event.anchorStart : event.start
      const outline = outlineAt(around.key?.[1] ?? start)
      if (around.isMap && !around.key)
        around.key = [event.type === SCALAR ? yaml().getScalarValue(text, event) : '', start]
      else {
        around.outline.parts.set(around.key?.[0] ?? String(around.outline.parts.size), outline)
        around.key = undefined
      }
      if (event.type !== SCALAR && event.type !== ALIAS) open.push({ outline, isMap: event.type === MAPPING })
    }
  }
  return top.parts.get('0') ?? top
}

/** From the lines that start with a table's name or a key. */
function outlineOfToml(text: string): Outline {
  const top = outlineAt(-1)
  const lists = new Set<Outline>()
  const partOf = ({ parts }: Outline, key: string, offset: number) =>
    (parts.get(key) ?? parts.set(key, outlineAt(offset)).get(key)) as Outline
  let table = top
  const lines = /^[ \t]*(?:(\[\[?)([^[\]\n,]+)\]+[ \t]*(?:#.*)?$|([\w."'-]+)[ \t]*=)/gm
  for (const { 1: brackets, 2: name, 3: key, index } of text.matchAll(lines)) {
    let at = brackets ? top : table
    for (const step of (name ?? key ?? '').match(/"[^"]*"|'[^']*'|[^\s."']+/g) ?? []) {
      if (lists.has(at)) at = partOf(at, String(at.parts.size - 1), index)
      at = partOf(at, step.replace(/^["']|["']$/g, ''), index)
    }
    if (brackets === '[[') lists.add(at)
    if (brackets) table = brackets === '[[' ? partOf(at, String(at.parts.size), index) : at
  }
  return top
}
