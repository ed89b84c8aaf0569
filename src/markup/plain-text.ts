import { escapeAttribute } from '../text/escape.ts'
import { entityEnd, entityNode, isAloneOnLine } from './entity-spans.ts'
import type { Origin } from './origin.ts'
import type { Node } from './tree.ts'

/** A text page as `text` and `entity` nodes. `\&name;` and `&amp;name;` give the text `&name;`. */
export function parsePlainText(origin: Origin, from: number, withEntities: boolean): Node[] {
  const { text } = origin
  const nodes: Node[] = []
  let pending = ''
  let done = from
  const flush = (end: number) => {
    const value = pending + text.slice(done, end)
    if (value) nodes.push({ type: 'text', value, origin })
    pending = ''
  }

  for (let start = withEntities ? text.indexOf('&', from) : -1; start >= 0; ) {
    const end = entityEnd(text, start)
    if (end > 0 && text[start - 1] === '\\') {
      pending += text.slice(done, start - 1) + text.slice(start, end)
      done = end
    } else if (end > 0) {
      flush(start)
      const typed = text.slice(start, end)
      const alone = isAloneOnLine(text, { start, end })
      nodes.push(entityNode(typed, { origin, offset: start }, escapeAttribute(typed), alone))
      done = end
    } else if (
      text.startsWith('&amp;', start) &&
      entityEnd(`&${text.slice(start + 5, start + 1024)}`, 0) > 0
    ) {
      pending += text.slice(done, start + 1)
      done = start + 5
    }
    start = text.indexOf('&', Math.max(done, start + 1))
  }
  flush(text.length)
  return nodes
}
