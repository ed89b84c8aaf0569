import { type Language, languageFor } from '../config/languages.ts'
import type { ResolvedConfig } from '../config/settings.ts'
import { withoutExtension } from '../markup/origin.ts'
import { languageFolders } from '../source/language-paths.ts'
import { isIndexPage, type Page, unlessBlank } from '../source/page.ts'
import { folderOf } from '../system/paths.ts'
import type { SiteIndex } from './entries.ts'

/** The site's languages, and which pages are translations of each other. */
export class SiteLanguages {
  /** Empty on a site without `languages`. */
  readonly all: readonly Language[]
  readonly #config: ResolvedConfig
  readonly #index: SiteIndex
  readonly #byCode: Map<string, Language>
  #pages: Map<string, Page> | undefined

  constructor(config: ResolvedConfig, index: SiteIndex) {
    this.#config = config
    this.#index = index
    const folders = index.data.languageFolders ?? languageFolders([], config.languages ?? {})
    this.all = Object.entries(folders).map(([code, folder]) => languageFor(code, folder, config))
    this.#byCode = new Map(this.all.map((language) => [language.code, language]))
  }

  /** A page's, or else the default. One that `languages` lacks stands at the root, with the site's own data. */
  of(page?: Page, declared?: string): Language {
    const typed = typeof page?.data?.lang === 'string' ? page.data.lang.trim() : undefined
    const code = page?.localized?.code ?? this.all[0]?.code ?? (declared || typed || this.#config.locale)
    const language = this.#byCode.get(code) ?? languageFor(code, '', this.#config)
    this.#byCode.set(code, language)
    return language
  }

  /** In the config's order. A `translationKey` goes before a path, and two keys that differ keep pages apart. */
  translationsOf(page: Page): Page[] {
    if (!page.localized) return []
    this.#pages ??= this.#findPages()
    const [path, key] = this.#namesOf(page)
    return this.all.flatMap(({ code }) => {
      if (code === page.localized?.code) return []
      const byPath = this.#pages?.get(`${code} ${path}`)
      const isApart = key && byPath && this.#namesOf(byPath)[1]
      return (key ? this.#pages?.get(`${code} ${key}`) : undefined) ?? (isApart ? [] : (byPath ?? []))
    })
  }

  #findPages(): Map<string, Page> {
    const pages = new Map<string, Page>()
    for (const page of this.#index.pages.toReversed())
      for (const name of this.#namesOf(page)) if (name) pages.set(`${page.localized?.code} ${name}`, page)
    return pages
  }

  /** `about.md` and `about/index.html` are one path. The page of an item goes by its place in the data. */
  #namesOf(page: Page): [path: string, key: string | undefined] {
    const { path = page.path } = page.localized ?? {}
    const key = unlessBlank(page.data.translationKey)
    const item = this.#index.entryAt(page.path)?.item
    const stem = isIndexPage({ ...page, path }, this.#config)
      ? folderOf(path).slice(0, -1)
      : withoutExtension(path)
    const name = item && !item.keys.includes('lang') ? `${stem.split('.~')[0]} ${item.steps.join('.')}` : stem
    return [`/${name}`, key === undefined ? undefined : `=${key}`]
  }
}
