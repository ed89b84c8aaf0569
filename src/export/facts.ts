import { detached, fingerprint, hashOf, hashOfFile, statOf } from '../config/fingerprint.ts'
import { realPath } from '../config/paths.ts'
import { formatDate, nowOf } from '../entities/dates.ts'
import type { Page } from '../source/page.ts'
import type { Site } from './site.ts'

/** Everything that a page can read, and how to learn what it is now. */
const readers: Record<FactKind, (subject: string, site: Site) => string> = {
  file: (path) => hashOfFile(path),
  exists: (path) => (statOf(path)?.isFile() ? realPath(path) : ''),
  template: (name, site) => site.index.data.templates.get(name) ?? '',
  templates: (_none, site) => [...site.index.data.templates.keys()].join(' '),
  url: (path, site) => site.index.urlOf(path) ?? '',
  body: (path, site) => site.index.entryAt(path)?.hash ?? '',
  pages: (_none, site) => printOfAll(site.index.pages),
  list(query, site) {
    const { pages, faults } = site.list(JSON.parse(query))
    return `${printOfAll(pages)} ${faults.length}`
  },
  previous: (path, site) => printOf(site.listings.neighbour(path, -1)),
  next: (path, site) => printOf(site.listings.neighbour(path, 1)),
  modified: (path, site) => JSON.stringify(site.modifiedOf(path)),
  instant: (_none, site) => String(site.clock.instant),
  zone: (_none, site) => nowOf(site.clock, 'en-US').zoneName ?? '',
  now(request, site) {
    const [locale, form, pattern] = JSON.parse(request)
    return formatDate(nowOf(site.clock, locale), locale, form, pattern ?? undefined)
  },
}

export type FactKind =
  | 'file'
  | 'exists'
  | 'template'
  | 'templates'
  | 'url'
  | 'body'
  | 'pages'
  | 'list'
  | 'previous'
  | 'next'
  | 'modified'
  | 'instant'
  | 'zone'
  | 'now'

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

/** What each fact is in this build. A page is rendered again when one that it read was different last time. */
export class Facts {
  readonly #site: Site
  readonly #keys = new Map<FactKind, Map<string, string>>()
  readonly #values = new Map<string, string>()

  constructor(site: Site) {
    this.#site = site
  }

  /** The same string each time, so that the pages which share a key neither build nor hash it again. */
  keyFor(kind: FactKind, subject = ''): string {
    const keys = this.#keys.get(kind) ?? new Map<string, string>()
    let key = keys.get(subject)
    if (key === undefined) {
      key = detached(`${kind} ${subject}`)
      this.#keys.set(kind, keys.set(key.slice(kind.length + 1), key))
    }
    return key
  }

  get(key: string): string {
    let value = this.#values.get(key)
    if (value === undefined) {
      const space = key.indexOf(' ')
      value = readers[key.slice(0, space) as FactKind](key.slice(space + 1), this.#site)
      this.#values.set(key, value)
    }
    return value
  }

  /** Notes what a read really saw. A file that changed during the build gets a value that nothing can match. */
  saw(key: string, value: string): void {
    this.#values.set(key, (this.#values.get(key) ?? value) === value ? value : 'changed')
  }

  /** The facts that another thread could see differently. */
  fromDisk(): [key: string, value: string][] {
    return [...this.#values].filter(([key]) => /^(?:file|exists|modified) /.test(key))
  }
}
