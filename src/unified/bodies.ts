import {
  type EntitySpan,
  entityNode,
  findEntities,
  placeOfEntity,
  type Span,
} from '../markup/entity-spans.ts'
import type { Origin } from '../markup/origin.ts'
import { markersOf, pairsOf } from '../markup/pairs.ts'
import { type Node, rawNode } from '../markup/tree.ts'
import { error, type Message, offsetAt, type Place } from '../messages/message.ts'
import { escapeText } from '../text/escape.ts'

/** An entity in a text, with its body and its closer if it has them there. */
export interface Run extends EntitySpan {
  nodes: Node[]
}

// Markdown takes a tag with a condition between its attributes for text.
const IN_TAG = /<[a-z][\w-]*(?:\s[^<>]*)?$/i
const OF_A_BUILD = /^Unknown entity &(each|pages|groups|count|tags);/

export function runsIn(text: string, spans: readonly EntitySpan[], origin: Origin): Run[] {
  const pairs = pairsOf(spans.map(({ entity }) => entity))
  const runs: Run[] = []
  for (let index = 0; index < spans.length; index++) {
    const { start, entity } = spans[index] as EntitySpan
    const close = pairs?.get(index)?.close
    const isInTag = close && IN_TAG.test(origin.text.slice(Math.max(0, entity.offset - 500), entity.offset))
    const nodes: Node[] = [entity]
    while (close && !isInTag && index < close) {
      const [last, next] = [spans[index], spans[++index]] as [Span, EntitySpan]
      nodes.push(rawNode(escapeText(text.slice(last.end, next.start)), origin), next.entity)
    }
    runs.push({ start, end: (spans[index] as Span).end, entity, nodes })
  }
  return runs
}

export function splitBody(name: string, place: Place): Message {
  const message = `The body of &${name}; is left as it is, with all its branches, since the parser has split it.`
  const fix =
    'Outside an htmledit build, keep a body within one run of text, one attribute value or one block of raw HTML.'
  return error('unpaired-entity', message, fix, place)
}

/** Rewords what the evaluator says of bodies and lists. It sees one node, and takes a split pair for strays. */
export function explainerFor(origin: Origin): (message: Message) => Message | undefined {
  let faults: Map<number, { message?: Message | undefined }> | undefined
  return (message) => {
    const list = OF_A_BUILD.exec(message.message)?.[1]
    if (list) return { ...message, fix: `&${list}; works only in an htmledit build.` }
    if (message.code !== 'unpaired-entity' || !message.line) return message
    faults ??= faultsOfPairs(origin)
    const fault = faults.get(offsetAt(origin.text, message.line, message.column ?? 1))
    if (!fault) return message
    // Once for a pair.
    const first = fault.message
    fault.message = undefined
    return first
  }
}

/** What to say of each pair in the file if it is split, by the offsets of its markers. */
function faultsOfPairs(origin: Origin): Map<number, { message?: Message | undefined }> {
  const entities = findEntities(origin.text).map(({ start, end }) =>
    entityNode(origin.text.slice(start, end), { origin, offset: start }),
  )
  const faults = new Map<number, { message: Message }>()
  for (const pair of pairsOf(entities)?.values() ?? []) {
    const markers = markersOf(pair).flatMap((index) => entities[index] ?? [])
    const [opener] = markers
    if (!opener) continue
    const fault = { message: splitBody(opener.name, placeOfEntity(opener)) }
    for (const { offset } of markers) faults.set(offset, fault)
  }
  return faults
}
