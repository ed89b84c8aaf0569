import { type EntityContext, type EntityResult, type Module, unlessBlank } from 'htmledit/module'
import { escapeAttribute, escapeText } from 'htmledit/tree'
import { FINDING, findPages } from './find-pages.ts'
import { groups } from './groups.ts'
import { dataNamed, itemsOf, valuesIn } from './items.ts'
import { plainList, SELECTING, selectionOf } from './options.ts'

const DATED_NAME =
  /(?:^|\/)(\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01]))(?:[-_ ][^/]*?)?(?:\/index)?\.\w+$/

export const listings: Module = {
  name: 'htmledit:listings',
  version: '1.0.0',
  pure: true,
  prepare({ data, localized, path, isIndex }) {
    const named = localized?.path ?? path
    const date =
      unlessBlank(data.date) === undefined &&
      (unlessBlank(data.publishDate) ??
        DATED_NAME.exec(isIndex ? named.replace(/[^/]+$/, 'index.md') : named)?.[1])
    return date ? { date } : undefined
  },
  entities: {
    pages: Object.assign(pages, { takes: FINDING, lists: true }),
    count: Object.assign(count, { takes: FINDING, lists: true }),
    each: Object.assign(each, { takes: SELECTING, lists: true }),
    groups: Object.assign(groups, { takes: [...FINDING, 'by'], lists: true }),
  },
}

async function pages(context: EntityContext): Promise<EntityResult> {
  const { args, lookUp, warn } = context
  const data = await dataNamed(context)
  if (
    data &&
    Array.isArray(await lookUp(data)) &&
    !context.list({ from: args.value ?? data, limit: 1 }).length
  ) {
    warn(`${data} is data, and &pages; lists a folder.`, {
      code: 'bad-argument',
      fix: `Write &each(${data});.`,
    })
    return { html: '' }
  }
  const items = await findPages(context)
  if (context.repeats) return { items }
  return plainList(
    'pages',
    items.map(({ url, title }) => `<a href="${escapeAttribute(url)}">${escapeText(title)}</a>`),
    context,
  )
}

async function count(context: EntityContext): Promise<EntityResult> {
  const { repeats, warn, select } = context
  if (repeats)
    warn('&count; gives a number, and shows no items.', {
      code: 'bad-argument',
      fix: 'Remove its body or template.',
    })
  const data = await dataNamed(context)
  if (!data) return (await findPages(context, selectionOf(context), true)).length
  const items = await itemsOf(data, context)
  // One page in many may have a list, but a data file is there for all.
  if (!items && /^(?:data|site)\b/.test(data)) return undefined
  return (await select(valuesIn(items ?? []), selectionOf(context))).length
}

async function each(context: EntityContext): Promise<EntityResult> {
  const { args, repeats, select, warn } = context
  const all = await itemsOf(args.value ?? '', context)
  if (!all) return undefined
  const items = await select(all as unknown[], selectionOf(context))
  if (repeats) return { items }
  const values = [...items.values()]
  const separator = args.join ?? args.separator
  if (separator !== undefined && values.every((item) => typeof item !== 'object'))
    return values.join(separator)
  warn('&each; has nothing to show for each item.', {
    code: 'bad-argument',
    fix: `Write &each(${args.value});…&/each;, or add template=name.`,
  })
  return ''
}
