import { escapeAttribute, escapeText } from 'htmledit/tree'
import type { MenuEntry } from './entry.ts'

// Only the current page's branch differs from page to page.
const closed = new WeakMap<MenuEntry, Map<number, string>>()

export function linkOf({ title, url }: Pick<MenuEntry, 'title' | 'url'>, isCurrent: boolean): string {
  const text = escapeText(title)
  if (url === undefined) return `<span>${text}</span>`
  return `<a href="${escapeAttribute(url)}"${isCurrent ? ' aria-current="page"' : ''}>${text}</a>`
}

/** A branch is a `details` element, so it opens with no script. `trail` leads to the current page. */
export function listOf(entries: readonly MenuEntry[], trail: readonly MenuEntry[], depth: number): string {
  const items = entries.map((entry) => {
    if (trail.includes(entry)) return itemOf(entry, trail, depth)
    const known = closed.get(entry) ?? new Map<number, string>()
    const html = known.get(depth) ?? itemOf(entry, [], depth)
    closed.set(entry, known.set(depth, html))
    return html
  })
  return `<ul>\n${items.join('')}</ul>`
}

function itemOf(entry: MenuEntry, trail: readonly MenuEntry[], depth: number): string {
  const { title, url, children, isPart, isSetOff } = entry
  const classes = [isPart && 'part', isSetOff && 'set-off'].filter(Boolean).join(' ')
  const opening = classes ? `<li class="${classes}">` : '<li>'
  const link = linkOf(entry, trail.at(-1) === entry)
  if (isPart) return `${opening}${link}${listOf(children, trail, depth)}</li>\n`
  if (children.length === 0 || depth <= 1) return `${opening}${link}</li>\n`
  const details = `<details${trail.includes(entry) ? ' open' : ''}>`
  // A link inside a summary would be a control within a control.
  const head =
    url === undefined
      ? `${details}<summary>${escapeText(title)}</summary>`
      : `${link}${details}<summary aria-label="${escapeAttribute(title)}"></summary>`
  return `${opening}${head}${listOf(children, trail, depth - 1)}</details></li>\n`
}
