import type { BuildContext, Page } from 'htmledit/module'
import { type MenuEntry, pathOf } from './entry.ts'
import { type Folder, folderTree, fromFolders } from './from-folders.ts'
import { type Finder, fromSummary } from './from-summary.ts'

type Context = Pick<BuildContext, 'pages' | 'config' | 'read'>

/** A menu, with what each page needs of it worked out once. */
export class Menu {
  readonly entries: MenuEntry[]
  /** The entries that are pages, in reading order, each once. */
  readonly sequence: MenuEntry[] = []
  /** The SUMMARY.md files that it was made from, with their text. */
  readonly summaries: ReadonlyMap<string, string>
  readonly #trails = new Map<string, { trail: MenuEntry[]; position: number }>()

  constructor(entries: MenuEntry[], summaries: ReadonlyMap<string, string>) {
    this.entries = entries
    this.summaries = summaries
    const visit = (entry: MenuEntry, above: MenuEntry[]) => {
      const trail = [...above, entry]
      if (entry.page && !this.#trails.has(entry.page.url))
        this.#trails.set(entry.page.url, { trail, position: this.sequence.push(entry) - 1 })
      for (const child of entry.children) visit(child, trail)
    }
    for (const entry of entries) visit(entry, [])
  }

  /** The entries from the top down to this page's. A later page of a pagination, or a copy, stands where the first does. */
  placeOf({ url, data }: Page): { trail: MenuEntry[]; position: number } | undefined {
    return this.#trails.get(url) ?? this.#trails.get(data.paginate?.first ?? data.canonical)
  }
}

interface Known {
  tree: Folder
  menus: Map<string, Menu | undefined>
}

const known = new WeakMap<readonly Page[], Map<string | undefined, Known>>()

/** The menu of a folder, in one language. Undefined when the folder has no pages. */
export function menuOf(folder: string, language: string | undefined, context: Context): Menu | undefined {
  const { pages, config, read } = context
  const languages = known.get(pages) ?? new Map<string | undefined, Known>()
  known.set(pages, languages)
  const own = languages.get(language) ?? {
    tree: folderTree(
      pages.filter(({ localized }) => localized?.code === language),
      config,
    ),
    menus: new Map(),
  }
  languages.set(language, own)
  const made = own.menus.get(folder)
  // Each page reads them, and so depends on them.
  if (made && [...made.summaries].every(([source, text]) => read(source) === text)) return made

  const steps = folder.split('/').filter(Boolean)
  const start = steps.reduce<Folder | undefined>((at, name) => at?.folders.get(name), own.tree)
  const summaries = new Map<string, string>()
  const bySummary = (summary: Page) => {
    summaries.set(summary.source, read(summary.source))
    return fromSummary(summaries.get(summary.source) as string, summary, finderOf(pages))
  }
  const collator = new Intl.Collator(
    Intl.Collator.supportedLocalesOf(localeFor(language, config.locale))[0] ?? 'en',
    { numeric: true },
  )
  const menu = start && new Menu(fromFolders(start, collator, bySummary), summaries)
  own.menus.set(folder, menu)
  return menu
}

function localeFor(language: string | undefined, usual: string): string {
  return language && /^[a-z]{2,3}(?:[-_][a-z\d]{2,8})?$/i.test(language) ? language.replace('_', '-') : usual
}

/** A chapter may be named by its source, with or without an ending, by its folder, or by what it becomes. */
function finderOf(pages: readonly Page[]): Finder {
  const byPath = new Map<string, Page>()
  for (const page of pages) byPath.set(page.output, page).set(page.path.replace(/\.\w+$/, ''), page)
  for (const page of pages) byPath.set(page.path, page)
  return (path) => byPath.get(path) ?? byPath.get(`${path.replace(/([^/])$/, '$1/')}index.html`)
}

export function folderNames(pages: readonly Page[]): Set<string> {
  return new Set(pages.map((page) => pathOf(page).split('/').slice(0, -1).join('/')))
}
