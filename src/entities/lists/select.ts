import { type EntityNode, placeOfEntity } from '../../markup/entity-spans.ts'
import { note, warning } from '../../messages/message.ts'
import { Judge, namesValue } from '../conditions/judge.ts'
import { conditionOf, type Test } from '../conditions/parse.ts'
import type { Reading } from '../conditions/reading.ts'
import type { Items, Selection } from '../context.ts'
import type { Expansion, Phrase, Scope } from '../host.ts'
import { rootOf } from '../look-up.ts'
import { Column } from './columns.ts'
import { entriesOf, itemScope, type Naming } from './item-scope.ts'
import { sortBy } from './sort-by.ts'

type Entries = ReturnType<typeof entriesOf>

/** A test, with what is the same for every item. */
interface Planned {
  test: Test
  column: Column | undefined
  /** Its text has the item in it. */
  varies: boolean
  right?: Reading | undefined
}

const sorted = new WeakMap<readonly unknown[], Map<boolean, number[]>>()

/** Filters, sorts and cuts the items of one use of a list. */
export class Selector {
  readonly #where: Phrase | undefined
  readonly #entity: EntityNode
  readonly #scope: Scope
  readonly #naming: Naming
  readonly #expansion: Expansion

  constructor(
    where: Phrase | undefined,
    entity: EntityNode,
    scope: Scope,
    naming: Naming,
    expansion: Expansion,
  ) {
    this.#where = where
    this.#entity = entity
    this.#scope = scope
    this.#naming = naming
    this.#expansion = expansion
  }

  async select(
    items: Items,
    { sort, offset = 0, limit = Infinity, where = true }: Selection = {},
  ): Promise<Items> {
    const entries = entriesOf(items)
    const { values, keys } = entries
    const order = sort?.trim() ? await this.#order(entries, sort.trim()) : undefined
    const end = Math.min(values.length, offset + limit)
    const indexes =
      where && this.#where
        ? await this.#filter(this.#where, entries, order, end)
        : (order ?? Array.from({ length: end }, (_, index) => index))
    const chosen = indexes.slice(offset, end)
    return keys
      ? new Map(chosen.map((index) => [keys[index] as string, values[index]]))
      : chosen.map((index) => values[index])
  }

  valuesOf(items: readonly unknown[], key: string): Promise<readonly unknown[]> {
    return this.#column(items, this.#keyOf(key.trim()) ?? `.${key.trim()}`).values()
  }

  #column(items: readonly unknown[], key: string): Column {
    return new Column(items, key, this.#entity, this.#scope, this.#expansion.host)
  }

  /** What follows the item in a name that starts from it. Where a list names its item, `item` may be the outer one. */
  #keyOf(name: string): string | undefined {
    const root = rootOf(name)
    const { alias } = this.#naming
    const isOwn = root === alias || (root === 'item' && (!alias || this.#scope.item === undefined))
    return isOwn ? name.slice(root.length) : undefined
  }

  async #order({ values, keys }: Entries, sort: string): Promise<number[]> {
    const { host } = this.#expansion
    const name = sort.replace(/^[-+]/, '')
    const isDescending = sort[0] === '-'
    const indexes = () => values.map((_, index) => index)
    const column = this.#column(values, this.#keyOf(name) ?? `.${name}`)
    const found = await column.values()
    const hasNone = found.every((value) => value === undefined)
    if (keys && (name === 'loop.key' || (name === 'key' && hasNone)))
      return sortBy(indexes(), (index) => keys[index], isDescending, host.locale())
    if (hasNone && values.length > 0) {
      const fix = (await column.read(0)).found?.fix?.()?.replace(/&item\.(.*);/, '$1')
      const message = `No item here has the key "${name}", so they keep their order.`
      const usual = 'Sort by one of their keys, or by item. A - before it makes it descend.'
      host.report((fix ? warning : note)('bad-argument', message, fix ?? usual, placeOfEntity(this.#entity)))
    }
    const known = sorted.get(found) ?? new Map<boolean, number[]>()
    sorted.set(found, known)
    if (!known.has(isDescending)) {
      const readings = await column.all()
      const areDates = readings.every((each) => !each.text.trim() || each.date(host))
      const sortValueOf = (index: number) =>
        areDates ? readings[index]?.date(host)?.toMillis() : readings[index]?.text
      known.set(isDescending, sortBy(indexes(), sortValueOf, isDescending, host.locale()))
    }
    return known.get(isDescending) as number[]
  }

  /** It awaits nothing for an item whose values are known, and stops when it has enough. */
  async #filter(
    where: Phrase,
    entries: Entries,
    order: number[] | undefined,
    most: number,
  ): Promise<number[]> {
    const judge = new Judge(conditionOf(where, this.#entity), this.#entity, this.#expansion)
    const plan = judge.condition.map((tests) => tests.map((test) => this.#plan(test, entries)))
    const passed: number[] = []
    for (let at = 0; at < entries.values.length && passed.length < most; at++) {
      const index = order ? (order[at] as number) : at
      const scope = () => itemScope(this.#scope, { ...this.#naming, name: 'item' }, entries, index)
      alternatives: for (const tests of plan) {
        for (const planned of tests) {
          const { test, column, varies } = planned
          const left = column
            ? (column.known(index) ?? (await column.read(index)))
            : await judge.left(await judge.nameOf(test, scope()), scope())
          if (test.verb && (varies || !planned.right)) planned.right = await judge.right(test, scope())
          if (!judge.passes(test, left, planned.right)) continue alternatives
        }
        passed.push(index)
        break
      }
    }
    if (entries.values.length > 0)
      for (const planned of plan.flat()) this.#checkKey(planned, entries.values.length)
    return passed
  }

  #plan(test: Test, { values }: Entries): Planned {
    const [name, more] = test.name
    const isPlain = typeof name === 'string' && !more && !name.includes('[')
    // `where="featured"` can only mean the item's key, as in `sort=`.
    const key = isPlain
      ? (this.#keyOf(name) ?? (namesValue(name, this.#scope) ? undefined : `.${name}`))
      : undefined
    // A template or a function may read the item.
    const isFixed = (part: Phrase[number]) =>
      typeof part === 'string' || /^&(?:page|site|data|args|date)\b[^[(]*;$/.test(part.typed)
    return {
      test,
      column: key === undefined ? undefined : this.#column(values, key),
      varies: !test.text.every(isFixed),
    }
  }

  /** A key that no item has is a slip if it is near one that the first item has, or is what is left of a text. */
  #checkKey({ test, column }: Planned, count: number): void {
    for (let index = 0; index < count; index++)
      if (!column?.known(index) || column.known(index)?.value !== undefined) return
    const name = String(test.name[0])
    const near = column
      ?.known(0)
      ?.found?.fix?.()
      ?.replace(/&(item\..*);/, '$1')
    const fix =
      near ??
      (this.#keyOf(name) === undefined && 'Write item.key, and quote a text that has "and" or "or" in it.')
    if (fix)
      this.#expansion.host.report(
        note('bad-argument', `No item here has a value for ${name}.`, fix, placeOfEntity(this.#entity)),
      )
  }
}
