import type { EntityNode } from '../../markup/entity-spans.ts'
import { note } from '../../messages/message.ts'
import { Judge, namesValue } from '../conditions/judge.ts'
import { conditionOf, type Test } from '../conditions/parse.ts'
import type { Reading } from '../conditions/reading.ts'
import type { Expansion, Phrase, Scope } from '../host.ts'
import { rootOf } from '../look-up.ts'
import { Column } from './columns.ts'
import { type Entries, itemScope, type Naming } from './item-scope.ts'

/** One use of a list. */
export interface Listed {
  entity: EntityNode
  scope: Scope
  naming: Naming
  expansion: Expansion
}

/** A test, with what is the same for every item. */
interface Planned {
  test: Test
  column: Column | undefined
  /** Undefined when the test has no text, or one that depends on the item. */
  right: Reading | undefined
}

/** What follows the item in a name that starts from it. Where a list names its item, `item` may be the outer one. */
export function itemKeyOf(name: string, { naming: { alias }, scope }: Listed): string | undefined {
  const root = rootOf(name)
  const isOwn = root === alias || (root === 'item' && (!alias || scope.item === undefined))
  return isOwn ? name.slice(root.length) : undefined
}

/** A `where=`, with all that does not depend on the item worked out once. */
export class Filter {
  readonly #judge: Judge
  readonly #entries: Entries
  readonly #listed: Listed
  readonly #plan: Planned[][] = []

  private constructor(where: Phrase, entries: Entries, listed: Listed) {
    this.#judge = new Judge(conditionOf(where, listed.entity), listed.entity, listed.expansion)
    this.#entries = entries
    this.#listed = listed
  }

  static async of(where: Phrase, entries: Entries, listed: Listed): Promise<Filter> {
    const filter = new Filter(where, entries, listed)
    for (const tests of entries.values.length > 0 ? filter.#judge.condition : []) {
      const planned = await filter.#planned(tests)
      if (planned) filter.#plan.push(planned)
      if (planned?.length === 0) break
    }
    return filter
  }

  /** The same for two filters that pass the same items, or undefined if that cannot be told. */
  get id(): string | undefined {
    const isFixed = ({ test, column, right }: Planned) => column && !column.varies && (right || !test.verb)
    if (this.#judge.hasReported || !this.#plan.flat().every(isFixed)) return undefined
    const idOf = ({ test, right }: Planned) => [test.name, test.verb, test.isNegated, right?.text]
    return JSON.stringify(this.#plan.map((tests) => tests.map(idOf)))
  }

  /** It awaits nothing for an item whose values are known, and stops when it has enough. */
  async passing(order: readonly number[] | undefined, most: number): Promise<number[]> {
    const judge = this.#judge
    const { scope: outer, naming } = this.#listed
    const passed: number[] = []
    for (let at = 0; at < this.#entries.values.length && passed.length < most; at++) {
      const index = order ? (order[at] as number) : at
      const scope = () => itemScope(outer, naming, this.#entries, index)
      alternatives: for (const tests of this.#plan) {
        for (const { test, column, right } of tests) {
          const left = column
            ? (column.known(index) ?? (await column.read(index)))
            : await judge.left(await judge.nameOf(test, scope()), scope())
          if (!judge.passes(test, left, right ?? (test.verb && (await judge.right(test, scope())))))
            continue alternatives
        }
        passed.push(index)
        break
      }
    }
    for (const planned of this.#plan.flat()) this.#checkKey(planned)
    return passed
  }

  /** Undefined when one of the tests fails whatever the item. */
  async #planned(tests: Test[]): Promise<Planned[] | undefined> {
    const { entity, scope, expansion } = this.#listed
    const judge = this.#judge
    const planned: Planned[] = []
    for (const test of tests) {
      const [name, more] = test.name
      const isPlain = typeof name === 'string' && !more && !name.includes('[')
      const isOutside = isPlain && this.#isOutside(name)
      // A template or a function may read the item.
      const isFixed = test.text.every(
        (part) =>
          typeof part === 'string' ||
          (!/[[(]/.test(part.typed) && (/^date\b/.test(part.name) || this.#isOutside(part.name))),
      )
      const right = test.verb && isFixed ? await judge.right(test, scope) : undefined
      if (isOutside && isFixed) {
        if (!judge.passes(test, await judge.left(name, scope), right)) return undefined
        continue
      }
      // `where="featured"` can only mean the item's key, as in `sort=`.
      const key = isPlain
        ? (itemKeyOf(name, this.#listed) ??
          (namesValue(name, scope, expansion.host) ? undefined : `.${name}`))
        : undefined
      const column =
        key === undefined ? undefined : new Column(this.#entries.values, key, entity, scope, expansion.host)
      planned.push({ test, column, right })
    }
    return planned
  }

  #isOutside(name: string): boolean {
    return (
      namesValue(name, this.#listed.scope, this.#listed.expansion.host) &&
      rootOf(name) !== 'loop' &&
      itemKeyOf(name, this.#listed) === undefined
    )
  }

  /** A key that no item has is a slip if it is near one that the first item has, or is what is left of a text. */
  #checkKey({ test, column }: Planned): void {
    for (const index of this.#entries.values.keys())
      if (!column?.known(index) || column.known(index)?.value !== undefined) return
    const name = String(test.name[0])
    const near = column?.known(0)?.found?.fix?.()
    const isBare = itemKeyOf(name, this.#listed) === undefined
    const fix =
      near?.replace(/&(item\..*);/, '$1') ??
      (isBare && 'Write item.key, and quote a text that has "and" or "or" in it.')
    if (fix) this.#judge.report(note, `No item here has a value for ${name}.`, fix)
  }
}
