import { findEntities } from '../markup/entity-spans.ts'
import { NO_ORIGIN } from '../markup/origin.ts'
import { tokenizeWithEntities } from '../markup/tokenize.ts'

/** An entity of the new config that gives nothing. After an `&`, it keeps text from being read as an entity. */
export const NOTHING = 'nothing'

// Stands for the guard, so that a guard is never taken for a look-alike.
const GUARD = '\uE002'

/** HTML in which nothing that only looks like an entity will be expanded. */
export function protect(html: string): string {
  const guarded = withGuards(html)
  return guarded === html ? html : guarded.replaceAll(`&${GUARD}`, `&&${NOTHING};`)
}

function withGuards(html: string): string {
  if (!html.includes('&') || findEntities(html).length === 0) return html
  const starts = tokenizeWithEntities(html, { ...NO_ORIGIN, text: html }, 0).flatMap((node) => {
    if (node.type === 'entity') return node.offset
    if (node.type !== 'startTag')
      return node.type === 'verbatim' ? (node.entities ?? []).map(({ entity }) => entity.offset) : []
    const isExpanded = ({ start, end }: { start: number; end: number }) =>
      node.attributes.some(
        (each) => each.start <= start && end <= each.end && !/^(?:on|srcdoc$)/.test(each.name),
      )
    return (node.entities ?? []).filter(isExpanded).map(({ entity }) => entity.offset)
  })
  if (starts.length === 0) return html
  const pieces = [-1, ...starts].map((start, at) => html.slice(start + 1, (starts[at] ?? html.length) + 1))
  // An entity's arguments may have held more.
  return withGuards(pieces.join(GUARD))
}
