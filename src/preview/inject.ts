import type { HtmlTagDescriptor } from 'vite'
import { NO_ORIGIN } from '../markup/origin.ts'
import { headEnd, headStart } from '../markup/structure.ts'
import { tokenize } from '../markup/tokenize.ts'
import { isEndOf, isStartOf, type Node, VOID_ELEMENTS } from '../markup/tree.ts'
import { applyEdits, type Edit } from '../text/edits.ts'
import { escapeAttribute } from '../text/escape.ts'

type Position = NonNullable<HtmlTagDescriptor['injectTo']>

/** The light tree of a page that has been rendered. Each start tag's `offset` is its place in `html`. */
export function nodesOf(html: string): Node[] {
  return tokenize(html, NO_ORIGIN, 0)
}

/** Where the node at `index` starts in the text. */
export function offsetOf(nodes: readonly Node[], index: number): number {
  let offset = 0
  for (let at = 0; at < index; at++) offset += (nodes[at] as Node).value.length
  return offset
}

export function insertion(at: number, text: string): Edit {
  return { start: at, end: at, text }
}

/** Insertions at one place keep their order, and come before a replacement that starts there. */
export function edited(html: string, edits: readonly Edit[]): string {
  return applyEdits(
    html,
    edits.toSorted((a, b) => a.start - b.start || a.end - b.end),
  )
}

export function markupOf({ tag, attrs = {}, children = '' }: HtmlTagDescriptor): string {
  const attributes = Object.entries(attrs).map(([name, value]) => {
    if (value === undefined || value === false) return ''
    return value === true ? ` ${name}` : ` ${name}="${escapeAttribute(String(value))}"`
  })
  const inside = typeof children === 'string' ? children : children.map(markupOf).join('')
  return `<${tag}${attributes.join('')}>${VOID_ELEMENTS.has(tag) ? '' : `${inside}</${tag}>`}`
}

/** Vite finds these places by patterns, which take `<header>` for `<head>`, and match inside comments. */
export function injectTags(html: string, tags: readonly HtmlTagDescriptor[]): string {
  if (tags.length === 0) return html
  const nodes = nodesOf(html)
  const body = nodes.findIndex((node) => isStartOf(node, 'body'))
  const closings = ['body', 'html'].map((name) => nodes.findLastIndex((node) => isEndOf(node, name)))
  const places: Record<Position, number> = {
    'head-prepend': Math.max(0, headStart(nodes)),
    head: headEnd(nodes),
    'body-prepend': body < 0 ? headEnd(nodes) : body + 1,
    body: closings.find((index) => index >= 0) ?? nodes.length,
  }
  const edits = Object.entries(places).map(([position, index]) => {
    const here = tags.filter(({ injectTo = 'head-prepend' }) => injectTo === position)
    return insertion(offsetOf(nodes, index), here.map(markupOf).join(''))
  })
  return edited(html, edits)
}

export function isModuleScript(node: Node | undefined): boolean {
  return isStartOf(node, 'script') && node.get('type')?.trim().toLowerCase() === 'module'
}

/** Where a script goes that must run before the page's modules, yet after its import map. */
export function beforeModules(nodes: readonly Node[]): number {
  const afterMap = nodes.findLastIndex(
    (node) => isStartOf(node, 'script') && node.get('type') === 'importmap',
  )
  const first = nodes.findIndex(isModuleScript)
  const end = headEnd(nodes)
  const isInHead = first >= 0 && first < end
  if (isInHead || afterMap < end) return offsetOf(nodes, isInHead ? first : end)
  return offsetOf(nodes, nodes.findIndex((node, index) => index > afterMap && isEndOf(node, 'script')) + 1)
}
