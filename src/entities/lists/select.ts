import { placeOfEntity } from '../../markup/entity-spans.ts'
import { note, warning } from '../../messages/message.ts'
import type { Items, Selection } from '../context.ts'
import type { Phrase } from '../host.ts'
import { Column, circumstancesOf } from './columns.ts'
import { Filter, itemKeyOf, type Listed } from './filter.ts'
import { type Entries, entriesOf } from './item-scope.ts'
import { sortBy } from './sort-by.ts'

const selected = new WeakMap<Items, Map<string, Items>>()
const orders = new WeakMap<readonly unknown[], Map<boolean, number[]>>()
// A condition that names the page's URL is a new one on every page.
const MOST_REMEMBERED = 1000

/** Filters, sorts and cuts a list's items. The same request gets the same array, while nothing else bears on it. */
export async function select(
  items: Items,
  where: Phrase | undefined,
  selection: Selection,
  listed: Listed,
): Promise<Items> {
  const { offset = 0, limit = Infinity } = selection
  const sort = selection.sort?.trim()
  const entries = entriesOf(items)
  const { values, keys } = entries
  const end = Math.min(values.length, offset + limit)
  const filter = where && selection.where !== false ? await Filter.of(where, entries, listed) : undefined
  if (!filter && !sort && !keys)
    return offset === 0 && end === values.length ? values : values.slice(offset, end)

  const memory = selected.get(items) ?? new Map<string, Items>()
  const id = `${circumstancesOf(values, listed.expansion.host)} ${offset} ${end} ${listed.naming.alias} ${sort} ${filter?.id}`
  const known = filter && !filter.id ? undefined : memory.get(id)
  if (known) return known
  const { order, isSettled = true } = sort ? await orderOf(entries, sort, listed) : {}
  const indexes = filter ? await filter.passing(order, end) : (order ?? [...values.keys()])
  const chosen = indexes.slice(offset, end)
  const result = keys
    ? new Map(chosen.map((index) => [keys[index] as string, values[index]]))
    : chosen.map((index) => values[index])
  if (memory.size >= MOST_REMEMBERED) memory.clear()
  if (isSettled && (!filter || filter.id)) selected.set(items, memory.set(id, result))
  return result
}

export function columnOf(items: readonly unknown[], name: string, listed: Listed): Column {
  return new Column(
    items,
    itemKeyOf(name, listed) ?? `.${name}`,
    listed.entity,
    listed.scope,
    listed.expansion.host,
  )
}

/** `isSettled` says that another page would get the same order, and no message. */
async function orderOf(
  { values, keys }: Entries,
  sort: string,
  listed: Listed,
): Promise<{ order: number[]; isSettled: boolean }> {
  const { host } = listed.expansion
  const name = sort.replace(/^[-+]/, '')
  const isDescending = sort[0] === '-'
  const sorted = (sortValueOf: (index: number) => unknown) =>
    sortBy([...values.keys()], sortValueOf, isDescending, host.locale())
  const column = columnOf(values, name, listed)
  const found = await column.values()
  const hasNone = values.length > 0 && found.every((value) => value === undefined)
  if (keys && (name === 'loop.key' || (name === 'key' && hasNone)))
    return { order: sorted((index) => keys[index]), isSettled: true }
  if (hasNone) {
    const fix = (await column.read(0)).found?.fix?.()?.replace(/&item\.(.*);/, '$1')
    const message = `No item here has the key "${name}", so they keep their order.`
    const usual = 'Sort by one of their keys, or by item. A - before it makes it descend.'
    host.report((fix ? warning : note)('bad-argument', message, fix ?? usual, placeOfEntity(listed.entity)))
  }
  const known = orders.get(found) ?? new Map<boolean, number[]>()
  let order = known.get(isDescending)
  if (!order) {
    const readings = await column.all()
    const areDates = readings.every((each) => !each.text.trim() || each.date(host))
    order = sorted((index) => (areDates ? readings[index]?.date(host)?.toMillis() : readings[index]?.text))
    orders.set(found, known.set(isDescending, order))
  }
  return { order, isSettled: !hasNone && !column.varies }
}
