import { collapseSpace } from '../../text/list.ts'

/** One line of a list in front matter. */
interface Row {
  /** The line as written, with its line end. */
  written: string
  /** Its indentation, and any dash. */
  lead: string
  /** As spelled, quotes included. */
  items: string[]
  /** Any comment, with the spaces before it. */
  comment: string
}

export interface ListChange {
  /** The values of the items as they stand. */
  had: unknown[]
  wanted: string[]
  spell(item: string): string
}

export const QUOTED = `"(?:[^"\\\\]|\\\\[^])*"|'(?:[^']|'')*'`
const LINES = /.*(?:\r\n?|\n)|.+/g
const FLOW_TOKEN = new RegExp(`[ \\t]*#.*|${QUOTED}|\\]|[^\\s,\\]#](?:[ \\t]*[^\\s,\\]#]|#)*`, 'g')
const BLOCK_ITEM = new RegExp(`^([ \\xA0]*-[ \\xA0]+)(${QUOTED}|\\S(?:[ \\t]*[^\\s#]|#)*)(.*)`)

/** Where the `[…]` that starts a text ends. */
export function flowListEnd(text: string): number {
  for (const token of text.slice(1).matchAll(FLOW_TOKEN)) if (token[0] === ']') return token.index + 2
  return text.length
}

/** The lines of a YAML block list, changed as little as may be. Undefined when an item is not one line. */
export function editBlockList(list: string, change: ListChange, lineEnd: string): string | undefined {
  const rows = (list.match(LINES) ?? []).map((written) => {
    const [, lead = '', item, comment = ''] = BLOCK_ITEM.exec(written) ?? []
    return { written, lead, items: item ? [item] : [], comment }
  })
  return rearrange(rows, change)
    ?.map(({ row, before, kept, after }) => {
      const added = (items: string[]) => items.map((item) => row.lead + item + lineEnd).join('')
      const own = kept.length === row.items.length ? row.written : commentAlone(row, lineEnd)
      return added(before) + own + added(after)
    })
    .join('')
}

/** The inside of a `[…]` of YAML or TOML, changed as little as may be. */
export function editFlowList(inside: string, change: ListChange, lineEnd: string): string | undefined {
  const rows = (inside.match(LINES) ?? []).map((written) => {
    const tokens: string[] = written.match(FLOW_TOKEN) ?? []
    const comment = /^\s*#/.test(tokens.at(-1) ?? '') ? (tokens.pop() as string) : ''
    return { written, lead: /^[ \t]*/.exec(written)?.[0] ?? '', items: tokens, comment }
  })
  const plans = rearrange(rows, change)
  const isColumn =
    rows.length > 1 && rows[0]?.items.length === 0 && rows.every(({ items }) => items.length < 2)
  const hasComma = ({ written, comment }: Row) => /,\s*$/.test(written.replace(comment, ''))
  const lastRow = rows.findLast(({ items }) => items.length > 0)
  const separator = /,[^\s,]/.test(inside) && !inside.includes(', ') ? ',' : ', '
  let left = change.wanted.length
  const line = (row: Row, items: string[]) => {
    left -= items.length
    const comma = left > 0 || (lastRow && hasComma(lastRow)) ? ',' : ''
    return row.lead + items.join(separator) + comma
  }
  return plans
    ?.map(({ row, before, kept, after }) => {
      if (row.items.length === 0) return row.written
      const ending = row.comment ? lineEnd : row.written.slice(row.written.trimEnd().length)
      const own = (items: string[]) =>
        items.length > 0 ? line(row, items) + row.comment + ending : commentAlone(row, lineEnd)
      if (!isColumn || !/[\r\n]/.test(ending)) return own([...before, ...kept, ...after])
      const added = (items: string[]) => items.map((item) => line(row, [item]) + lineEnd).join('')
      return added(before) + own(kept) + added(after)
    })
    .join('')
}

function commentAlone({ lead, comment }: Row, lineEnd: string): string {
  return comment.trim() ? lead.replace(/-.*/, '') + comment.trim() + lineEnd : ''
}

/** For each row, the items that stay, and the new ones that go before and after them. */
function rearrange(rows: Row[], { had, wanted, spell }: ListChange) {
  const plans = rows.map((row) => ({
    row,
    before: [] as string[],
    kept: [] as string[],
    after: [] as string[],
  }))
  const slots = plans.flatMap((plan) => plan.row.items.map((spelled) => ({ plan, spelled })))
  if (slots.length === 0 || slots.length !== had.length) return undefined
  const places = new Map(had.map((value, index) => [collapseSpace(String(value)), index]))
  let last = -1
  for (const item of wanted) {
    const place = places.get(item) ?? -1
    const slot = slots[place]
    const previous = slots[last]?.plan
    if (slot && place > last) {
      slot.plan.kept.push(...slot.plan.after.splice(0), slot.spelled)
      last = place
    } else (previous?.after ?? slots[0]?.plan.before)?.push(slot?.spelled ?? spell(item))
  }
  return plans
}
