import { flagOf } from '../../source/page.ts'
import { termsOf } from '../../text/slug.ts'
import type { Host } from '../host.ts'
import { ownValue } from '../look-up.ts'
import type { Verb } from './parse.ts'
import { Reading } from './reading.ts'

let collator: Intl.Collator | undefined

/** Undefined when the two are of kinds that have no order between them. */
export function compare(left: Reading, verb: Verb, right: Reading, host: Host): boolean | undefined {
  if (verb === 'is') return isSame(left, right, host)
  if (verb === 'has') return has(left, right, host)
  if (!left.text.trim() || !right.text.trim()) return false
  const order = orderOf(left, right, host)
  return order === undefined ? undefined : verb === 'above' ? order > 0 : order < 0
}

function isSame(left: Reading, right: Reading, host: Host): boolean {
  const { value } = left
  if (left.text === right.text) return true
  if (typeof value === 'boolean') return flagOf(right.text) === value
  if (typeof value === 'number') return right.number === value
  if (value === undefined) return right.text === 'false'
  return left.found?.form === '' && orderOfDates(left, right, host) === 0
}

function has(left: Reading, right: Reading, host: Host): boolean {
  const { value, found } = left
  const key = found?.holder?.key.toLowerCase() ?? ''
  if (key === 'tags' || host.config.taxonomies?.includes(key)) {
    const [wanted] = termsOf([right.text])
    return termsOf(value).some((term) => term.key === wanted?.key)
  }
  if (Array.isArray(value)) return value.some((item) => isSame(new Reading(item, host), right, host))
  if (value && typeof value === 'object' && !left.text) return ownValue(value, right.text) !== undefined
  return right.text !== '' && left.text.includes(right.text)
}

function orderOf(left: Reading, right: Reading, host: Host): number | undefined {
  const [one, other] = [left.number, right.number]
  if (one !== undefined && other !== undefined) return one - other
  if (left.date(host) || right.date(host)) return orderOfDates(left, right, host)
  // A version such as 1.2 is a number too, and 1.2.3 is not.
  const areVersions = [left, right].every(({ text }) => /^v?\d+(?:\.\d+)*$/.test(text))
  if (!areVersions && (one !== undefined || other !== undefined)) return undefined
  collator ??= new Intl.Collator('en-US', { numeric: true })
  return collator.compare(left.text, right.text)
}

/** As finely as the coarser of the two is given: by year, by day or by instant. */
function orderOfDates(left: Reading, right: Reading, host: Host): number | undefined {
  const [one, other] = [left.date(host), right.date(host)]
  if (!one || !other) {
    const [first, second] = [left, right].map(
      (each) => each.date(host)?.year ?? Number(/^\d{4}$/.exec(each.text) ?? Number.NaN),
    )
    return Number.isNaN(Number(first) - Number(second)) ? undefined : Number(first) - Number(second)
  }
  if (!left.isDay && !right.isDay) return one.toMillis() - other.toMillis()
  return one.year - other.year || one.ordinal - other.ordinal
}
