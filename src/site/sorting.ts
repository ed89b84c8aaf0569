import { isPlainlyDate } from '../entities/dates.ts'
import { sortBy } from '../entities/lists/sort-by.ts'
import { ownValue } from '../entities/look-up.ts'
import { type Message, messagesOf } from '../messages/message.ts'
import { keyOf } from '../messages/message-list.ts'
import type { Page } from '../source/page.ts'
import { byCodeUnit } from '../system/paths.ts'
import { append } from '../text/list.ts'

/** A page's date in milliseconds. It throws for one that cannot be read. */
export type TimeOf = (page: Page, key: string, doubts: Message[]) => number | undefined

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

/** The pages of one file keep their order. With part-2 before part-10, and otherwise the same in every language. */
function byPath(pages: readonly Page[]): Page[] {
  return pages
    .map((page) => ({
      page,
      key: (page.isIndex ? page.source.replace(/readme(?=[^/]+$)/i, 'index') : page.source)
        .normalize()
        .replace(/\d+/g, (digits) => digits.padStart(16, '0')),
    }))
    .sort((a, b) => byCodeUnit(a.key, b.key))
    .map(({ page }) => page)
}
