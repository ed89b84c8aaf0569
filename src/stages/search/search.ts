import {
  type EntityContext,
  type EntityResult,
  type FinishContext,
  flagOf,
  isHtmlPage,
  isNotFoundPage,
  type Module,
  type Page,
} from 'htmledit/module'
import { escapeAttribute, isStartOf, stage } from 'htmledit/tree'
import { outputOfPath } from 'htmledit/url'
import { boxScript } from './box-script.ts'
import { ENTRY, FOLDER, indexFiles, type Searchable } from './index-files.ts'
import { forbidsIndexing, searchableHtml } from './searchable.ts'

const SCRIPT = `${FOLDER}search-box.js`

type Kept = [language: string, html: string]

/** With `search: true`, indexes each page's own content for Pagefind. `&search;` is the box. */
export const search: Module = {
  name: 'htmledit:search',
  version: '1.0.0',
  pure: true,
  entities: { search: Object.assign(box, { takes: [] }) },
  stages: [
    stage(({ children }, context) => {
      const { config, page } = context
      if (!config.search || !isSearched(page) || children.some(forbidsIndexing)) return
      const declared = children.find((node) => isStartOf(node, 'html'))?.get('lang')
      const kept: Kept = [languageOf(page) || mainLanguage(declared), searchableHtml(children, page.title)]
      context.keep(kept)
    }),
  ],
  // The preview has a generated file at hand, where an emitted one would start the indexing.
  generate: ({ config, files }) =>
    config.search && !files.has(SCRIPT) ? [{ path: SCRIPT, value: boxScript() }] : [],
  emitsInto: FOLDER,
  async finish(build) {
    // The project may bring an index of its own.
    if (!build.config.search || build.files.has(FOLDER + ENTRY)) return
    for (const [path, content] of await indexFiles(await searchablesOf(build), build.config.out))
      build.emit(FOLDER + path, content)
  },
}

function box(context: EntityContext): EntityResult {
  if (!context.config.search) {
    context.warn('&search; gives nothing, since search is off.', {
      code: 'unknown-entity',
      fix: 'Set `search: true` in the config.',
    })
    return { html: '' }
  }
  const { labels } = context.languageOf()
  const label = (name: string) => escapeAttribute(labels[name] ?? '')
  const words = `data-count="${label('searchResults')}" data-none="${label('noResults')}" data-failed="${label('searchFailed')}"`
  // The input is hidden too, since a theme's `display` would show the box.
  return {
    html: `<search class="search" data-search="${languageOf(context.page)}" ${words} hidden>
<input type="search" placeholder="${label('search')}" aria-label="${label('search')}" autocomplete="off" spellcheck="false" hidden>
<script src="/${SCRIPT}" defer></script>
</search>`,
  }
}

function isSearched(page: Page): boolean {
  const { search, noindex, taxonomy, tag, listed, paginate } = page.data
  const isTagPage = taxonomy !== undefined && tag !== undefined && listed === false
  const isRefused = flagOf(search) === false || flagOf(search?.exclude) || flagOf(noindex)
  const isSummary = /(?:^|\/)SUMMARY\.md$/.test(page.localized?.path ?? page.path)
  return (
    isHtmlPage(page) && !(isRefused || isNotFoundPage(page) || isSummary || isTagPage || paginate?.number > 1)
  )
}

/** The name of a page's index, if its front matter or its place gives one. */
function languageOf({ localized, data }: Page): string {
  return localized ? localized.code.toLowerCase().replace(/[^a-z\d]+/g, '-') : mainLanguage(data.lang)
}

/** Without `languages`, en and en-US are one index. */
function mainLanguage(tag: unknown): string {
  return /^[a-z]{2,3}(?![a-z])/.exec(typeof tag === 'string' ? tag.trim().toLowerCase() : '')?.[0] ?? ''
}

/** A page that names no language joins the commonest, as its box does. */
async function searchablesOf({ pages, kept, config }: FinishContext): Promise<Searchable[]> {
  const found: Searchable[] = []
  const counts = new Map<string, number>()
  for (const page of pages) {
    const [language = '', html] = (await kept<Kept>(page)) ?? []
    if (html === undefined) continue
    found.push({ url: config.base === './' ? outputOfPath(page.url) : page.url, language, html })
    if (language) counts.set(language, (counts.get(language) ?? 0) + 1)
  }
  const usual = [...counts].sort((a, b) => b[1] - a[1])[0]?.[0] ?? (mainLanguage(config.locale) || 'en')
  return found.map((each) => ({ ...each, language: each.language || usual }))
}
