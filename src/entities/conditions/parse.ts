import { type EntityNode, KEYED_NAME, placeOfEntity } from '../../markup/entity-spans.ts'
import { error, Failure } from '../../messages/message.ts'
import { lazyPattern } from '../../system/lazy.ts'
import type { Phrase } from '../host.ts'

export type Verb = 'is' | 'has' | 'above' | 'below'

export interface Test {
  name: Phrase
  isNegated: boolean
  verb: Verb | undefined
  text: Phrase
  isQuoted: boolean
}

/** It holds when all the tests of any one list do. */
export type Condition = Test[][]

// Stands for an entity while the words are read, so that no value is ever taken for one of them.
const ENTITY = '\0'
const NOT = /\s*(?:not|NOT)\s+/y
const NAME = /\s*([^\s=!<>|&"'()]+)/y
const wholeName = lazyPattern(`^${KEYED_NAME}$`, 'u')
const VERB =
  /\s*(==|!=)(?!=)|\s+(?:is\s+(?=(?:above|below)\s+[-\d\0]))?(is\s+not|is|has|above|below)(?=[\s"']|$)/iy
const QUOTED = /\s*(["'])((?:\\.|(?!\1)[^\\])*)\1/sy
const BARE = /\s*(?!(?:and|or|AND|OR)(?:\s|$))([^\s"'].*?)(?=\s+(?:and|or|AND|OR)(?:\s|$)|\s*$)/sy
const JOINER = /\s+(and|or|AND|OR)(?:\s+|$)/y
const FORM =
  'Write name, not name, name is text, name is not text, name has text, name above text or name below text, joined by and or or.'

const known = new WeakMap<Phrase, Condition>()

export function conditionOf(phrase: Phrase, entity: EntityNode): Condition {
  const condition = known.get(phrase) ?? parse(phrase, entity)
  known.set(phrase, condition)
  return condition
}

function parse(phrase: Phrase, entity: EntityNode): Condition {
  const entities = phrase.filter((part) => typeof part !== 'string')
  const source = phrase
    .map((part) => (typeof part === 'string' ? part.replaceAll(ENTITY, '') : ENTITY))
    .join('')
    .trim()
  let at = 0
  const take = (pattern: RegExp) => {
    pattern.lastIndex = at
    const found = pattern.exec(source)
    if (found) at = pattern.lastIndex
    return found
  }
  const restored = (text: string): Phrase =>
    text
      .split(ENTITY)
      .flatMap((part, index) => [...(index > 0 ? entities.splice(0, 1) : []), ...(part ? [part] : [])])
  const refuse = (): never => {
    const typed = phrase
      .map((part) => (typeof part === 'string' ? part : part.typed))
      .join('')
      .trim()
    const message = typed ? `The condition "${typed}" cannot be read.` : 'This condition is empty.'
    throw new Failure(error('bad-condition', message, FORM, placeOfEntity(entity)))
  }

  function readTest(): Test {
    const isNot = take(NOT) !== null
    const typed = take(NAME)?.[1] ?? refuse()
    if (!wholeName().test(typed.replaceAll(ENTITY, 'x')) || /^(?:not|and|or)$/.test(typed)) refuse()
    const name = restored(typed)
    const [, sign, words = sign] = take(VERB) ?? []
    if (!words) return { name, isNegated: isNot, verb: undefined, text: [], isQuoted: false }
    const quoted = take(QUOTED)?.[2]?.replace(/\\(["'\\])/g, '$1')
    const text = quoted ?? take(BARE)?.[1] ?? refuse()
    if (quoted === undefined && /&&|\|\||[=!]=|^[<>=]/.test(text)) refuse()
    const verb = /^(?:is|[=!]=)/i.test(words) ? 'is' : (words.toLowerCase() as Verb)
    return {
      name,
      isNegated: isNot !== /not|!/i.test(words),
      verb,
      text: restored(text),
      isQuoted: quoted !== undefined,
    }
  }

  const condition: Condition = [[readTest()]]
  while (at < source.length) {
    if ((take(JOINER)?.[1] ?? refuse()).toLowerCase() === 'or') condition.push([])
    condition.at(-1)?.push(readTest())
  }
  return condition
}
