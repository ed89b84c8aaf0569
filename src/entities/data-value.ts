import { type EntityNode, placeOfEntity } from '../markup/entity-spans.ts'
import { unlessBlank } from '../source/page.ts'
import { checkDateFormat } from './date-formats.ts'
import { formatDate, isPlainlyDate, readDate } from './dates.ts'
import type { Host, Outcome, Scope } from './host.ts'
import { lookUp } from './look-up.ts'

/** How a value of page, site, args or item prints. `pattern` is a date format. */
export async function dataValue(
  entity: EntityNode,
  pattern: string | undefined,
  scope: Scope,
  host: Host,
): Promise<Outcome> {
  const { name } = entity
  const { value, holder, origin, fix, form = pattern ? '' : undefined } = await lookUp(name, scope, host)
  if (value === undefined) return { missing: fix }
  const isGroup = typeof value === 'object' && !isPlainlyDate(value)
  if (form !== undefined && unlessBlank(value) !== undefined && !isGroup) {
    const date = readDate(value, host.zone, () =>
      holder ? host.placeOfKey(holder.page, holder.key) : placeOfEntity(entity),
    )
    checkDateFormat(entity, pattern, host)
    const text = formatDate(date, host.locale(), form, pattern)
    return { text, data: /^[1-9]\d*$/.test(text) ? Number(text) : text }
  }
  if (host.isPage(value)) return { text: value.title, data: value.title }
  const items = [value].flat().filter((item) => item != null)
  if (!(pattern && isGroup) && items.every((item) => typeof item !== 'object' && typeof item !== 'function'))
    return { text: items.join(', '), origin, data: value }
  const example = Array.isArray(value)
    ? `&each(${name}, template=…);`
    : `&${name}.${Object.keys(value as object)[0] ?? 'key'};`
  return { missing: `It is a group of values: write ${example}.` }
}
