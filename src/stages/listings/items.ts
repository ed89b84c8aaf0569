import { type EntityContext, type Page, termsOf } from 'htmledit/module'
import { isTaxonomy } from './taxonomies.ts'

const DATA_NAME = /^(?:data|site|page|item|group|loop|args)[.[]/

const maps = new WeakMap<object, Map<string, unknown>>()
const lists = new WeakMap<object, unknown[]>()

/** The data that a list is of, if it is not of a folder: what its first argument names, or a group's items. */
export async function dataNamed({ args: { value }, lookUp }: EntityContext): Promise<string | undefined> {
  if (value === undefined)
    return (await lookUp('group.items')) && !(await lookUp('group.pages')) ? 'group.items' : undefined
  const isPlain = !value.includes('/') && !/^(?:data|site|page|args)$/.test(value)
  return DATA_NAME.test(value) || (isPlain && Array.isArray(await lookUp(value))) ? value : undefined
}

function isMap(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null || Object.hasOwn(value, 'toString')) return false
  const { url, path, data } = value as Partial<Page>
  return [Object.prototype, null].includes(Object.getPrototypeOf(value)) && !(url && path && data)
}

/** The items of a list or a map. Any other value is one item. */
export async function itemsOf(
  name: string,
  context: EntityContext,
): Promise<readonly unknown[] | Map<string, unknown> | undefined> {
  const { args, config, lookUp, read, template } = context
  const value = await lookUp(name)
  if (value == null || Array.isArray(value)) return value ?? undefined
  const key = /^(?!data\.|site\.)[^.]+\.([^.]+)$/.exec(name)?.[1]
  if (typeof value === 'string' && !args.template) {
    if (key && isTaxonomy(key, config)) return termsOf(value).map((term) => term.name)
    if (!value.trim()) return []
  }
  if (!isMap(value)) return [value]
  const map = maps.get(value) ?? new Map(Object.entries(value))
  if (/^(?:data|site)\b/.test(name)) maps.set(value, map)
  if (!args.template || name.startsWith('data.')) return map
  // A template that reads the map's own keys takes it for one item, as with a lone author where there may be several.
  const source = template(args.template)?.source
  const text = source ? read(source) : ''
  const keys = new Set(Array.from(map.keys(), (each) => each.toLowerCase()))
  const readsKey = Array.from(text.matchAll(/\bitem\.([\w-]+)/g)).some(([, each = '']) =>
    keys.has(each.toLowerCase()),
  )
  return !text.includes('loop.') && (readsKey || !/\bitem\b/.test(text)) ? [value] : map
}

/** The same array each time, so that what is selected from it is remembered. */
export function valuesIn(items: readonly unknown[] | ReadonlyMap<string, unknown>): readonly unknown[] {
  if (Array.isArray(items)) return items
  const values = lists.get(items) ?? [...items.values()]
  lists.set(items, values)
  return values
}
