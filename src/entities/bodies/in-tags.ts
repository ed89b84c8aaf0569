import type { EntityNode, EntitySpan } from '../../markup/entity-spans.ts'
import { placeOfEntity } from '../../markup/entity-spans.ts'
import type { Origin } from '../../markup/origin.ts'
import { isCloser, joinAtEntities, type Pair, splitAtEntities } from '../../markup/pairs.ts'
import type { StartTag } from '../../markup/start-tag.ts'
import { tokenize } from '../../markup/tokenize.ts'
import type { Node } from '../../markup/tree.ts'
import { rawNode } from '../../markup/tree.ts'
import { warning } from '../../messages/message.ts'
import { escapeAttribute } from '../../text/escape.ts'
import { HOLDS_CODE } from '../expand-attributes.ts'
import type { Expansion, Phrase, Scope } from '../host.ts'
import { type Setting, unroll } from './unroll.ts'

/** The inside of a JSON-LD script, or any other text with entities in it, with its bodies unrolled. */
export async function unrollSpans(
  {
    value,
    entities = [],
    origin,
  }: { value: string; entities?: readonly EntitySpan[] | undefined; origin: Origin },
  scope: Scope,
  expansion: Expansion,
  setting: Setting,
): Promise<{ source: string; spans: readonly EntitySpan[] }> {
  const hasCloser = entities.some(({ entity }) => isCloser(entity))
  const unrolled =
    hasCloser && (await unroll(splitAtEntities(value, entities, origin), scope, expansion, setting))
  return unrolled ? joinAtEntities(unrolled) : { source: value, spans: entities }
}

/** An argument with its bodies unrolled. */
export async function unrollPhrase(phrase: Phrase, scope: Scope, expansion: Expansion): Promise<Phrase> {
  const literal = (value: string): Node => ({ type: 'text', value })
  const nodes = phrase.map((part) => (typeof part === 'string' ? literal(part) : part))
  const unrolled = await unroll(nodes, scope, expansion, { literal })
  return unrolled?.map((node) => (node.type === 'entity' ? node : node.value)) ?? phrase
}

/**
 * The tag that is left when its conditions have chosen. It is split into attributes anew, before any value is put
 * in, so only what the file itself has can be an attribute's name.
 */
export async function unrollTag(tag: StartTag, scope: Scope, expansion: Expansion): Promise<StartTag> {
  const { entities = [], attributes, origin } = tag
  const allows = ({ open, close }: Pair) => {
    const [first, last] = [entities[open >> 1], entities[close >> 1]] as [EntitySpan, EntitySpan]
    return attributes.some(
      ({ name, start, end, quote }) =>
        quote && start <= first.start && last.end <= end && !HOLDS_CODE.test(name),
    )
  }
  const literal = (text: string) => rawNode(escapeAttribute(text).replaceAll("'", '&#39;'), origin)
  const { source, spans } = await unrollSpans(tag, scope, expansion, { literal, allows })
  if (spans === entities) return tag
  const [made, more] = tokenize(source, origin, -1, [...spans])
  if (made?.type === 'startTag' && !more)
    return Object.assign(made, { offset: tag.offset, syntax: tag.syntax })
  const closer = entities.find(({ entity }) => isCloser(entity))?.entity as EntityNode
  const fix = 'Keep each branch within one value, or around whole attributes.'
  expansion.host.report(
    warning('unpaired-entity', 'This body holds only one quote of a value.', fix, placeOfEntity(closer)),
  )
  return Object.assign(tag, { entities: undefined })
}
