import type { EntityContext, ListQuery, Page } from 'htmledit/module'
import { folderOf } from 'htmledit/url'
import { SELECTING, selectionOf, wholeNumber } from './options.ts'
import { shareOf } from './pagination.ts'
import { checkLanguage, checkSortKey, suggestFolder, suggestTag } from './slips.ts'

export const FINDING: string[] = [...SELECTING, 'tag', 'depth', 'lang']

/** What a page lists when no folder is named: its tag's pages, or its own folder's. */
function ownQuery({ data, path, localized }: Page): ListQuery {
  const isTagPage = typeof data.tag === 'string' && data.listed === false
  return isTagPage ? { tag: data.tag, taxonomy: data.taxonomy } : { from: folderOf(localized?.path ?? path) }
}

/** The pages that the options of `&pages;` ask for. With `isWhole`, a paginated page gets more than its share. */
export async function findPages(
  context: EntityContext,
  { sort, offset = 0, limit }: ReturnType<typeof selectionOf> = selectionOf(context),
  isWhole = false,
): Promise<readonly Page[]> {
  const { args, page, list, lookUp, select, warn } = context
  const grouped = args.value === undefined ? ((await lookUp('group.pages')) as Page[] | undefined) : undefined
  if (grouped) {
    const tagged = args.tag === undefined ? undefined : new Set(list({ tag: args.tag, lang: 'all' }))
    return select(tagged ? grouped.filter((each) => tagged.has(each)) : grouped, { sort, offset, limit })
  }
  const share = shareOf(page)
  const own = share && isWhole ? { ...share, offset: undefined, limit: undefined } : (share ?? ownQuery(page))
  const base: ListQuery =
    args.value !== undefined ? { from: args.value } : args.tag && !page.data.paginate ? {} : own
  const query: ListQuery = {
    ...base,
    sort:
      sort?.replace(new RegExp(`^([-+]?)(?:item|${(args.as ?? 'item').replace(/\W/g, '\\$&')})\\.`), '$1') ??
      base.sort,
    ...(args.tag === undefined ? {} : { tag: args.tag, taxonomy: undefined }),
    lang: args.lang ?? base.lang,
    depth: wholeNumber('depth', context, 1) ?? base.depth,
  }
  // A page depends on all that it asks for, so it asks for no more than it shows.
  const most = context.filters || limit === undefined ? undefined : offset + limit
  const found = list({
    ...query,
    shared: true,
    limit: most === undefined ? query.limit : Math.min(most, query.limit ?? most),
  })
  if (args.lang !== undefined) checkLanguage(args.lang, found, context, warn)
  if (found.length === 0 && args.value) suggestFolder(args.value, context.pages, warn)
  if (found.length === 0 && args.tag) suggestTag(args.tag, context.pages, warn)
  if (!query.offset && sort) checkSortKey(query.sort, found, warn)
  return select(found, { offset, limit })
}
