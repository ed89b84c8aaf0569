import { isBlank, type Node, rawNode } from '../../markup/tree.ts'
import { escapeText } from '../../text/escape.ts'
import type { Host, Scope } from '../host.ts'
import { syntaxOf } from './syntaxes.ts'

/** An item of a listing, led by the separator if an item came before it. An item that is blank counts as none. */
export function separated(item: Node[], before: Node[], separator: string, scope: Scope, host: Host): Node[] {
  // A template that reads an argument of this name places it by itself.
  if (scope.argsRead?.has('separator')) return item
  const end = item.findLastIndex((node) => !isBlank(node))
  const last = item[end]
  if (!last) return []
  // The line end of the template's file would stand between the item and its comma.
  const nodes = [
    ...item.slice(0, end),
    last.type === 'raw' ? rawNode(last.value.trimEnd(), last.origin) : last,
  ]
  const isMarkup = scope.isText || !syntaxOf(host.page.output)
  return before.length > 0
    ? [rawNode(isMarkup ? escapeText(separator) : separator, undefined), ...nodes]
    : nodes
}
