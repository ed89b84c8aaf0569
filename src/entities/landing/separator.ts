import { isBlank, type Node, rawNode } from '../../markup/tree.ts'
import { escapeText } from '../../text/escape.ts'
import type { Host, Scope } from '../host.ts'
import { syntaxOf } from './syntaxes.ts'

/** An item of a listing, led by the separator if an item came before it. An item that is blank counts as none. */
export function separated(item: Node[], before: Node[], separator: string, scope: Scope, host: Host): Node[] {
  const end = item.findLastIndex((node) => !isBlank(node))
  const last = item[end]
  if (!last) return []
  // The line end of the template's file would stand between the item and its comma.
  const nodes = [
    ...item.slice(0, end),
    last.type === 'raw' ? rawNode(last.value.trimEnd(), last.origin) : last,
  ]
  return before.length > 0 ? [separatorNode(separator, scope, host), ...nodes] : nodes
}

export function separatorNode(separator: string, scope: Scope, host: Host): Node {
  return rawNode(scope.isText || !syntaxOf(host.page.output) ? escapeText(separator) : separator, undefined)
}
