import type { ResolvedConfig } from '../config/settings.ts'
import type { ListQuery } from '../entities/context.ts'
import { codeFor, topLanguageOf, withoutFolderOf } from '../source/language-paths.ts'
import type { Page } from '../source/page.ts'
import { resolvePath } from '../text/url.ts'
import { PageOrder, type Sorted } from './page-order.ts'
import type { TimeOf } from './sorting.ts'

/** Keeps listings and neighbours within a language, by giving each its own order of the pages' neutral paths. */
export class LanguageOrders {
  readonly #pages: readonly Page[]
  readonly #timeOf: TimeOf
  readonly #config: ResolvedConfig
  readonly #orders = new Map<string, PageOrder>()

  constructor(pages: readonly Page[], timeOf: TimeOf, config: ResolvedConfig) {
    this.#pages = pages
    this.#timeOf = timeOf
    this.#config = config
  }

  list(query: ListQuery): Sorted {
    const { languages } = this.#config
    const folder = resolvePath('', `/${(query.from ?? '').trim().replaceAll('\\', '/').normalize()}/.`)
    if (!languages) return this.#of('all').list(folder, query)
    const named = topLanguageOf(folder, languages)
    const asked =
      query.lang === undefined || query.lang === 'all'
        ? query.lang
        : (codeFor(query.lang, languages) ?? query.lang)
    const code = asked ?? named ?? query.usualLang ?? 'all'
    return this.#of(code).list(withoutFolderOf(named ?? code, folder, languages), query)
  }

  neighbour(page: Page | undefined, step: number): Page | undefined {
    return page && this.#of(page.localized?.code ?? 'all').neighbour(page, step)
  }

  #of(code: string): PageOrder {
    let order = this.#orders.get(code)
    if (!order) {
      const pages =
        code === 'all' ? this.#pages : this.#pages.filter(({ localized }) => localized?.code === code)
      const { bundles = false, locale } = this.#config
      order = new PageOrder(pages, this.#timeOf, { bundles, locale: code === 'all' ? locale : code })
      this.#orders.set(code, order)
    }
    return order
  }
}
