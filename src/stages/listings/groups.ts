import { type EntityContext, type EntityResult, fail, type Page, type Term, termsOf } from 'htmledit/module'
import { findPages } from './find-pages.ts'
import { dataNamed, itemsOf, valuesIn } from './items.ts'
import { selectionOf } from './options.ts'
import { isTaxonomy, urlOfTerm } from './taxonomies.ts'

interface Members {
  term: Term
  items: unknown[]
}

const BY_DATE = /^(.+?)(?:\.(?:year|month|iso|long|short|abbr)|\(.+\))$/
const OF_GROUPS = /^[-+]?(?:group\.)?(?:key|count)$/
// A tag cloud in the layout sorts the same values on every page.
const known = new WeakMap<readonly unknown[], readonly Members[]>()

/** `&groups(blog, by=date.year);`. Dates run from the newest, and other keys by name. */
export async function groups(context: EntityContext): Promise<EntityResult> {
  const { args, config, select, valuesOf, warn } = context
  const by = args.by?.trim().replace(/^item\./, '')
  if (!by)
    fail('&groups; needs a key to group by.', {
      code: 'bad-argument',
      fix: 'Write, for example, by=date.year or by=tags.',
    })
  const date = BY_DATE.exec(by)?.[1] ?? (by === 'date' ? by : undefined)
  const { sort, offset, limit } = selectionOf(context)
  const ofGroups = sort && OF_GROUPS.test(sort) ? sort.replace('group.', '') : undefined
  const itemSort = (ofGroups ? undefined : sort) ?? (date && `-${date}`)

  const data = await dataNamed(context)
  const isData = data !== undefined
  const given = isData ? await itemsOf(data, context) : undefined
  if (isData && !given) return undefined
  const items = given
    ? await select(valuesIn(given), { sort: itemSort })
    : await findPages(context, { sort: itemSort }, true)
  const values = await valuesOf(items, by)
  const members =
    known.get(values) ?? (await inOrder(membersOf(items, values, isTaxonomy(by, config)), !date, select))
  known.set(values, members)
  if (members.length === 0 && items.length > 0)
    warn(`Nothing here has a value for by=${by}.`, {
      code: 'bad-argument',
      fix: 'Name one of their keys.',
      severity: 'note',
    })

  const all = members.map(({ term, items: own }) => {
    return {
      key: term.name,
      slug: term.slug,
      count: own.length,
      items: own,
      pages: isData ? undefined : own,
      get url() {
        return urlOfTerm(term, context.languageOf(isData ? undefined : (own[0] as Page)).folder + by, context)
      },
      toString: () => term.name,
    }
  })
  return { items: await select(all, { sort: ofGroups, offset, limit, where: false }), name: 'group' }
}

async function inOrder(
  members: Members[],
  byName: boolean,
  select: EntityContext['select'],
): Promise<readonly Members[]> {
  return byName ? select(members, { sort: 'term.name', where: false }) : members
}

/** A list puts its item in each of its groups. Only a taxonomy's text is a list, since "Doe, Jane" is one name. */
function membersOf(items: readonly unknown[], values: readonly unknown[], isList: boolean): Members[] {
  const members = new Map<string, Members>()
  for (const [index, value] of values.entries()) {
    const terms = termsOf(
      isList || Array.isArray(value) ? value : [typeof value === 'boolean' ? String(value) : value],
    )
    for (const term of terms) {
      if (!members.get(term.key)?.items.push(items[index]))
        members.set(term.key, { term, items: [items[index]] })
    }
  }
  return [...members.values()]
}
