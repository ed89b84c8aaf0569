import { formatOf, type Page } from 'htmledit/module'
import { elementAt, fromMarkdown, lineOf, type Node } from 'htmledit/tree'
import { decodePath, encodePath, folderOf, isSitePath, resolvePath, splitUrl } from 'htmledit/url'
import type { MenuEntry } from './entry.ts'

/** What a path from the source folder leads to. */
export type Finder = (path: string) => Page | undefined

const FRONT_MATTER = /^\uFEFF?(---|\+\+\+)\r?\n[\s\S]*?\n\1\r?\n/
// A file's name may have spaces, which mdBook and GitBook allow and Markdown does not.
const SPACED_TARGET = /\]\(([^()<>"'\n]* [^()<>"'\n]*\.\w+)\)/g

/** The menu of an mdBook's or GitBook's SUMMARY.md. A chapter whose page is not published is left out. */
export function fromSummary(text: string, summary: Page, find: Finder): MenuEntry[] {
  const nodes = fromMarkdown(text.replace(FRONT_MATTER, '').replace(SPACED_TARGET, '](<$1>)'))
  const top: MenuEntry[] = []
  const open: MenuEntry[] = []
  let part: MenuEntry | undefined
  let isSetOff = false
  let hasTitle = false
  const add = (entry: MenuEntry) => {
    ;((open.at(-1) ?? part)?.children ?? top).push(isSetOff ? Object.assign(entry, { isSetOff }) : entry)
    isSetOff = false
    return entry
  }
  for (const [index, node] of nodes.entries()) {
    if (node.type === 'endTag' && node.name === 'li') open.pop()
    if (node.type !== 'startTag') continue
    if (node.name === 'li') open.push(add({ title: lineOf(ownLine(nodes, index)), children: [] }))
    else if (node.name === 'hr') [part, isSetOff] = [undefined, true]
    else if (/^h[1-6]$/.test(node.name) && open.length === 0) {
      // The first heading, if nothing comes before it, is the file's own.
      const isTitle = node.name === 'h1' && !hasTitle && top.length === 0
      hasTitle = true
      part = undefined
      if (!isTitle) part = add({ title: lineOf(elementAt(nodes, index).inside), isPart: true, children: [] })
    } else if (node.name === 'a' && node.get('href') !== undefined) {
      const item = open.at(-1)
      const title = lineOf(elementAt(nodes, index).inside)
      // A link outside a list, after the parts, is a closing chapter.
      if (!item && part?.children.length) part = undefined
      if (item?.url === undefined)
        Object.assign(
          item ?? add({ title, children: [] }),
          { title },
          targetOf(node.get('href') ?? '', summary, find),
        )
    }
  }
  return published(top)
}

function ownLine(nodes: Node[], index: number): Node[] {
  let end = index + 1
  while (end < nodes.length && !/^<\/?(?:[uo]l|li)\b/.test((nodes[end] as Node).value)) end++
  return nodes.slice(index + 1, end)
}

function targetOf(
  href: string,
  summary: Page,
  find: Finder,
): Pick<MenuEntry, 'page' | 'url'> & { isMissing?: boolean } {
  if (!href) return {}
  if (!isSitePath(href)) return { url: href }
  const [written, suffix] = splitUrl(href)
  const path = decodePath(resolvePath(encodePath(folderOf(summary.path)), written))
  const page = find(path)
  if (page) return { page: suffix ? undefined : page, url: page.url + suffix }
  return formatOf(path) || !/\.\w+$/.test(path)
    ? { isMissing: true }
    : { url: encodePath(`/${path}`) + suffix }
}

function published(entries: (MenuEntry & { isMissing?: boolean })[]): MenuEntry[] {
  return entries
    .map((entry) => ({ ...entry, children: published(entry.children) }))
    .filter(({ isMissing, isPart, children }) => children.length > 0 || !(isMissing || isPart))
}
