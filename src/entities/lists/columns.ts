import type { EntityNode } from '../../markup/entity-spans.ts'
import { type Reading, read } from '../conditions/reading.ts'
import type { Host, Scope } from '../host.ts'

interface Cells {
  readings: (Reading | undefined)[]
  values?: readonly unknown[]
}

// A list in the layout asks the same of the same items on every page, which would be quadratic.
const remembered = new WeakMap<readonly unknown[], Map<string, Cells>>()

/** What else a value depends on. Asking for it records that the page does too. */
export function circumstancesOf(items: readonly unknown[], host: Host): string {
  return `${items.length} ${host.zone.zone} ${host.locale()}`
}

/** The values that a list's items have for one key. Each is read when it is first asked for. */
export class Column {
  /** One of its values may be another on the next page. */
  varies = false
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
    const columns = remembered.get(items) ?? new Map<string, Cells>()
    const id = `${circumstancesOf(items, host)} ${key}`
    this.#cells = columns.get(id) ?? { readings: new Array(items.length) }
    remembered.set(items, columns.set(id, this.#cells))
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
    if (reading.found?.isComputed || this.#name.includes('[')) this.varies = true
    else this.#cells.readings[index] = reading
    return reading
  }

  async all(): Promise<Reading[]> {
    const readings: Reading[] = []
    for (let index = 0; index < this.#items.length; index++)
      readings.push(this.known(index) ?? (await this.read(index)))
    return readings
  }

  async values(): Promise<readonly unknown[]> {
    const values = this.#cells.values ?? (await this.all()).map(({ value }) => value)
    if (!this.varies) this.#cells.values = values
    return values
  }
}
