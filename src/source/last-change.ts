import { type Page, unlessBlank } from './page.ts'

// Other generators' names for `modified`. A site may have its own use for them, so they need not be dates.
const OTHER_KEYS = ['lastmod', 'last_modified_at', 'updated']

/** When a page says that it last changed. A file's time differs in every checkout, so it never counts. */
export function lastChangeOf(
  page: Page,
  { dateOf }: { dateOf(page: Page, key: string): string | undefined },
): string | undefined {
  const has = (key: string) => unlessBlank(page.data[key]) !== undefined
  if (has('modified')) return dateOf(page, 'modified')
  for (const key of OTHER_KEYS.filter(has)) {
    try {
      return dateOf(page, key)
    } catch {
      // The next key may be a date.
    }
  }
  return dateOf(page, 'date')
}
