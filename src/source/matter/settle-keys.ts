import { isDeepStrictEqual } from 'node:util'
import type { Data } from '../../config/settings.ts'
import { error, type Message, note, warning } from '../../messages/message.ts'
import { flagOf } from '../page.ts'
import { holdingValueOf, isOwnKey, knownKey } from './known-keys.ts'
import { INVISIBLE } from './setting-lines.ts'

const ODD = /[^\w-]/
const DISGUISE = new RegExp(`[${INVISIBLE}“”‘’„]`, 'g')

/** Gives each known key its proper spelling. `report` is told of the key at fault, as it was typed. */
export function settleKeys(data: Data, report: (message: Message, key: string) => void): void {
  let spellings: Map<string, string[]> | undefined
  const keys = Object.keys(data)
  for (const typed of keys) {
    const plain = ODD.test(typed) ? typed.normalize('NFKC').replace(DISGUISE, '').trim() : typed
    const key = knownKey(plain)
    if (key === typed) continue
    if (key) {
      spellings ??= new Map()
      spellings.set(key, [...(spellings.get(key) ?? []), typed])
      if (plain === typed) continue
      const message = `This key has odd or invisible characters. It was read as "${key}".`
      report(warning('bad-front-matter', message, 'Type it again.'), typed)
    } else if (/^(?:draft|published)\s*[:=]/i.test(plain)) {
      const fix = 'Write each setting as `key: value`, with a space after the colon.'
      report(error('bad-front-matter', `"${typed}" is read as one key.`, fix), typed)
    }
  }
  for (const [key, others] of spellings ?? []) {
    const typed = keys.filter((each) => each === key || others.includes(each))
    const last = typed.at(-1) as string
    if (typed.length > 1) report(settleRepeat(data, key, typed), last)
    else {
      data[key] = data[last]
      if (isOwnKey(key)) delete data[last]
    }
  }
}

function settleRepeat(data: Data, key: string, typed: string[]): Message {
  const values = typed.map((each) => data[each])
  const last = values.at(-1)
  const holding = holdingValueOf(key)
  if (holding !== undefined && values.some((value) => disagree(value, last))) {
    data[key] = holding
    return repeatedKey(key, true)
  }
  if (!isOwnKey(key) && typed.includes(key)) {
    const message = `"${key}" is given in two spellings. Only "${key}" has a meaning to htmledit.`
    return note('ignored-value', message, 'Remove or rename the other.')
  }
  data[key] = last
  const isSame = values.every((value) => isDeepStrictEqual(value, last))
  return { ...repeatedKey(key, false), severity: isSame ? 'note' : 'warning' }
}

/** Undefined stands for a value that is not known. */
export function disagree(one: unknown, other: unknown): boolean {
  return one === undefined || !isDeepStrictEqual(flagOf(one) ?? one, flagOf(other) ?? other)
}

export function repeatedKey(key: string, isHeld: boolean): Message {
  const outcome = isHeld ? 'They disagree, so the page is held back.' : 'The last one counts.'
  return warning(
    isHeld ? 'bad-front-matter' : 'ignored-value',
    `"${key}" is given more than once. ${outcome}`,
    'Give it once.',
  )
}
