import type { ResolvedConfig } from '../config/settings.ts'
import type { ListQuery } from '../entities/context.ts'
import type { Message } from '../messages/message.ts'
import { flagOf, isNotFoundPage, type Page, unlessBlank } from '../source/page.ts'
import { folderOf } from '../system/paths.ts'
import { termsOf } from '../text/slug.ts'
import { sortPages, type TimeOf } from './sorting.ts'

interface Folder {
  /** At any depth. */
  under: Page[]
  /** The pages that lead to each other by `previous` and `next`. */
  run: Page[]
}

export interface Sorted {
  pages: Page[]
  faults: readonly Message[]
}

const INDEX_PAGE = /(?:^|\/)_?index\.[^./]+$/i
const BUNDLE_PAGE = /(?:^|\/)([^/]+)\/\1\.[^./]+$/

/** Answers queries on the index. Each order is sorted once, so a listing in the layout stays linear. */
export class PageOrder {
  readonly #pages: readonly Page[]
  readonly #timeOf: TimeOf
  readonly #config: Pick<ResolvedConfig, 'locale' | 'bundles'>
  readonly #sorted = new Map<string, Sorted>()
  readonly #tagged = new Map<Page[], Map<string, Map<string, Page[]>>>()
  readonly #positions = new Map<Page[], Map<string, number>>()
  readonly #indexes = new Map<string, Page>()
  #folders: Map<string, Folder> | undefined

  constructor(pages: readonly Page[], timeOf: TimeOf, config: Pick<ResolvedConfig, 'locale' | 'bundles'>) {
    this.#pages = pages
    this.#timeOf = timeOf
    this.#config = config
  }

  /** `folder` stands for the query's `from`, and has a final slash. */
  list(
    folder: string,
    { sort, tag, taxonomy = 'tags', depth, having, shared, offset = 0, limit = Infinity }: ListQuery,
  ): Sorted {
    const { pages, faults } = this.#order(folder, 'under', sort, { depth, having })
    const all = tag === undefined ? pages : this.#withTag(pages, tag, taxonomy)
    return {
      pages: shared && offset === 0 && limit >= all.length ? all : all.slice(offset, offset + limit),
      faults,
    }
  }

  /** The page before or after this one in the listing that it belongs to. */
  neighbour(page: Page, step: number): Page | undefined {
    this.#folders ??= this.#findFolders()
    const { pages } = this.#order(this.#runOf(pathOf(page)), 'run', undefined)
    const positions = this.#positions.get(pages) ?? new Map(pages.map(({ path }, index) => [path, index]))
    this.#positions.set(pages, positions)
    return pages[(positions.get(page.path) ?? Number.NaN) + step]
  }

  #findFolders(): Map<string, Folder> {
    const folders = new Map<string, Folder>()
    const at = (name: string) =>
      (folders.get(name) ?? folders.set(name, { under: [], run: [] }).get(name)) as Folder
    for (const page of this.#pages)
      if (INDEX_PAGE.test(pathOf(page))) this.#indexes.set(folderOf(pathOf(page)), page)
    for (const page of this.#pages) {
      const path = pathOf(page)
      const isHome = !path.includes('/') && INDEX_PAGE.test(path)
      const isNotFound = page.output === '404.html' || (!path.includes('/') && isNotFoundPage(page))
      if (isHome || isNotFound || flagOf(page.data.listed) === false) continue
      at(this.#runOf(path)).run.push(page)
      for (let folder = this.#homeOf(path); folder; folder = parentOf(folder)) at(folder).under.push(page)
      at('').under.push(page)
    }
    return folders
  }

  /** The nearest folder below the root that has an index, else the page's own, or its bundle's. */
  #runOf(path: string): string {
    const home = this.#homeOf(path)
    for (let folder = home; folder; folder = parentOf(folder)) if (this.#indexes.has(folder)) return folder
    return !this.#config.bundles && BUNDLE_PAGE.test(path) && parentOf(home) ? parentOf(home) : home
  }

  /** The folder that lists a page. An index stands for its folder, and so belongs to the one above. */
  #homeOf(path: string): string {
    const isBundle = this.#config.bundles && BUNDLE_PAGE.test(path) && !this.#indexes.has(folderOf(path))
    return isBundle ? parentOf(folderOf(path)) : folderOf(path.replace(INDEX_PAGE, ''))
  }

  #order(
    name: string,
    which: keyof Folder,
    asked: string | undefined,
    { depth, having }: ListQuery = {},
  ): Sorted {
    this.#folders ??= this.#findFolders()
    const { sort: own, paginate } = this.#indexes.get(name)?.data ?? {}
    const paged = which === 'run' ? paginate?.sort : undefined
    const sort = String(unlessBlank(asked) ?? unlessBlank(paged) ?? unlessBlank(own) ?? '-date')
    const id = `${which} ${depth} ${having} ${sort} ${name}`
    const known = this.#sorted.get(id)
    if (known) return known
    const under = this.#folders.get(name)?.[which] ?? []
    const all =
      having === undefined ? under : under.filter(({ data }) => unlessBlank(data[having]) !== undefined)
    const isNear = (page: Page) =>
      this.#homeOf(pathOf(page)).slice(name.length).split('/').length <= (depth as number)
    const sorted = sortPages(
      depth === undefined ? all : all.filter(isNear),
      sort,
      this.#timeOf,
      this.#config.locale,
    )
    this.#sorted.set(id, sorted)
    return sorted
  }

  /** A tag may also be named by its slug. */
  #withTag(pages: Page[], tag: string, taxonomy: string): Page[] {
    const taxonomies = this.#tagged.get(pages) ?? new Map<string, Map<string, Page[]>>()
    this.#tagged.set(pages, taxonomies)
    let byTag = taxonomies.get(taxonomy)
    if (!byTag) {
      byTag = new Map()
      for (const page of pages) {
        for (const name of new Set(
          termsOf(page.data[taxonomy]).flatMap(({ key, slug }) => [key, `/${slug}`]),
        ))
          if (!byTag.get(name)?.push(page)) byTag.set(name, [page])
      }
      taxonomies.set(taxonomy, byTag)
    }
    return byTag.get(termsOf([tag])[0]?.key ?? '') ?? byTag.get(`/${tag}`) ?? []
  }
}

/** A README that stands for its folder goes by the name of an index. */
function pathOf({ localized, path, isIndex }: Page): string {
  const own = localized?.path ?? path
  return isIndex ? `${folderOf(own)}index.md` : own
}

function parentOf(folder: string): string {
  return folderOf(folder.slice(0, -1))
}
