import { escapeAttribute, escapeText } from 'htmledit/tree'
import type { MenuEntry } from './entry.ts'

// Only the current page's branch differs from page to page, so the rest is given as the same few parts.
const closed = new WeakMap<readonly MenuEntry[], Map<string, string>>()
const BRANCHES = 10

export function linkOf({ title, url }: Pick<MenuEntry, 'title' | 'url'>, isCurrent: boolean): string {
  const text = escapeText(title)
  if (url === undefined) return `<span>${text}</span>`
  return `<a href="${escapeAttribute(url)}"${isCurrent ? ' aria-current="page"' : ''}>${text}</a>`
}

/** A branch is a `details` element, so it opens with no script. `trail` leads to the current page. */
export function listOf(entries: readonly MenuEntry[], trail: readonly MenuEntry[], depth: number): string[] {
  const open = Math.max(-1, ...trail.map((entry) => entries.indexOf(entry)))
  const known = closed.get(entries) ?? new Map<string, string>()
  closed.set(entries, known)
  const between = (start: number, end: number): string[] => {
    if (open < start || open >= end) {
      const key = `${depth} ${start} ${end}`
      const html =
        known.get(key) ??
        entries
          .slice(start, end)
          .flatMap((entry) => itemOf(entry, [], depth))
          .join('')
      known.set(key, html)
      return [html]
    }
    if (end - start === 1) return itemOf(entries[open] as MenuEntry, trail, depth)
    const size = Math.ceil((end - start) / BRANCHES)
    const parts: string[] = []
    for (let at = start; at < end; at += size) parts.push(...between(at, Math.min(end, at + size)))
    return parts
  }
  return ['<ul>\n', ...between(0, entries.length), '</ul>']
}

function itemOf(entry: MenuEntry, trail: readonly MenuEntry[], depth: number): string[] {
  const { title, url, children, isPart, isSetOff } = entry
  const classes = [isPart && 'part', isSetOff && 'set-off'].filter(Boolean).join(' ')
  const opening = classes ? `<li class="${classes}">` : '<li>'
  const link = linkOf(entry, trail.at(-1) === entry)
  if (isPart) return [opening + link, ...listOf(children, trail, depth), '</li>\n']
  if (children.length === 0 || depth <= 1) return [`${opening}${link}</li>\n`]
  const details = `<details${trail.includes(entry) ? ' open' : ''}>`
  // A link inside a summary would be a control within a control.
  const head =
    url === undefined
      ? `${details}<summary>${escapeText(title)}</summary>`
      : `${link}${details}<summary aria-label="${escapeAttribute(title)}"></summary>`
  return [opening + head, ...listOf(children, trail, depth - 1), '</details></li>\n']
}
