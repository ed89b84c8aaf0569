import type { ListQuery } from '../entities/context.ts'
import { type Clock, formatDate, nowOf } from '../entities/dates.ts'
import type { Message } from '../messages/message.ts'
import type { Page } from '../source/page.ts'
import { fingerprint, hashOf, hashOfFile, statOf } from '../system/fingerprint.ts'
import { realPath } from '../system/paths.ts'
import type { DataFiles } from './data-files.ts'
import type { Derived } from './derived.ts'
import type { SiteIndex } from './entries.ts'
import type { FactKind } from './facts.ts'
import type { LanguageOrders } from './language-orders.ts'
import type { PageDates } from './page-dates.ts'
import type { SiteLanguages } from './site-languages.ts'

/** The parts of a site that facts are about. */
export interface FactSource {
  readonly index: SiteIndex
  readonly data: DataFiles
  readonly derived: Derived
  readonly order: LanguageOrders
  readonly languages: SiteLanguages
  readonly dates: PageDates
  readonly clock: Clock
  list(query: ListQuery): { pages: Page[]; faults: readonly Message[] }
}

/** How to learn what each kind of fact is now. */
export const factReaders: Record<FactKind, (subject: string, site: FactSource) => string> = {
  file: (path) => hashOfFile(path),
  hash: (path, { derived }) => derived.hashOf(path),
  exists: (path) => (statOf(path)?.isFile() ? realPath(path) : ''),
  data: (name, { data }) => data.fact(name),
  template: (name, { index }) => index.data.templates.get(name) ?? '',
  templates: (_none, { index }) => [...index.data.templates.keys()].join(' '),
  url: (path, { index }) => index.urlOf(path) ?? '',
  source: (path, { index }) => (index.hasSource(path) ? 'yes' : ''),
  named: (name, { index }) => JSON.stringify(index.filesNamed(name)),
  body: (path, { index }) => index.entryAt(path)?.hash ?? '',
  pages: (_none, { index }) => printOfAll(index.pages),
  list(query, site) {
    const { pages, faults } = site.list(JSON.parse(query))
    return `${printOfAll(pages)} ${faults.length > 0 ? fingerprint(faults) : ''}`
  },
  previous: (path, { order, index }) => printOf(order.neighbour(index.entryAt(path)?.page, -1)),
  next: (path, { order, index }) => printOf(order.neighbour(index.entryAt(path)?.page, 1)),
  languages: (_none, { languages }) => languages.all.map(({ folder }) => folder).join(),
  translations(path, { languages, index }) {
    const page = index.entryAt(path)?.page
    return page ? printOfAll(languages.translationsOf(page)) : ''
  },
  modified: (path, { dates }) => JSON.stringify(dates.modifiedOf(path)),
  instant: (_none, { clock }) => String(clock.instant),
  zone: (_none, { clock }) => nowOf(clock, 'en-US').zoneName ?? '',
  now(request, { clock }) {
    const [locale, form, pattern] = JSON.parse(request)
    return formatDate(nowOf(clock, locale), locale, form, pattern ?? undefined)
  },
}

const prints = new WeakMap<Page, string>()

export function printOf(page: Page | undefined): string {
  if (!page) return ''
  const print = prints.get(page) ?? fingerprint(page)
  prints.set(page, print)
  return print
}

function printOfAll(pages: readonly Page[]): string {
  return hashOf(pages.map(printOf).join())
}
