import {
  type EntityContext,
  type EntityResult,
  type ListQuery,
  type Module,
  unlessBlank,
} from 'htmledit/module'
import { escapeAttribute, escapeText } from 'htmledit/tree'
import { folderOf } from 'htmledit/url'
import { shareOf } from './pagination.ts'
import { checkSortKey, suggestFolder, suggestTag } from './slips.ts'

const DATED_NAME =
  /(?:^|\/)(\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01]))(?:[-_ ][^/]*?)?(?:\/index)?\.\w+$/

export const listings: Module = {
  name: 'htmledit:listings',
  version: '1.0.0',
  pure: true,
  prepare({ path, data }) {
    const date =
      unlessBlank(data.date) === undefined && (unlessBlank(data.publishDate) ?? DATED_NAME.exec(path)?.[1])
    return date ? { date } : undefined
  },
  entities: {
    pages: Object.assign(pages, { takes: ['value', 'template', 'sort', 'limit', 'tag', 'separator'] }),
    each: Object.assign(each, { takes: ['value', 'template', 'limit', 'separator'] }),
  },
}

function pages(context: EntityContext): EntityResult {
  const { args, page, list, warn } = context
  const isTagPage = typeof page.data.tag === 'string' && page.data.listed === false
  const own: ListQuery = shareOf(page) ?? (isTagPage ? { tag: page.data.tag } : { from: folderOf(page.path) })
  const query: ListQuery =
    args.value !== undefined ? { from: args.value } : args.tag && !page.data.paginate ? {} : own
  const found = list({
    ...query,
    sort: args.sort ?? query.sort,
    tag: args.tag ?? query.tag,
    limit: query.limit ? Math.min(limitOf(context) ?? query.limit, query.limit) : limitOf(context),
  })
  if (found.length === 0 && args.value) suggestFolder(args.value, context.pages, warn)
  if (found.length === 0 && args.tag) suggestTag(args.tag, context.pages, warn)
  if (!query.offset) checkSortKey(args.sort, found, warn)
  if (args.template) return { template: args.template, items: found, separator: args.separator }
  if (args.separator)
    warn('separator= needs a template.', { code: 'bad-argument', fix: 'Add template=name, or remove it.' })
  const items = found.map(
    ({ url, title }) => `<li><a href="${escapeAttribute(url)}">${escapeText(title)}</a></li>\n`,
  )
  return { html: items.length > 0 ? `<ul class="pages">\n${items.join('')}</ul>` : '' }
}

async function each(context: EntityContext): Promise<EntityResult> {
  const { args, lookUp } = context
  const value = await lookUp(args.value ?? '')
  if (value == null) return undefined
  const items = [value].flat().slice(0, limitOf(context))
  if (args.template) return { template: args.template, items, separator: args.separator }
  context.warn('&each; needs a template.', {
    code: 'bad-argument',
    fix: `Write &each(${args.value}, template=name);.`,
  })
  return ''
}

function limitOf({ args: { limit }, warn }: EntityContext): number | undefined {
  if (limit === undefined || /^\d+$/.test(limit)) return limit === undefined ? undefined : Number(limit)
  warn(`limit=${limit} is not a whole number.`, { code: 'bad-argument', fix: 'Write, for example, limit=5.' })
  return undefined
}
