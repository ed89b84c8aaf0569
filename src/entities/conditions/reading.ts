import type { DateTime } from 'luxon'
import type { EntityNode } from '../../markup/entity-spans.ts'
import { Failure } from '../../messages/message.ts'
import { dateText, isPrintable, Markup } from '../data-value.ts'
import { isPlainlyDate, readDate } from '../dates.ts'
import type { Host, Scope } from '../host.ts'
import { asText } from '../landing/markup.ts'
import { type Found, lookUp } from '../look-up.ts'

const DECIMAL = /^\s*[+-]?(?:\d+\.?\d*|\.\d+)\s*$/
const NO_PLACE = () => ({})

/** A value as conditions and lists read it. What it is taken for is worked out once. */
export class Reading {
  readonly value: unknown
  readonly text: string
  readonly found: Found | undefined
  #date: DateTime | null | undefined

  constructor(value: unknown, host: Host, found?: Found) {
    this.value = value
    this.found = found
    const spell = (item: unknown) => {
      if (item instanceof Date) return item.toISOString()
      return item == null ? '' : isPrintable(item) ? String(item) : host.isPage(item) ? item.title : ''
    }
    this.text = Array.isArray(value) ? value.map(spell).join(', ') : spell(value)
  }

  get number(): number | undefined {
    if (typeof this.value === 'number') return this.value
    return DECIMAL.test(this.text) ? Number(this.text) : undefined
  }

  /** Whether it names a day, and no time in it. */
  get isDay(): boolean {
    return typeof this.value === 'string' && !this.value.includes(':')
  }

  date({ zone }: Host): DateTime | undefined {
    if (this.#date !== undefined) return this.#date ?? undefined
    const mayBeDate = isPlainlyDate(this.value) || (/\d{4}/.test(this.text) && this.number === undefined)
    try {
      this.#date = mayBeDate ? readDate(this.value, zone, NO_PLACE) : null
    } catch (thrown) {
      if (!(thrown instanceof Failure)) throw thrown
      this.#date = null
    }
    return this.#date ?? undefined
  }
}

/** A name's value. A date's form, or a format in brackets after the name, gives its text. */
export async function read(name: string, entity: EntityNode, scope: Scope, host: Host): Promise<Reading> {
  const [, plain = name, pattern] = name.endsWith(')') ? (/^(.*?)\((.+)\)$/.exec(name) ?? []) : []
  const found = await lookUp(plain, scope, host)
  const { value, form } = found
  if (value instanceof Markup) return new Reading(asText({ nodes: value.copy() }), host, found)
  return new Reading(
    (form || pattern ? dateText(found, pattern, entity, host) : undefined) ?? value,
    host,
    found,
  )
}
