import type { EntityNode } from '../../markup/entity-spans.ts'
import { type Reading, read } from '../conditions/reading.ts'
import type { Host, Scope } from '../host.ts'

interface Remembered {
  items: readonly unknown[]
  columns: Map<string, Cells>
}

interface Cells {
  readings: (Reading | undefined)[]
  values?: readonly unknown[]
}

// A list in the layout asks the same of the same items on every page, which would be quadratic.
const remembered = new WeakMap<object, Remembered[]>()
const FEWEST_REMEMBERED = 16
const MOST_LISTS = 8

function columnsOf(items: readonly unknown[]): Map<string, Cells> {
  const [first] = items
  if (items.length < FEWEST_REMEMBERED || typeof first !== 'object' || !first) return new Map()
  const lists = remembered.get(first) ?? []
  let list = lists.find((each) => isSameList(each.items, items))
  if (!list) {
    list = { items: [...items], columns: new Map() }
    remembered.set(first, [list, ...lists.slice(0, MOST_LISTS - 1)])
  }
  return list.columns
}

function isSameList(one: readonly unknown[], other: readonly unknown[]): boolean {
  if (one.length !== other.length) return false
  for (let index = 0; index < one.length; index++) if (one[index] !== other[index]) return false
  return true
}

/** The values that a list's items have for one key. Each is read when it is first asked for. */
export class Column {
  readonly #items: readonly unknown[]
  readonly #name: string
  readonly #cells: Cells
  readonly #entity: EntityNode
  readonly #scope: Scope
  readonly #host: Host

  /** `key` is what follows `item`, such as `.date.year`. It is empty for the item itself. */
  constructor(items: readonly unknown[], key: string, entity: EntityNode, scope: Scope, host: Host) {
    this.#items = items
    this.#name = `item${key}`
    this.#entity = entity
    this.#scope = scope
    this.#host = host
    const columns = key.includes('[') ? new Map<string, Cells>() : columnsOf(items)
    // Dates are read in the zone and the language, so this page depends on both.
    const id = `${host.zone.zone} ${host.locale()} ${key}`
    this.#cells = columns.get(id) ?? { readings: new Array(items.length) }
    columns.set(id, this.#cells)
  }

  known(index: number): Reading | undefined {
    return this.#cells.readings[index]
  }

  async read(index: number): Promise<Reading> {
    const reading = await read(
      this.#name,
      this.#entity,
      { ...this.#scope, item: this.#items[index] },
      this.#host,
    )
    if (!reading.found?.isComputed) this.#cells.readings[index] = reading
    return reading
  }

  async all(): Promise<Reading[]> {
    const readings: Reading[] = []
    for (let index = 0; index < this.#items.length; index++)
      readings.push(this.known(index) ?? (await this.read(index)))
    return readings
  }

  async values(): Promise<readonly unknown[]> {
    if (this.#cells.values) return this.#cells.values
    const readings = await this.all()
    const values = readings.map(({ value }) => value)
    if (!readings.some(({ found }) => found?.isComputed)) this.#cells.values = values
    return values
  }
}
