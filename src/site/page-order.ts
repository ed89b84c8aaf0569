import type { ResolvedConfig } from '../config/settings.ts'
import type { ListQuery } from '../entities/context.ts'
import type { Message } from '../messages/message.ts'
import { flagOf, type Page, unlessBlank } from '../source/page.ts'
import { folderOf } from '../system/paths.ts'
import { termsOf } from '../text/slug.ts'
import { resolvePath } from '../text/url.ts'
import { sortPages, type TimeOf } from './sorting.ts'

interface Folder {
  /** At any depth. */
  under: Page[]
  /** The pages that lead to each other by `previous` and `next`. */
  run: Page[]
}

interface Sorted {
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

  list({
    from = '',
    sort,
    tag,
    taxonomy = 'tags',
    depth,
    shared,
    offset = 0,
    limit = Number.POSITIVE_INFINITY,
  }: ListQuery): Sorted {
    const folder = resolvePath('', `/${from.trim().replaceAll('\\', '/').normalize()}/.`)
    const { pages, faults } = this.#order(folder, 'under', sort, depth)
    const all = tag === undefined ? pages : this.#withTag(pages, tag, taxonomy)
    return {
      pages: shared && offset === 0 && limit >= all.length ? all : all.slice(offset, offset + limit),
      faults,
    }
  }

  /** The page before or after this one in the listing that it belongs to. */
  neighbour(path: string, step: number): Page | undefined {
    this.#folders ??= this.#findFolders()
    const { pages } = this.#order(this.#runOf(path), 'run', undefined)
    const positions = this.#positions.get(pages) ?? new Map(pages.map((page, index) => [page.path, index]))
    this.#positions.set(pages, positions)
    return pages[(positions.get(path) ?? Number.NaN) + step]
  }

  #findFolders(): Map<string, Folder> {
    const folders = new Map<string, Folder>()
    const at = (name: string) =>
      (folders.get(name) ?? folders.set(name, { under: [], run: [] }).get(name)) as Folder
    for (const page of this.#pages)
      if (INDEX_PAGE.test(page.path)) this.#indexes.set(folderOf(page.path), page)
    for (const page of this.#pages) {
      const isHome = !page.path.includes('/') && INDEX_PAGE.test(page.path)
      if (isHome || page.output === '404.html' || flagOf(page.data.listed) === false) continue
      at(this.#runOf(page.path)).run.push(page)
      for (let folder = this.#homeOf(page.path); folder; folder = parentOf(folder))
        at(folder).under.push(page)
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

  #order(name: string, which: keyof Folder, asked: string | undefined, depth?: number): Sorted {
    this.#folders ??= this.#findFolders()
    const { sort: own, paginate } = this.#indexes.get(name)?.data ?? {}
    const paged = which === 'run' ? paginate?.sort : undefined
    const sort = String(unlessBlank(asked) ?? unlessBlank(paged) ?? unlessBlank(own) ?? '-date')
    const id = `${which} ${depth} ${sort} ${name}`
    const known = this.#sorted.get(id)
    if (known) return known
    const all = this.#folders.get(name)?.[which] ?? []
    const isNear = ({ path }: Page) =>
      this.#homeOf(path).slice(name.length).split('/').length <= (depth as number)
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

function parentOf(folder: string): string {
  return folderOf(folder.slice(0, -1))
}
