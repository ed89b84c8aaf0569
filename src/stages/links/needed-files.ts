import { existsSync, lstatSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { basename } from 'node:path/posix'
import { type FinishContext, formatOf, isIndexPage, type Page } from 'htmledit/module'
import { decodePath, folderOf, resolvePath, splitUrl } from 'htmledit/url'
import { pathsInCode, unpackLinks } from './kept-links.ts'

const HOLDS_PATHS = /\.(?:css|[cm]?js|json|webmanifest|svg|xml|[sx]?html?|php)$/i
const SOURCE_LINK = /(?:\]\(|\]:|=|:)\s*(?:<([^<>\n]+)>|"([^"\n]+)"|'([^'\n]+)'|([^\s()<>"']+))/g
const MOST_NAMED = 5

/**
 * Decides on the files that are published only if something uses them: those beside a draft, those named like
 * backups, and the source of a text page, which a script may fetch.
 */
export async function settleNeededFiles(build: FinishContext): Promise<void> {
  const texts = build.pages.filter(({ path, source }) => formatOf(path) === 'text' && source.endsWith(path))
  const { leftovers } = build
  if (texts.length + build.heldBack.length + leftovers.size === 0) return
  const outputs = new Set(build.pages.map(({ output }) => output))
  const copied = new Set([...build.files].filter((path) => !outputs.has(path) && build.hasSource(path)))
  const drafted = filesOfDrafts(copied, build)
  if (texts.length + drafted.size + leftovers.size === 0) return

  const used = new Set<string>()
  for (const page of build.pages)
    for (const [target] of unpackLinks(await build.kept<string>(page))) used.add(target)
  // A script's paths count from the page that runs it, which may be any.
  const namedInCode = new Set<string>()
  const published = new Set([...copied].filter((path) => !drafted.has(path) || used.has(path)))
  for (const file of published) {
    for (const typed of HOLDS_PATHS.test(file) ? pathsInCode(sourceText(file, build)) : []) {
      if (/js$/i.test(file)) namedInCode.add(basename(typed))
      for (const folder of [folderOf(file), '']) {
        const path = resolvePath(folder, decodePath(typed))
        if (copied.has(path) && drafted.has(path)) published.add(path)
        else if (leftovers.has(path)) used.add(path)
      }
    }
  }

  for (const { path, source } of texts) {
    const file = resolve(build.config.root, source)
    if ((used.has(path) || namedInCode.has(basename(path))) && !build.clashAt(path) && existsSync(file))
      build.emit(path, readFileSync(file))
  }
  for (const [path, file] of leftovers) {
    // The walk has not checked where a link of that name leads.
    const isUsed = used.has(path) && lstatSync(file, { throwIfNoEntry: false })?.isFile()
    if (isUsed && !build.clashAt(path)?.isCertain) build.emit(path, readFileSync(file))
  }
  const held = new Map<Page, string[]>()
  for (const [path, draft] of drafted) {
    const isHeld = !copied.has(path) || (!published.has(path) && build.holdBack(path))
    if (isHeld && !held.get(draft)?.push(path)) held.set(draft, [path])
  }
  for (const [page, paths] of held) {
    const names =
      paths.slice(0, MOST_NAMED).join(', ') +
      (paths.length > MOST_NAMED ? ` and ${paths.length - MOST_NAMED} more` : '')
    build.warn(
      `No published page uses ${names}, so ${paths.length > 1 ? 'they are' : 'it is'} held back with this draft.`,
      {
        code: 'held-back',
        page,
        fix: paths.every((path) => copied.has(path))
          ? 'List a file under `copy` to publish it anyway.'
          : 'To publish one anyway, give a page front matter, or list a file under `copy`.',
        severity: 'note',
      },
    )
  }
}

/** The files in a folder that is a draft's own, and those beside any other draft that it refers to, with the pages that wait for one. */
function filesOfDrafts(copied: Set<string>, build: FinishContext): Map<string, Page> {
  const drafted = new Map<string, Page>()
  if (build.heldBack.length === 0) return drafted
  const foldersOf = (path: string) =>
    Array.from(path.matchAll(/\//g), ({ index }) => path.slice(0, index + 1))
  const inUse = new Set(build.pages.flatMap(({ path }) => foldersOf(path)))
  const owners = new Map<string, Page>()
  const drafts = build.heldBack.filter(({ data }) => data.draft)
  const isIndex = (page: Page) => page.path.includes('/') && isIndexPage(page, build.config)
  // A draft translation of an index does not own the folder.
  const indexed = new Set(build.pages.filter(isIndex).map(({ path }) => folderOf(path)))
  const indexes = new Map(drafts.filter(isIndex).map((page) => [folderOf(page.path), page]))
  for (const { path, data } of build.heldBack) {
    const index = data.draft
      ? undefined
      : foldersOf(path)
          .map((folder) => indexes.get(folder))
          .findLast(Boolean)
    if (index) drafted.set(path, index)
  }
  for (const draft of drafts) {
    const folder = folderOf(draft.path)
    if (folder && (!inUse.has(folder) || (isIndex(draft) && !indexed.has(folder)))) owners.set(folder, draft)
    for (const match of sourceText(draft.path, build).matchAll(SOURCE_LINK)) {
      const [typed] = splitUrl(match.slice(1).find(Boolean) ?? '')
      const path = resolvePath(folder, decodePath(typed))
      if (copied.has(path) && path.startsWith(folder) && (folder || !typed.startsWith('/')))
        drafted.set(path, draft)
    }
  }
  for (const path of copied) {
    const nearest = foldersOf(path).findLast((folder) => owners.has(folder) || inUse.has(folder))
    const owner = nearest === undefined || basename(path).startsWith('.') ? undefined : owners.get(nearest)
    if (owner) drafted.set(path, owner)
  }
  return drafted
}

function sourceText(path: string, { config, read }: FinishContext): string {
  for (const name of [path, path.normalize('NFD')]) {
    try {
      return read(join(config.source, name))
    } catch {
      // It may be spelled otherwise on the disk, or be generated.
    }
  }
  return ''
}
