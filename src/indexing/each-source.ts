import type { Data } from '../config/settings.ts'
import { error, Failure, type Message, note, type Place } from '../messages/message.ts'
import { didYouMean } from '../messages/suggest.ts'
import type { DataReader } from '../site/data-files.ts'
import type { Site } from '../site/site.ts'
import { DATA_ENDING } from '../source/data/read-data.ts'
import { settleKeys } from '../source/matter/settle-keys.ts'
import { detached } from '../system/fingerprint.ts'
import { keyLike } from '../text/keys.ts'
import { hasToken } from './permalinks.ts'

/** One item of what `each` names. */
export interface SourceItem {
  /** From `data` or `site` to the item. */
  steps: string[]
  /** A copy, which a hook may change. */
  data: Data
}

const DATA_NAME = /^(?:data|site)(?:\.[^\s./\\;]+)+$/

/** The steps of the name in `each`. Any other value is the site's own. */
export function stepsOfEach({ each }: Data): string[] | undefined {
  return typeof each === 'string' && DATA_NAME.test(each.trim()) ? each.trim().split('.') : undefined
}

/** A note for an `each` that is no name of data, yet was plainly meant as one. */
export function misspeltEach({ each, permalink }: Data, site: Site, place: () => Place): Message[] {
  if (typeof each !== 'string') return []
  const name = each
    .replace(/^[\s&{./]+|[\s;}]+$/g, '')
    .replace(DATA_ENDING, '')
    .replace(/[/\\]/g, '.')
    .replace(/^_?(data|site)\./i, (_whole, root: string) => `${root.toLowerCase()}.`)
  const namesFile = () =>
    DATA_ENDING.test(each) ||
    (hasToken(permalink) && site.data.list().some(({ steps }) => steps[0] === name.split('.')[0]))
  const meant = DATA_NAME.test(name) ? name : namesFile() ? `data.${name.replace(/\s+/g, '-')}` : undefined
  if (!meant) return []
  const message = `\`each\` makes no pages, since "${each}" is not a name in \`data\` or \`site\`.`
  return [note('ignored-value', message, `Write each: ${meant}.`, place())]
}

/** The items of a list or a map. `place` is that of the `each` key. */
export function itemsAt(typed: string[], site: Site, reader: DataReader, place: () => Place): SourceItem[] {
  const name = typed.join('.')
  const refuse = (problem: string, fix: string | undefined): never => {
    throw new Failure(error('bad-data', `\`each\` names ${name}, ${problem}.`, fix, place()))
  }
  const isData = typed[0] === 'data'
  const found = isData ? site.data.find(typed.slice(1), reader) : { value: site.config.site, used: 0 }
  let value: unknown = found.value
  if (value === undefined) refuse('and there is no such data', found.fix?.()?.replace(/&(\S+);/, '$1'))
  const steps = typed.slice(0, found.used + 1)
  const holder = () => (isData ? site.data.placeOf(steps.slice(1)).file : '`site` in the config')
  for (const step of typed.slice(steps.length)) {
    const group = isGroup(value) ? value : {}
    const key = keyLike(step, group)
    if (key === undefined) {
      const fix = DATA_ENDING.test(`.${step}`)
        ? `Leave the ending out: ${steps.join('.')}.`
        : didYouMean(step, Object.keys(group), (near) => [...steps, near].join('.'))
      return refuse(`and ${holder()} has no "${step}"`, fix ?? 'Correct the name.')
    }
    value = group[key]
    steps.push(key)
  }
  // A key with nothing under it is a list that has been emptied.
  if (value === null) return []
  if (!isGroup(value)) return refuse(`which in ${holder()} is a single value`, 'Name a list or a map.')

  const isList = Array.isArray(value)
  try {
    return Object.entries(value)
      .filter(([, item]) => item != null || !isList)
      .map(([key, item]) => ({
        steps: [...steps, key],
        data: keysOf(detached(item), isList ? undefined : key),
      }))
  } catch (thrown) {
    if (!(thrown instanceof TypeError)) throw thrown
    return refuse('whose items are not plain data', 'Remove the loop or the BigInt from them.')
  }
}

function isGroup(value: unknown): value is Data {
  return typeof value === 'object' && value !== null && !(value instanceof Date)
}

function keysOf(item: unknown, key: string | undefined): Data {
  const data: Data = isGroup(item) && !Array.isArray(item) ? item : item == null ? {} : { value: item }
  // A column named Title or Draft means what the front matter key does.
  settleKeys(data, () => {})
  if (key !== undefined && keyLike('key', data) === undefined) data.key = key
  return data
}
