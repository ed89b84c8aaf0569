import {
  type BuildContext,
  didYouMean,
  type EntityContext,
  type EntityResult,
  fail,
  type GeneratedPage,
  isYes,
  type ListQuery,
  type Module,
  type Page,
  unlessBlank,
} from 'htmledit/module'
import { escapeAttribute } from 'htmledit/tree'
import { folderOf } from 'htmledit/url'
import { checkLanguage, checkSortKey, suggestFolder, suggestTag } from './slips.ts'

const DEFAULT_SIZE = 10
const KEYS = ['from', 'size', 'sort', 'tag', 'taxonomy', 'depth', 'lang', 'having']
const MOST_PAGES = 10_000
// The pager shows this many numbers on each side, so that it stays the same size on any site.
const PAGER_REACH = 2

export const pagination: Module = {
  name: 'htmledit:pagination',
  version: '1.0.0',
  pure: true,
  generate: paginate,
  entities: { pager: Object.assign(pager, { takes: ['previous', 'next'] }) },
  fields: { pager: pagerOf },
}

interface Pagination {
  query: ListQuery
  size: number
  number: number
  /** The first page's URL. */
  first: string
  /** Known only to the later pages. */
  count: number | undefined
}

function paginationOf({
  data,
  path,
  url,
  localized,
}: Pick<Page, 'data' | 'path' | 'url' | 'localized'>): Pagination | undefined {
  if (typeof data.paginate !== 'object' || data.paginate === null) return undefined
  const {
    from,
    size,
    sort,
    tag,
    taxonomy,
    depth,
    lang,
    having,
    number = 1,
    first = url,
    count,
  } = data.paginate
  const text = (value: unknown) => (unlessBlank(value) === undefined ? undefined : String(value))
  return {
    query: {
      from: String(from ?? folderOf(localized?.path ?? path)),
      lang: text(lang),
      having: text(having),
      sort: text(sort),
      tag: text(tag),
      taxonomy: text(taxonomy),
      depth: isSize(depth) ? Number(depth) : undefined,
    },
    size: isSize(size) ? Number(size) : DEFAULT_SIZE,
    number,
    first,
    count,
  }
}

function isSize(size: unknown): boolean {
  return /^[1-9]\d*$/.test(String(size))
}

function urlOfNumber(first: string, number: number): string {
  return number === 1 ? first : `${first.replace(/(?:\/index)?\.html?$/i, '/')}page/${number}/`
}

/** The query for this page's part of its listing. */
export function shareOf(page: Page): ListQuery | undefined {
  const paging = paginationOf(page)
  return (
    paging && {
      ...paging.query,
      offset: (paging.number - 1) * paging.size,
      limit: paging.size,
    }
  )
}

/** Copies each paginated page to page/2/ and on. */
function paginate(build: BuildContext): GeneratedPage[] {
  const { pages, list, warn } = build
  return pages
    .filter(({ data }) => isYes(data.paginate) || paginationOf({ data, path: '', url: '' }))
    .flatMap((page) => {
      const { paginate: given } = page.data
      const paging = paginationOf(page)
      if (!paging || !isSize(given.size ?? DEFAULT_SIZE)) {
        const fix = 'Write it like paginate: { from: blog, size: 10 }.'
        warn('`paginate` needs a whole `size` of 1 or more.', {
          code: 'bad-argument',
          fix,
          page,
          key: 'paginate',
        })
      }
      if (!paging) return []
      const say: Parameters<typeof checkSortKey>[2] = (message, options) =>
        warn(message, { ...options, page, key: 'paginate' })
      for (const key of Object.keys(given).filter((each) => !KEYS.includes(each))) {
        const near = didYouMean(key, KEYS)
        say(`\`paginate\` has no option "${key}".`, {
          code: 'bad-argument',
          fix: near ?? `It takes ${KEYS.join(', ')}.`,
        })
      }
      const listed = list({ ...paging.query, usualLang: page.localized?.code })
      if (paging.query.lang) checkLanguage(paging.query.lang, listed, build, say)
      if (listed.length === 0 && paging.query.from) suggestFolder(paging.query.from, pages, say)
      if (given.depth !== undefined && !isSize(given.depth))
        say('`paginate` needs a whole `depth` of 1 or more.', {
          code: 'bad-argument',
          fix: 'Write, for example, depth: 1.',
        })
      if (listed.length === 0 && paging.query.tag && !paging.query.taxonomy)
        suggestTag(paging.query.tag, pages, say)
      checkSortKey(paging.query.sort, listed, say)
      const count = Math.ceil(listed.length / paging.size)
      if (count > MOST_PAGES)
        fail(`This is past the pagination limit of ${MOST_PAGES} pages.`, {
          code: 'limit-exceeded',
          fix: 'Raise `size`.',
          file: page.source,
        })
      return Array.from({ length: count - 1 }, (_, index) => {
        const number = index + 2
        const data = {
          paginate: { ...given, from: paging?.query.from, number, count, first: page.url },
          permalink: urlOfNumber(page.url, number),
          listed: false,
          aliases: [],
          ...(page.data.translationKey === undefined
            ? {}
            : { translationKey: `${page.data.translationKey} ${number}` }),
          redirect_from: undefined,
        }
        return { path: page.path.replace(/\.\w+$/, `.page-${number}$&`), copyOf: page, data }
      })
    })
}

/** `page.pager`, for a site that writes its own. */
function pagerOf(page: Page, { list }: Pick<EntityContext, 'list'>): object | undefined {
  const paging = paginationOf(page)
  if (!paging) return undefined
  const { first, number, query, size, count = Math.max(1, Math.ceil(list(query).length / size)) } = paging
  const at = (to: number) => {
    const url = urlOfNumber(first, to)
    return to < 1 || to > count ? undefined : { number: to, url, current: to === number, toString: () => url }
  }
  return {
    number,
    count,
    first: at(1),
    previous: at(number - 1),
    next: at(number + 1),
    last: at(count),
    get pages() {
      return Array.from({ length: count }, (_, index) => at(index + 1))
    },
  }
}

function pager({ page, list, args, languageOf }: EntityContext): EntityResult {
  const { previous = '', next = '', pages = '' } = { ...languageOf().labels, ...args }
  const paging = paginationOf(page)
  if (!paging) return { html: '' }
  const { first, number, query, size, count = Math.ceil(list(query).length / size) } = paging
  if (count < 2) return { html: '' }
  const link = (to: number, label: string, attribute = '') =>
    `<a href="${escapeAttribute(urlOfNumber(first, to))}"${attribute}>${escapeAttribute(label)}</a>`
  const near = Array.from({ length: 2 * PAGER_REACH + 1 }, (_, index) => number - PAGER_REACH + index)
  const shown = [...new Set([1, ...near.filter((to) => to > 1 && to < count), count])]
  const parts = shown.map((to, index) => {
    const gap = to - (shown[index - 1] ?? 0) > 1 ? '<span>…</span>\n' : ''
    return gap + link(to, String(to), to === number ? ' aria-current="page"' : '')
  })
  if (number > 1) parts.unshift(link(number - 1, previous, ' rel="prev"'))
  if (number < count) parts.push(link(number + 1, next, ' rel="next"'))
  return { html: `<nav class="pager" aria-label="${escapeAttribute(pages)}">\n${parts.join('\n')}\n</nav>` }
}
