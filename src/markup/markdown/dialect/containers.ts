import type { BlockContent, Blockquote, Heading, PhrasingContent, RootContent } from 'mdast'
import { alertOf, isAlertKind } from './alerts.ts'
import { continuationOf, type Draft, type Edit, linesAfter, type Mask, type Opener, PREFIX } from './draft.ts'
import { spanning } from './phrasing.ts'
import { HTML_BLOCK, PROSE } from './regions.ts'

const TAB = 'tab'
const INDENTED = new RegExp(
  `^(${PREFIX})(?:(!!!|\\?\\?\\?\\+?)[ \\t]+([a-z][\\w-]*)(?: inline(?: end)?)?|===[+!]{0,2}(?=[ \\t]+"))(?:[ \\t]+(\\S.*))?[ \\t]*$`,
  'gim',
)
const FENCED = new RegExp(`^(${PREFIX})(:{3,})[ \\t]*(?:([a-z][\\w-]*)(?![^\\s[{])[ \\t]*(.*))?$`, 'gim')

/** MkDocs' `!!! note "Title"` and `=== "Tab"`, whose content is indented. Those inside another wait for the next round. */
export function indentedContainers(draft: Draft): Edit[] {
  const { text } = draft
  const edits: Edit[] = []
  let done = 0
  for (const { 0: line, 1: prefix = '', 2: sign, 3: kind = TAB, 4: rest = '', index } of text.matchAll(
    INDENTED,
  )) {
    const start = index + prefix.length
    const title = rest.trimEnd()
    const quotes = Number(/^(["']).*\1$/.test(title))
    if (start < done || draft.regions.kinds[start] !== PROSE) continue
    const indent = continuationOf(prefix)
    const lineEnd = index + line.length
    const body: Edit[] = []
    let end = lineEnd
    for (const next of linesAfter(text, start)) {
      if (next.line.trimEnd() === indent.trimEnd()) continue
      const step = next.line.startsWith(indent) && /^(?: {4}| {0,3}\t)/.exec(next.line.slice(indent.length))
      if (!step) break
      const from = next.start + indent.length
      body.push({ start: from, end: from + step[0].length, text: '' })
      end = next.end
    }
    // Without these signs, it is more likely an exclamation.
    if (!quotes && !isAlertKind(kind) && (title || body.length === 0)) continue
    if (!sign && body.length === 0) continue
    const fold = !sign || sign === '!!!' ? undefined : sign === '???' ? 'closed' : 'open'
    const opens = { kind, fold, isUntitled: quotes > 0 && title.length === 2, colons: 0 } as const
    const titleStart = lineEnd - rest.length
    edits.push(draft.maskLine(start, titleStart + quotes, { opens }))
    if (quotes) edits.push({ start: titleStart + title.length - 1, end: lineEnd, text: '' })
    for (const edit of body) edits.push(edit)
    // The blank line ends any block of HTML.
    edits.push({ start: end, end, text: `\n${indent}\n${indent}${draft.maskLine(end, end).text}` })
    done = end
  }
  return edits
}

/** `::: tip Title` and `:::note[Title]`, up to `:::`. */
export function fencedContainers(draft: Draft): Edit[] {
  const { text } = draft
  const edits: Edit[] = []
  let isOpen = draft.masks.some(({ opens }) => opens?.colons)
  for (const { 0: line, 1: prefix = '', 2: colons = '', 3: kind, 4: rest = '', index } of text.matchAll(
    FENCED,
  )) {
    const [start, end] = [index + prefix.length, index + line.length]
    const region = draft.regions.kinds[start]
    if (!kind && isOpen && region === HTML_BLOCK && />\s*$/.test(text.slice(Math.max(0, index - 8), index))) {
      if (endsAtBlankLine(draft, start)) edits.push({ start, end: start, text: `\n${prefix}` })
    } else if (!kind && isOpen && region === PROSE) edits.push(draft.maskLine(start, end))
    else if (kind && region === PROSE) {
      isOpen = true
      const attributes = /\{(?:open|[.#][^{}]*|title="[^"]*")\}\s*$/.exec(rest)?.[0] ?? ''
      const words = rest.slice(0, rest.length - attributes.length).trimEnd()
      const brackets = Number(/^\[.*\]$/.test(words))
      const isNamed = !words && attributes.startsWith('{title')
      const from = end - rest.length + (isNamed ? '{title="'.length : brackets)
      const to = isNamed ? text.indexOf('"', from) : end - rest.length + words.length - brackets
      const fold = attributes.startsWith('{open') ? 'open' : undefined
      edits.push(draft.maskLine(start, from, { opens: { kind, fold, colons: colons.length } }))
      if (to < end) edits.push({ start: to, end, text: '' })
    }
  }
  return edits
}

function endsAtBlankLine({ regions, text }: Draft, index: number): boolean {
  const start = regions.htmlBlocks.findLast((block) => block.start <= index)?.start
  return !/^\s*<(?:[!?]|pre|script|style|textarea)/i.test(text.slice(start, index))
}

/** Puts the blocks between an opener and its closer into a container. `lines` has the headings that carry them. */
export function groupContainers(
  children: RootContent[],
  lines: ReadonlyMap<RootContent, Mask>,
): RootContent[] {
  const top: RootContent[] = []
  const open: { node: Blockquote; opens: Opener }[] = []
  const add = (node: RootContent) => (open.at(-1)?.node.children ?? top).push(node as BlockContent)
  const close = (last: RootContent | undefined, isClosed: boolean) => {
    const { node, opens } = open.pop() as (typeof open)[number]
    node.position = spanning(node, last)
    if (opens.kind === 'code-group') node.children.forEach(titleByLabel)
    if (!isClosed && opens.colons) Object.assign(node.data?.hProperties ?? {}, UNCLOSED)
  }
  for (const child of children) {
    const mask = lines.get(child)
    if (!mask) add(child)
    else if (mask.opens) {
      const node = { ...containerOf(mask.opens, (child as Heading).children), position: child.position }
      add(node)
      open.push({ node, opens: mask.opens })
    } else {
      const colons = mask.typed.trim().length
      // A longer fence, or the end of an indented container, also ends what was left open inside it.
      const exact = open.findLastIndex(({ opens }) => opens.colons === colons)
      const depth = exact < 0 && colons && open.at(-1)?.opens.colons ? open.length - 1 : exact
      if (depth >= 0) while (open.length > depth) close(child, open.length === depth + 1)
      else if (colons) {
        const { position } = child
        add({ type: 'paragraph', children: [{ type: 'text', value: mask.typed.trim(), position }], position })
      }
    }
  }
  while (open.length > 0) close(children.at(-1), false)
  return top
}

const UNCLOSED = { dataHtmleditUnclosed: '', dataHtmleditAt: '' }

/** A kind that is no alert's gives a `<div>` of that class. */
function containerOf(opens: Opener, title: PhrasingContent[]): Blockquote {
  if (opens.colons ? isAlertKind(opens.kind) : opens.kind !== TAB) return alertOf(opens, title)
  const position = spanning(title[0], title.at(-1))
  return {
    type: 'blockquote',
    children: title.length > 0 ? [{ type: 'paragraph', children: title, position }] : [],
    data: { hName: 'div', hProperties: { className: [opens.kind] } },
  }
}

/** VitePress names each block of a group as in `js [app.js]`. */
function titleByLabel(node: RootContent): void {
  if (node.type === 'code' && node.meta) node.meta = node.meta.replace(/\[([^\]"]+)\]/, 'title="$1"')
}
