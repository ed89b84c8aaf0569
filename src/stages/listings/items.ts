import { type EntityContext, type Page, termsOf } from 'htmledit/module'
import { isTaxonomy } from './taxonomies.ts'

const DATA_NAME = /^(?:data|site|page|item|group|loop|args)[.[]/

/** Whether a list's first argument names data, and not a folder. */
export async function namesData({ args: { value = '' }, lookUp }: EntityContext): Promise<boolean> {
  return (
    DATA_NAME.test(value) ||
    (!value.includes('/') && !/^(?:data|site|page|args)$/.test(value) && Array.isArray(await lookUp(value)))
  )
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
  // A template that reads the map's own keys takes it for one item, as with a lone author where there may be several.
  const source = args.template && !name.startsWith('data.') ? template(args.template)?.source : undefined
  const keys = new Set(Object.keys(value).map((each) => each.toLowerCase()))
  const text = source ? read(source) : undefined
  const isOne =
    text === undefined
      ? !!args.template && !name.startsWith('data.')
      : !text.includes('loop.') &&
        (Array.from(text.matchAll(/\bitem\.([\w-]+)/g)).some(([, read = '']) =>
          keys.has(read.toLowerCase()),
        ) ||
          !/\bitem\b/.test(text))
  return isOne ? [value] : new Map(Object.entries(value))
}
