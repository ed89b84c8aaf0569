import { decodeHTMLStrict } from 'entities/decode'
import { type EntityNode, entityEnd, entityNode, findEntities, opensQuote } from '../markup/entity-spans.ts'
import type { Located } from '../markup/origin.ts'
import type { Phrase } from './host.ts'

export interface Arguments extends ReadonlyMap<string, Phrase> {
  /** A key that was given twice. */
  repeated?: string
}

const KEY = /([A-Za-z_][\w-]*)\s{0,8}=\s{0,8}/y
const NO_ARGUMENTS: Arguments = new Map()
// A template's entities are shared by every page that uses it.
const parsed = new WeakMap<EntityNode, Arguments>()
const wholes = new WeakMap<EntityNode, Phrase>()

/** Standard references are decoded, so `&amp;name;` is the escape here too. */
export function phraseOf(
  text: string,
  { origin, offset }: Located,
  unescaped: (part: string) => string = (part) => part,
): Phrase {
  const parts: (string | EntityNode)[] = []
  let done = 0
  for (const { start, end } of findEntities(text)) {
    parts.push(decodeHTMLStrict(unescaped(text.slice(done, start))))
    parts.push(entityNode(text.slice(start, end), { origin, offset: offset < 0 ? -1 : offset + start }))
    done = end
  }
  parts.push(decodeHTMLStrict(unescaped(text.slice(done))))
  return parts.filter((part) => part !== '')
}

/** The whole of an entity's brackets, as `&if(…);` takes it. */
export function wholeArgumentOf(entity: EntityNode): Phrase {
  const { typed, name, origin, offset } = entity
  const known = wholes.get(entity)
  if (known) return known
  const inside = typed.endsWith(');') ? typed.slice(name.length + 2, -2) : ''
  const quote = Number(/^"[^"]*"$/.test(inside))
  const at = { origin, offset: offset < 0 ? -1 : offset + name.length + 2 + quote }
  const phrase = phraseOf(inside.slice(quote, inside.length - quote), at)
  wholes.set(entity, phrase)
  return phrase
}

/** All that stands before the first `key=` is one argument, `value`. */
export function argumentsOf(entity: EntityNode): Arguments {
  if (!entity.typed.endsWith(');')) return NO_ARGUMENTS
  const known = parsed.get(entity)
  if (known) return known

  const { typed, origin, offset } = entity
  const found: Map<string, Phrase> & Arguments = new Map()
  let key: string | undefined
  let from = entity.name.length + 2
  const close = (to: number, beforeKey: boolean) => {
    const spaced = typed.slice(from, to).trimEnd()
    const text = (beforeKey && spaced.endsWith(',') ? spaced.slice(0, -1) : spaced).trim()
    const isQuoted =
      text.length > 1 && text[0] === text.at(-1) && (text[0] === '"' || (text[0] === "'" && !!key))
    const start = typed.indexOf(text, from) + Number(isQuoted)
    const at = { origin, offset: offset < 0 ? -1 : offset + start }
    if (key && found.has(key)) found.repeated = key
    if (isQuoted)
      found.set(
        key ?? 'value',
        phraseOf(text.slice(1, -1), at, (part) => part.replace(/\\(["'\\])/g, '$1')),
      )
    else if (text || key) found.set(key ?? 'value', phraseOf(text, at))
  }

  let quote = ''
  for (let index = from; index < typed.length - 2; index++) {
    const character = typed[index]
    const nestedEnd = character === '&' ? entityEnd(typed, index) : -1
    if (nestedEnd > 0 && nestedEnd < typed.length) index = nestedEnd - 1
    else if (quote) {
      if (character === '\\') index++
      else if (character === quote) quote = ''
    } else if (opensQuote(typed, index)) quote = character as string
    else if ((index === from && !key) || /[,\s]/.test(typed[index - 1] as string)) {
      KEY.lastIndex = index
      const name = KEY.exec(typed)?.[1]
      // In `if=item == 3`, the second `=` is the condition's.
      if (!name || ((key === 'if' || key === 'where') && typed[KEY.lastIndex] === '=')) continue
      const valueStart = KEY.lastIndex
      close(index, true)
      key = name
      from = valueStart
      index = valueStart - 1
    }
  }
  close(typed.length - 2, false)
  parsed.set(entity, found)
  return found
}
