import { unlessBlank } from '../../source/page.ts'
import { localeOf } from '../language.ts'

type SortValue = string | number | undefined

// As numbers, 1.10 would come before 1.9.
const LIKE_VERSION = /^v?\d+\.(?:\d*[1-9]\d*|\d+\.\d.*)$/i

/** Sorts by a value. Items without one go last, whichever way the rest run, and ties keep their order. */
export function sortBy<Item>(
  items: readonly Item[],
  sortValueOf: (item: Item) => unknown,
  isDescending: boolean,
  locale: string,
): Item[] {
  const values = items.map((item) => unlessBlank(sortValueOf(item)))
  const areVersions =
    values.some((value) => typeof value === 'string' && LIKE_VERSION.test(value)) &&
    !values.some((value) => Number(value) < 0)
  const keyed = items.map((item, index): { item: Item; value: SortValue } => {
    const value = values[index]
    const isNumber = !areVersions && Number.isFinite(Number(value))
    return { item, value: value === undefined ? value : isNumber ? Number(value) : String(value) }
  })
  let collator: Intl.Collator | undefined
  const compare = (a: string | number, b: string | number) => {
    if (typeof a === 'number') return typeof b === 'number' ? a - b : -1
    collator ??= new Intl.Collator(localeOf(locale) ?? 'en-US', { numeric: true })
    return typeof b === 'number' ? 1 : collator.compare(a, b)
  }
  keyed.sort((a, b) =>
    a.value === undefined || b.value === undefined
      ? Number(a.value === undefined) - Number(b.value === undefined)
      : (isDescending ? -1 : 1) * compare(a.value, b.value),
  )
  return keyed.map(({ item }) => item)
}
