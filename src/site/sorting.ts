import { isPlainlyDate } from '../entities/dates.ts'
import { localeOf } from '../entities/language.ts'
import { ownValue } from '../entities/look-up.ts'
import { type Message, messagesOf } from '../messages/message.ts'
import { keyOf } from '../messages/message-list.ts'
import { type Page, unlessBlank } from '../source/page.ts'
import { byCodeUnit } from '../system/paths.ts'
import { append } from '../text/list.ts'

/** A page's date in milliseconds. It throws for one that cannot be read. */
export type TimeOf = (page: Page, key: string, doubts: Message[]) => number | undefined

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

/** Pages by a front matter key, then by path. `faults` has the dates that could not be read. */
export function sortPages(
  pages: readonly Page[],
  sort: string,
  timeOf: TimeOf,
  locale: string,
): { pages: Page[]; faults: Message[] } {
  const key = sort.trim().replace(/^[-+]/, '')
  const steps = key.split('.')
  const faults: Message[] = []
  const sortValueOf = (page: Page) => {
    if (key === 'title' || key === 'path' || key === 'url') return page[key]
    const value =
      ownValue(page.data, key) ??
      steps.reduce<unknown>(
        (at, step) => (at && typeof at === 'object' ? ownValue(at, step) : undefined),
        page.data,
      )
    const mustBeDate = key === 'date' || key === 'modified'
    if (!mustBeDate && (steps.length > 1 || !(isPlainlyDate(value) || key === 'updated'))) return value
    try {
      return timeOf(page, key, faults)
    } catch (thrown) {
      if (key === 'date') append(faults, messagesOf(thrown))
      else if (key !== 'updated')
        append(
          faults,
          messagesOf(thrown).map((fault) => ({ ...fault, severity: 'warning' })),
        )
      return key === 'updated' ? value : undefined
    }
  }
  const sorted = sortBy(byPath(pages), sortValueOf, sort.trim().startsWith('-'), locale)
  return { pages: sorted, faults: [...new Map(faults.map((fault) => [keyOf(fault), fault])).values()] }
}

/** With part-2 before part-10, and otherwise the same in every language. */
function byPath(pages: readonly Page[]): Page[] {
  return pages
    .map((page) => ({ page, key: page.path.replace(/\d+/g, (digits) => digits.padStart(16, '0')) }))
    .sort((a, b) => byCodeUnit(a.key, b.key))
    .map(({ page }) => page)
}
