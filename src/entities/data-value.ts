import { type EntityNode, placeOfEntity } from '../markup/entity-spans.ts'
import { copyOf, type Node, serialize } from '../markup/tree.ts'
import { warning } from '../messages/message.ts'
import { unlessBlank } from '../source/page.ts'
import { checkDateFormat } from './date-formats.ts'
import { formatDate, isPlainlyDate, readDate } from './dates.ts'
import type { Host, Outcome, Scope } from './host.ts'
import { json, syntaxOf } from './landing/syntaxes.ts'
import { type Found, lookUp } from './look-up.ts'

/** A value that is markup, such as a page's content. A module that looks it up can make HTML of it. */
export class Markup {
  readonly #nodes: readonly Node[]

  constructor(nodes: readonly Node[]) {
    this.#nodes = nodes
  }

  copy(): Node[] {
    return this.#nodes.map(copyOf)
  }

  toString(): string {
    return serialize(this.#nodes)
  }
}

/** Whether a value prints as text. An object does if it says how, as a tag does. */
export function isPrintable(value: unknown): boolean {
  return typeof value === 'object'
    ? Object.hasOwn(value ?? {}, 'toString') && typeof value?.toString === 'function'
    : typeof value !== 'function'
}

/** A found date, in the form that its name asks for or in `pattern`. Undefined for any other value. */
export function dateText(
  found: Found,
  pattern: string | undefined,
  entity: EntityNode,
  host: Host,
): string | undefined {
  const { value, holder, form = pattern ? '' : undefined } = found
  const isGroup = typeof value === 'object' && !isPlainlyDate(value)
  if (form === undefined || unlessBlank(value) === undefined || isGroup) return undefined
  const date = readDate(value, host.zone, () =>
    holder ? host.placeOfKey(holder.page, holder.key) : placeOfEntity(entity),
  )
  checkDateFormat(entity, pattern, host)
  return formatDate(date, host.locale(), form, pattern)
}

function jsonOf(value: unknown, host: Host): string | undefined {
  try {
    return JSON.stringify(value, (_key, part) => (part && host.isPage(part) ? part.url : part))
  } catch {
    // YAML's aliases can make a value hold itself.
    return undefined
  }
}

/** How a value of the site's data prints. `pattern` is a date format. */
export async function dataValue(
  entity: EntityNode,
  pattern: string | undefined,
  scope: Scope,
  host: Host,
): Promise<Outcome> {
  const { name } = entity
  const found = await lookUp(name, scope, host)
  const { value, origin, fix } = found
  if (value === undefined) return { missing: fix }
  if (found.lacksAddress) {
    const message = `&${name}; is not a full address, since the config has no \`url\`.`
    host.report(
      warning(
        'missing-value',
        message,
        "Add url: 'https://example.com/' to the config.",
        placeOfEntity(entity),
      ),
    )
  }
  if (value instanceof Markup) return { nodes: value.copy(), isProse: true }
  const text = dateText(found, pattern, entity, host)
  if (text !== undefined)
    return { text, data: /^[1-9]\d*$/.test(text) ? Number(text) : text, isLookedUp: true }
  if (host.isPage(value)) return { text: value.title, data: value.title, isLookedUp: true }
  const items = (Array.isArray(value) ? value : [value]).filter((item) => item != null)
  if (!(pattern && typeof value === 'object') && items.every(isPrintable))
    return { text: items.join(', '), origin, data: value, isLookedUp: true }
  // Outside a string of a JSON page.
  const written = !pattern && !scope.isText && syntaxOf(host.page.output) === json && jsonOf(value, host)
  if (written) return { text: written, data: value }
  const example = Array.isArray(value)
    ? `&each(${name});…&/each;`
    : `&${name}.${Object.keys(value as object)[0]?.replace(/\s+/g, '-') ?? 'key'};`
  return { missing: `It is a group of values: write ${example}.` }
}
