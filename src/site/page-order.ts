import type { ListQuery } from '../entities/context.ts'
import { isPlainlyDate } from '../entities/dates.ts'
import { flagOf, type Page } from '../source/page.ts'
import { byCodeUnit, folderOf } from '../system/paths.ts'
import { listOf } from '../text/list.ts'
import { tagSlug } from '../text/slug.ts'

/** A page's date in milliseconds, or undefined when it has none or that cannot be read. */
type TimeOf = (page: Page, key: string) => number | undefined

interface Folder {
  /** At any depth. */
  under: Page[]
  own: Page[]
  index?: Page
}

const INDEX_PAGE = /(?:^|\/)_?index\.[^./]+$/i

/** Answers queries on the index. Each order is sorted once, so a listing in the layout stays linear. */
export class PageOrder {
  readonly #pages: readonly Page[]
  readonly #timeOf: TimeOf
  readonly #locale: string
  readonly #sorted = new Map<string, Page[]>()
  readonly #tagged = new Map<Page[], Map<string, Page[]>>()
  readonly #positions = new Map<Page[], Map<string, number>>()
  #folders: Map<string, Folder> | undefined
  #collator: Intl.Collator | undefined

  constructor(pages: readonly Page[], timeOf: TimeOf, locale: string) {
    this.#pages = pages
    this.#timeOf = timeOf
    this.#locale = locale
  }

  /** Every page of the query's folder, before a tag or a limit narrows it. */
  all({ from = '', sort }: ListQuery): Page[] {
    return this.#order(
      from
        .normalize()
        .replace(/^\.?\/+|^\.$|\/+$/g, '')
        .replace(/.$/, '$&/'),
      'under',
      sort,
    )
  }

  list(query: ListQuery): Page[] {
    const { tag, offset = 0, limit = Number.POSITIVE_INFINITY } = query
    const pages = this.all(query)
    return (tag === undefined ? pages : (this.#byTag(pages).get(tagSlug(tag)) ?? [])).slice(
      offset,
      offset + limit,
    )
  }

  /** The page before or after this one among its folder's own pages. */
  neighbour(path: string, step: number): Page | undefined {
    const siblings = this.#order(homeOf(path), 'own', undefined)
    const positions =
      this.#positions.get(siblings) ?? new Map(siblings.map((page, index) => [page.path, index]))
    this.#positions.set(siblings, positions)
    return siblings[(positions.get(path) ?? Number.NaN) + step]
  }

  #folder(name: string) {
    if (!this.#folders) {
      const folders: Map<string, Folder> = new Map()
      const at = (folder: string) =>
        folders.get(folder) ?? folders.set(folder, { under: [], own: [] }).get(folder)
      for (const page of this.#pages) {
        const isIndex = INDEX_PAGE.test(page.path)
        if (isIndex) Object.assign(at(folderOf(page.path)) ?? {}, { index: page })
        if (
          (isIndex && !page.path.includes('/')) ||
          page.output === '404.html' ||
          flagOf(page.data.listed) === false
        )
          continue
        let folder = homeOf(page.path)
        at(folder)?.own.push(page)
        for (; folder; folder = folderOf(folder.slice(0, -1))) at(folder)?.under.push(page)
        at('')?.under.push(page)
      }
      this.#folders = folders
    }
    return this.#folders.get(name)
  }

  #order(name: string, which: 'under' | 'own', asked: string | undefined): Page[] {
    const folder = this.#folder(name)
    const sort = asked ?? String(folder?.index?.data.sort ?? '-date')
    const id = `${which} ${sort} ${name}`
    const known = this.#sorted.get(id)
    if (known) return known

    const key = sort.replace(/^[-+]/, '')
    const direction = sort.startsWith('-') ? -1 : 1
    const keyed = (folder?.[which] ?? []).map((page) => ({ page, value: this.#valueOf(page, key) }))
    keyed.sort((a, b) => {
      // Pages without the key go last, whichever way the rest run.
      if (a.value === undefined || b.value === undefined)
        return Number(a.value === undefined) - Number(b.value === undefined)
      return direction * this.#compare(a.value, b.value) || byCodeUnit(a.page.path, b.page.path)
    })
    const pages = keyed.map(({ page }) => page)
    this.#sorted.set(id, pages)
    return pages
  }

  #valueOf(page: Page, key: string): string | number | undefined {
    if (key === 'title' || key === 'path' || key === 'url') return page[key]
    const value = Object.hasOwn(page.data, key) ? page.data[key] : undefined
    if (key === 'date' || key === 'modified' || isPlainlyDate(value)) return this.#timeOf(page, key)
    if (value == null || value === '') return undefined
    return Number.isFinite(Number(value)) ? Number(value) : String(value)
  }

  #compare(a: string | number, b: string | number): number {
    if (typeof a === 'number' && typeof b === 'number') return a - b
    this.#collator ??= new Intl.Collator(this.#locale, { numeric: true })
    return this.#collator.compare(String(a), String(b))
  }

  #byTag(pages: Page[]): Map<string, Page[]> {
    const known = this.#tagged.get(pages)
    if (known) return known
    const byTag = new Map<string, Page[]>()
    for (const page of pages) {
      for (const slug of new Set(listOf(page.data.tags).map(tagSlug))) {
        if (!byTag.get(slug)?.push(page)) byTag.set(slug, [page])
      }
    }
    this.#tagged.set(pages, byTag)
    return byTag
  }
}

/** The folder that lists a page. An index stands for its folder, and so belongs to the one above. */
function homeOf(path: string): string {
  return folderOf(path.replace(INDEX_PAGE, ''))
}
