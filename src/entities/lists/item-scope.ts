import type { Origin } from '../../markup/origin.ts'
import type { Items } from '../context.ts'
import type { Scope } from '../host.ts'

/** What a list calls its items, and where they were written. */
export interface Naming {
  name: string
  /** From `as=`. */
  alias: string | undefined
  origin: Origin | undefined
}

export interface Entries {
  values: readonly unknown[]
  keys: readonly string[] | undefined
}

const ofMaps = new WeakMap<Items, Entries>()

export function entriesOf(items: Items): Entries {
  if (items instanceof Map) {
    const known = ofMaps.get(items)
    const entries =
      known?.values.length === items.size ? known : { values: [...items.values()], keys: [...items.keys()] }
    ofMaps.set(items, entries)
    return entries
  }
  return { values: Array.isArray(items) ? items : [...items], keys: undefined }
}

/** What the entities see for one item. A list that names its item leaves `item` to the list around it. */
export function itemScope(
  outer: Scope,
  { name, alias, origin }: Naming,
  { values, keys }: Entries,
  index: number,
): Scope {
  const value = values[index]
  const count = values.length
  const loop = {
    number: index + 1,
    count,
    first: index === 0,
    last: index === count - 1,
    key: keys?.[index],
    item: value,
  }
  const locals = new Map(outer.locals).set('loop', { value: loop, origin })
  for (const each of [name, alias]) if (each && each !== 'item') locals.set(each, { value, origin })
  const isItem = alias === 'item' || (name === 'item' && (!alias || outer.item === undefined))
  return isItem ? { ...outer, locals, item: value, itemOrigin: origin } : { ...outer, locals }
}
