import { type EntityNode, placeOfEntity } from '../markup/entity-spans.ts'
import type { Origin } from '../markup/origin.ts'
import { type Message, note, warning } from '../messages/message.ts'
import { didYouMean } from '../messages/suggest.ts'

/** Among the arguments that are read, this stands for the body. */
export const BODY = '&content'
const MENTION = /\bargs\b(?:\.([\w-]+))?|(&content)[;(]/g
const mentions = new WeakMap<Origin, string[]>()

/** Notes the arguments that a text names, even in a part that this page does not show. */
export function noteMentions(source: string | Origin, read: Set<string> | undefined): void {
  if (!read) return
  const namesIn = (text: string) =>
    Array.from(text.matchAll(MENTION), ([, name = '*', body]) => body ?? name.toLowerCase())
  const names = typeof source === 'string' ? namesIn(source) : (mentions.get(source) ?? namesIn(source.text))
  if (typeof source !== 'string') mentions.set(source, names)
  for (const name of names) read.add(name)
}

/**
 * Messages for the arguments that nothing reads. `takes` is what the entity itself reads. A template has no
 * such list, and may well be given more than it shows.
 */
export function unreadArguments(
  entity: EntityNode,
  given: string[],
  read: Set<string>,
  takes: readonly string[] | undefined,
): Message[] {
  if (read.has('*')) return []
  const known = [...new Set([...(takes ?? []), ...read])].filter(
    (name) => name !== 'value' && name !== '?' && name !== BODY,
  )
  return given.flatMap((key) => {
    if (takes?.includes(key) || read.has(key.toLowerCase())) return []
    const unused = [...known, 'if', 'default'].filter((name) => !given.includes(name))
    const near = key === 'value' ? undefined : didYouMean(key, unused)
    if (read.has('?') && !near) return []
    const fix = near ?? (known.length > 0 ? `It takes ${known.join(', ')}.` : 'Remove it.')
    const message = `&${entity.name}; has no ${key === 'value' ? 'argument without a name' : `option "${key}"`}.`
    return (takes || near ? warning : note)('bad-argument', message, fix, placeOfEntity(entity))
  })
}
