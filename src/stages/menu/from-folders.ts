import {
  flagOf,
  isHtmlPage,
  isIndexPage,
  isNotFoundPage,
  isYes,
  type Page,
  type ResolvedConfig,
  unlessBlank,
} from 'htmledit/module'
import { folderOf } from 'htmledit/url'
import { type MenuEntry, pathOf } from './entry.ts'

/** A folder of the source, as far as the menu shows it. */
export interface Folder {
  name: string
  index?: Page
  summary?: Page
  /** What its `_category_` file says. */
  category?: { label?: unknown; position?: unknown } | undefined
  pages: Page[]
  folders: Map<string, Folder>
}

const ORDER_KEYS = ['order', 'weight', 'nav_order', 'sidebar_position']
const TITLE_KEYS = ['sidebar_label', 'linkTitle']
const LEADING_NUMBER = /^\d+(?:[.-]\d+)*/

const nameOf = (path: string) => path.slice(folderOf(path).length).replace(/\.[^.]*$/, '')

function isShown(page: Page): boolean {
  const { listed, menu, nav_exclude: isExcluded } = page.data
  return (
    isHtmlPage(page) &&
    !isNotFoundPage(page) &&
    flagOf(listed) !== false &&
    flagOf(menu) !== false &&
    !isYes(isExcluded)
  )
}

export function folderTree(pages: readonly Page[], config: ResolvedConfig): Folder {
  const top: Folder = { name: '', pages: [], folders: new Map() }
  for (const page of pages) {
    const path = pathOf(page)
    const isSummary = /(?:^|\/)SUMMARY\.md$/.test(path)
    if (!isSummary && !isShown(page)) continue
    let folder = top
    const steps = path.split('/').slice(0, -1)
    for (const [depth, name] of steps.entries()) {
      const inner: Folder = folder.folders.get(name) ?? { name, pages: [], folders: new Map() }
      inner.category ??= page.data._category_?.[steps.length - 1 - depth]
      folder.folders.set(name, inner)
      folder = inner
    }
    if (isSummary) folder.summary = page
    else if (!folder.index && isIndexPage(page, config)) folder.index = page
    else folder.pages.push(page)
  }
  return top
}

/** `02-getting_started` reads as "Getting started". A date or a version stays as it is. */
function wordsOf(name: string): string {
  if (!/\p{L}/u.test(name)) return name
  const words = name.replace(/^\d+(?:[.-]\d+)*[-_. ]+(?=.)/, '').replace(/[-_]+/g, ' ')
  return words.trim().replace(/^./u, (first) => first.toUpperCase())
}

function entryOf(page: Page, name: string): MenuEntry {
  const label = TITLE_KEYS.map((key) => unlessBlank(page.data[key])).find(Boolean)
  const isUntitled = page.title === nameOf(pathOf(page)) && unlessBlank(page.data.title) === undefined
  return {
    title: String(label ?? (isUntitled && name ? wordsOf(name) : page.title)),
    page,
    url: page.url,
    children: [],
  }
}

/** A folder's index, and then all else in it. `bySummary` gives the entries of a folder that has a SUMMARY.md. */
export function fromFolders(
  folder: Folder,
  collator: Intl.Collator,
  bySummary: (summary: Page) => MenuEntry[],
): MenuEntry[] {
  // A SUMMARY.md that is empty, or is only prose, would leave the folder's pages out of reach.
  const listedIn = (summary: Page | undefined) => {
    const entries = summary ? bySummary(summary) : []
    return hasPage(entries) ? entries : undefined
  }
  const inside = ({ pages, folders, summary, index }: Folder): MenuEntry[] => {
    const listed = listedIn(summary)
    if (listed) return listed.flatMap((entry) => (index && entry.page === index ? entry.children : entry))
    const named = new Map(pages.map((page) => [nameOf(pathOf(page)), page]))
    const groups = Array.from(folders.values(), (inner) => {
      // `guide.md` stands for a `guide/` that has no index.
      const page = inner.index ?? named.get(inner.name)
      const head = page ? entryOf(page, inner.name) : { title: wordsOf(inner.name) }
      const title = String(unlessBlank(inner.category?.label) ?? head.title)
      const entry: MenuEntry = { ...head, title, children: inside(inner) }
      return { name: inner.name, position: inner.category?.position, entry }
    })
    const heads = new Set(groups.map(({ entry }) => entry.page))
    const singles = pages
      .filter((page) => !heads.has(page))
      .map((page) => ({ name: nameOf(pathOf(page)), entry: entryOf(page, nameOf(pathOf(page))) }))
    return sorted(
      [...singles, ...groups.filter(({ entry }) => entry.page || entry.children.length > 0)],
      collator,
    )
  }
  return (
    listedIn(folder.summary) ?? [
      ...(folder.index ? [entryOf(folder.index, folder.name)] : []),
      ...inside(folder),
    ]
  )
}

function hasPage(entries: MenuEntry[]): boolean {
  return entries.some(({ url, children }) => url?.startsWith('/') || hasPage(children))
}

/** By an order key, then by the number that starts the name, then by title. What lacks one of these comes after. */
function sorted(
  entries: { name: string; position?: unknown; entry: MenuEntry }[],
  collator: Intl.Collator,
): MenuEntry[] {
  const keyed = entries.map(({ name, position, entry }) => {
    const orders = [position, ...ORDER_KEYS.map((key) => entry.page?.data[key])].map((order) =>
      Number(unlessBlank(order)),
    )
    return { entry, order: orders.find(Number.isFinite) ?? Infinity, number: LEADING_NUMBER.exec(name)?.[0] }
  })
  const byNumber = (one?: string, other?: string) =>
    one && other ? collator.compare(one, other) : Number(!one) - Number(!other)
  return keyed
    .sort(
      (a, b) =>
        (a.order === b.order ? 0 : a.order - b.order) ||
        byNumber(a.number, b.number) ||
        collator.compare(a.entry.title, b.entry.title),
    )
    .map(({ entry }) => entry)
}
