import { addressOf } from '../config/public-url.ts'
import type { ResolvedConfig } from '../config/settings.ts'
import { formatOf } from '../markup/origin.ts'
import { messagesOf } from '../messages/message.ts'
import type { Entry, IndexData } from '../site/entries.ts'
import { draftFoldersOf, draftScopeOf } from '../source/language-paths.ts'
import type { Page } from '../source/page.ts'
import { isIndexPage } from '../source/page.ts'

import { readSource } from '../source/read-source.ts'
import { folderOf } from '../system/paths.ts'
import { decodePath, outputOfPath, resolvePath, splitUrl } from '../text/url.ts'

// A Markdown link or definition, the value of an attribute or a key, or a string that a script passes.
const LINK =
  /(?:\]\(|[=:]|(?<!&include)\((?=["']))\s*(?:<([^<>\n]+)>|"([^"\n]+)"|'([^'\n]+)'|([^\s()<>"']+))/g

/**
 * The notes and parts that lie in the folder of a draft index: Markdown and text with no front matter, to which
 * nothing published links. Listings need the answer before any page is rendered, so links are read from sources.
 */
export function findWaitingPages(
  { entries, heldBack, templates }: IndexData,
  config: ResolvedConfig,
): Set<Entry> {
  const waiting = new Set(barePagesUnder(indexedFolders(heldBack, config), entries, config))
  if (waiting.size === 0) return waiting
  const byAddress = new Map<string, Entry>()
  for (const entry of waiting) byAddress.set(entry.page.path, entry).set(entry.page.output, entry)

  const sourceOf = ({ file, folder, page }: Entry) => ({ file, folders: [folder, folderOf(page.output)] })
  const published = [
    ...Array.from(templates.values(), (file) => ({ file, folders: [''] })),
    ...entries.filter((entry) => !waiting.has(entry)).map(sourceOf),
  ]
  for (const { file, folders } of published) {
    for (const link of waiting.size > 0 ? linksIn(file, config) : []) {
      for (const folder of folders) {
        const path = resolvePath(folder, link)
        const entry =
          byAddress.get(outputOfPath(path)) ??
          byAddress.get(`${path}/index.html`) ??
          byAddress.get(`${path}.html`) ??
          byAddress.get(`${path}.md`)
        if (entry && waiting.delete(entry)) published.push(sourceOf(entry))
      }
    }
  }
  return waiting
}

function indexedFolders(pages: readonly Page[], config: ResolvedConfig): Set<string> {
  return new Set(
    pages
      .filter((page) => page.path.includes('/') && isIndexPage(page, config))
      .map(({ path }) => folderOf(draftScopeOf(path, config)).slice(0, -1)),
  )
}

function barePagesUnder(drafted: Set<string>, entries: Entry[], config: ResolvedConfig): Entry[] {
  if (drafted.size === 0) return []
  const isBare = ({ hasMatter, isBroken, item, page }: Entry) =>
    !hasMatter && !item && !isBroken && formatOf(page.path) !== 'html'
  const published = indexedFolders(
    entries.filter((entry) => !isBare(entry)).map(({ page }) => page),
    config,
  )
  return entries.filter((entry) => {
    if (!isBare(entry)) return false
    const nearest = draftFoldersOf(entry.page.path, config).findLast(
      (folder) => drafted.has(folder) || published.has(folder),
    )
    return nearest !== undefined && !published.has(nearest)
  })
}

function linksIn(file: string, config: ResolvedConfig): string[] {
  try {
    const { text } = readSource(file, config)
    const local = config.url ? text.replaceAll(addressOf('/', config), '/') : text
    return Array.from(local.matchAll(LINK), (match) =>
      decodePath(splitUrl(match.slice(1).find(Boolean) ?? '')[0]),
    )
  } catch (thrown) {
    // Rendering reports a file that cannot be read.
    messagesOf(thrown)
    return []
  }
}
