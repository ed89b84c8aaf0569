import type { Blockquote, Paragraph, PhrasingContent } from 'mdast'
import { LABELS } from '../../../config/languages.ts'
import type { Opener } from './draft.ts'
import { cut, firstLineOf, joinText, spanning } from './phrasing.ts'
import { spanOf } from './regions.ts'

const ALIASES = {
  note: 'note info abstract summary tldr todo question help faq example quote cite seealso details',
  tip: 'tip hint success check done',
  important: 'important',
  warning: 'warning warn attention',
  caution: 'caution danger error failure fail missing bug',
}
const STYLES = new Map(
  Object.entries(ALIASES).flatMap(([style, kinds]) => kinds.split(' ').map((kind) => [kind, style])),
)
const MARKER = /^\[!([a-z]+)\]([+-]?)(?:[ \t]+|$|(?=\r?\n))/i

export function isAlertKind(kind: string): boolean {
  return STYLES.has(kind.toLowerCase())
}

/** An alert in GitHub's markup, with its title and no content yet. One that folds is a `<details>`. */
export function alertOf(opener: Omit<Opener, 'colons'>, title: PhrasingContent[]): Blockquote {
  const kind = opener.kind.toLowerCase()
  const fold = opener.fold ?? (kind === 'details' ? 'closed' : undefined)
  const label = title.length === 0 && STYLES.has(kind) && Object.hasOwn(LABELS, kind) ? kind : undefined
  const value = (label && LABELS[label]) ?? opener.kind.replace(/^./, (first) => first.toUpperCase())
  const heading: Paragraph = {
    type: 'paragraph',
    children: title.length > 0 ? title : [{ type: 'text', value }],
    position: spanning(title[0], title.at(-1)),
    data: {
      hName: fold ? 'summary' : 'p',
      hProperties: { className: ['markdown-alert-title'], dataHtmleditLabel: label },
    },
  }
  const className = ['markdown-alert', `markdown-alert-${STYLES.get(kind) ?? 'note'}`]
  return {
    type: 'blockquote',
    children: opener.isUntitled && !fold ? [] : [heading],
    data: { hName: fold ? 'details' : 'div', hProperties: { className, open: fold === 'open' } },
  }
}

/** Makes an alert of a quote that starts with `[!NOTE]`, which Obsidian's fold sign and a title may follow. */
export function readAlert(quote: Blockquote, source: string): boolean {
  const [paragraph, ...blocks] = quote.children
  if (quote.data?.hName || paragraph?.type !== 'paragraph') return false
  const [line, rest] = firstLineOf(joinText(paragraph.children), source)
  const [first, ...title] = line
  const start = spanOf(paragraph)?.start ?? 0
  const [marker, kind = '', sign] = (first?.type === 'text' && MARKER.exec(first.value)) || []
  // The source tells an escaped marker from a true one.
  if (!marker || first?.type !== 'text' || !isAlertKind(kind) || !source.startsWith(marker.trimEnd(), start))
    return false
  if (first.value !== marker)
    title.unshift(cut(first, first.value.slice(marker.length), 'start', start + marker.length))
  const alert = alertOf({ kind, fold: sign ? (sign === '+' ? 'open' : 'closed') : undefined }, title)
  if (rest.length > 0)
    alert.children.push({ ...paragraph, children: rest, position: spanning(rest[0], paragraph) })
  Object.assign(quote, alert, { children: [...alert.children, ...blocks] })
  return true
}
