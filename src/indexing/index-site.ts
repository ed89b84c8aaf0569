import { join } from 'node:path'
import type { ResolvedConfig } from '../config/settings.ts'
import { readClock } from '../entities/dates.ts'
import { error, Failure, type Message, messagesOf, Refusal } from '../messages/message.ts'
import type { GeneratedPage } from '../modules/module.ts'
import type { Instance } from '../modules/runtime.ts'
import { knownOutputFolders } from '../output/manifest.ts'
import type { RunningProject } from '../project/running-project.ts'
import { buildContext } from '../render/build-context.ts'
import { clashMessage } from '../site/claims.ts'
import type { Asset, IndexData } from '../site/entries.ts'
import { Site } from '../site/site.ts'
import { addCategories } from '../source/data/categories.ts'
import { discoverSources, pageMatcher, sourceNamer } from '../source/discover.ts'
import { languageFolders } from '../source/language-paths.ts'
import { themeFiles } from '../source/theme-files.ts'
import { statOf } from '../system/fingerprint.ts'
import { byCodeUnit, pathFrom } from '../system/paths.ts'
import { append } from '../text/list.ts'
import { safeOutputPath } from '../text/url.ts'
import { findOutputClashes, undoTakenMoves, yieldTextPages } from './addresses.ts'
import { cascadedDrafts } from './cascade.ts'
import { reviewCopies } from './copied-files.ts'
import { findTemplates } from './find-templates.ts'
import { markFragments } from './included-pages.ts'
import { EntryMaker } from './make-entries.ts'
import { Preparer } from './prepare-page.ts'
import { answeredFolders, loneReadmes, mayEmitIndex } from './readmes.ts'
import { type Scan, type SourcePage, scanFile, scanGenerated } from './scan-page.ts'
import { splitSpacedTags } from './spaced-tags.ts'
import { expandTitles } from './titles.ts'
import { findWaitingPages } from './waiting-pages.ts'

export interface Indexed {
  site: Site
  messages: Message[]
  /** False when an error may have hidden pages, so that their old output must not be taken for stale. */
  isComplete: boolean
  /** The keys of the facts about data from which pages were made. */
  reads: string[]
}

export type ScanAll = (pages: SourcePage[]) => Scan[] | Promise<Scan[]>

export function checkSourceFolder(config: ResolvedConfig): void {
  if (!statOf(config.source)?.isDirectory()) {
    const fix = 'Create it, name another (`htmledit build .` takes this one), or start with `htmledit init`.'
    throw new Refusal(
      error('missing-source', `There is no source folder ${pathFrom(config.root, config.source)}/.`, fix),
    )
  }
}

/** Finds the site's files, reads their front matter, and runs the modules' `prepare` and `generate`. */
export async function indexSite(
  running: RunningProject,
  scan: ScanAll = (pages) => pages.map((page) => scanFile(page, running.config)),
): Promise<Indexed> {
  const { config, configFile } = running.project
  checkSourceFolder(config)
  const found = discoverSources(config, [configFile ?? '', ...knownOutputFolders(config)], configFile)
  const isPage = pageMatcher(config)
  const sources: SourcePage[] = []
  const assets: Asset[] = []
  const sourceOf = sourceNamer(config)
  for (const { path, file } of found.files)
    (isPage(path) ? sources : assets).push({ path, file, source: sourceOf(file) })
  for (const { path, file } of themeFiles(found.files, config))
    (isPage(path) ? sources : assets).push({ path, file, source: pathFrom(config.root, file) })
  if (config.themeParts) sources.sort((a, b) => byCodeUnit(a.path, b.path))
  const copies = reviewCopies(assets, config)
  const indexer = new Indexer(running, copies.kept, [...found.messages, ...copies.messages], found.leftovers)
  await indexer.addSources(sources, await scan(sources), true)
  return indexer.finish()
}

/** Indexes only these pages, wherever they lie, as for the HTML entries of a Vite app. */
export async function indexPages(
  running: RunningProject,
  sources: SourcePage[],
  scans: Scan[],
): Promise<Indexed> {
  const indexer = new Indexer(running, [], [])
  await indexer.addSources(sources, scans, false)
  return indexer.finish()
}

class Indexer {
  readonly #running: RunningProject
  readonly #data: IndexData
  readonly #messages: Message[]
  readonly #clock
  readonly #preparer: Preparer
  readonly #maker: EntryMaker
  /** Has the data folder, and no pages. */
  readonly #bare: Site
  #isComplete: boolean

  constructor(
    running: RunningProject,
    assets: Asset[],
    messages: Message[],
    leftovers?: IndexData['leftovers'],
  ) {
    const found = findTemplates(running.project)
    this.#running = running
    this.#clock = readClock(running.config)
    this.#data = { entries: [], assets, heldBack: [], leftovers, templates: found.templates }
    this.#messages = [...messages, ...found.messages]
    this.#isComplete = messages.every(({ severity }) => severity !== 'error')
    this.#bare = new Site(running, { ...this.#data, entries: [] }, this.#clock)
    this.#preparer = new Preparer(
      running.runtime.instances,
      running.config,
      this.#clock,
      this.#messages,
      this.#bare.places,
    )
    this.#maker = new EntryMaker(this.#bare, this.#preparer, this.#data, this.#messages)
  }

  /** Only the files of the source folder get `defaults`, and may have an `each`. */
  async addSources(sources: SourcePage[], scans: Scan[], isSourceFolder: boolean): Promise<void> {
    const { languages } = this.#running.config
    if (languages)
      this.#data.languageFolders = languageFolders(
        sources.map(({ path }) => path),
        languages,
      )
    this.#preparer.languageFolders = this.#data.languageFolders ?? {}
    const hasReadmes = isSourceFolder && !this.#running.runtime.instances.some(mayEmitIndex)
    const readmes = loneReadmes(hasReadmes ? sources.map(({ path }) => path) : [], this.#running.config)
    this.#maker.isCascadedDraft = cascadedDrafts(sources, scans, this.#running.config, readmes)
    const waiting: [SourcePage, Scan][] = []
    for (const [index, source] of sources.entries()) {
      if (readmes.has(source.path)) waiting.push([source, scans[index] as Scan])
      else await this.#maker.add(source, scans[index] as Scan, { isSourceFolder })
    }
    if (waiting.length > 0) await this.#addReadmes(waiting)
    append(this.#messages, undoTakenMoves(this.#data.entries, this.#data.assets))
    append(this.#messages, splitSpacedTags(this.#data.entries, this.#bare.places))
    const { kept, yielded } = yieldTextPages(this.#data.entries)
    this.#data.entries = kept
    for (const { page, file } of yielded)
      this.#data.assets.push({ path: page.path, file, source: page.source })
    append(this.#messages, addCategories(kept, this.#data.assets, this.#running.config))
    this.#holdWaitingPages()
    if (this.#running.config.ssi) {
      const includes = new Map(sources.map(({ path }, index) => [path, scans[index]?.includes ?? []]))
      markFragments(this.#data, includes, this.#running.config)
    }
  }

  /** They come last, since any other page may have a folder's address. */
  async #addReadmes(readmes: [SourcePage, Scan][]): Promise<void> {
    const answered = answeredFolders(this.#data)
    for (const [source, scan] of readmes) {
      const asIndex = !answered.has(this.#preparer.outputFolderOf(source))
      await this.#maker.add(source, scan, { isSourceFolder: true, asIndex })
    }
    this.#sortEntries()
  }

  /** A README gives way to a generated index too. */
  #demoteReadmes(): void {
    const readmes = this.#data.entries.filter(({ page }) => page.isIndex)
    const answered = readmes.length > 0 ? answeredFolders(this.#data) : undefined
    for (const entry of readmes) {
      const given = { ...entry, ...entry.page }
      if (answered?.has(this.#preparer.outputFolderOf(given))) entry.page = this.#preparer.pageOf(given)
    }
  }

  #sortEntries(): void {
    this.#data.entries.sort((a, b) => byCodeUnit(a.item?.of ?? a.page.path, b.item?.of ?? b.page.path))
  }

  #holdWaitingPages(): void {
    const waiting = findWaitingPages(this.#data, this.#running.config)
    if (waiting.size === 0) return
    this.#data.entries = this.#data.entries.filter((entry) => !waiting.has(entry))
    for (const entry of waiting) {
      this.#data.heldBack.push(entry.page)
      this.#maker.titles.delete(entry)
    }
    const sources = new Set(Array.from(waiting, ({ page }) => page.source))
    append(
      this.#messages,
      this.#messages.splice(0).filter(({ file = '' }) => !sources.has(file)),
    )
  }

  async finish(): Promise<Indexed> {
    let site = await this.#site()
    for (const instance of this.#running.runtime.instances) {
      if (!instance.module.generate) continue
      try {
        const context = buildContext(site, instance, undefined, this.#messages)
        const made = await instance.call('generate', undefined, () => instance.module.generate?.(context))
        if (!made || made.length === 0) continue
        const paths = new Map(this.#data.entries.map(({ page }) => [page.path, page.source]))
        for (const page of [made].flat()) await this.#addGenerated(page, instance, site, paths)
      } catch (thrown) {
        this.#messages.push(...messagesOf(thrown))
        this.#isComplete = false
      }
      this.#demoteReadmes()
      this.#sortEntries()
      site = await this.#site()
    }
    const clashes = findOutputClashes(this.#data.entries, this.#data.assets, this.#running.config.out)
    if (clashes.length > 0) site = await this.#site()
    const reads = [...this.#maker.reads]
    return { site, messages: [...this.#messages, ...clashes], isComplete: this.#isComplete, reads }
  }

  async #site(): Promise<Site> {
    const make = () =>
      new Site(this.#running, { ...this.#data, entries: [...this.#data.entries] }, this.#clock)
    const { titles, reads } = this.#maker
    if (titles.size > 0) append(this.#messages, await expandTitles(make(), titles, reads))
    titles.clear()
    return make()
  }

  async #addGenerated(
    made: GeneratedPage,
    instance: Instance,
    site: Site,
    paths: Map<string, string>,
  ): Promise<void> {
    const path = typeof made?.path === 'string' ? safeOutputPath(made.path) : undefined
    const original = path && 'copyOf' in made ? site.index.entryAt(made.copyOf.path) : undefined
    const value = path && 'value' in made ? made.value : undefined
    if (!path || path.endsWith('/') || (!original && typeof value !== 'string')) {
      const message = `${instance.label}: generate returned a page that cannot be made: ${JSON.stringify(made?.path)}.`
      throw new Failure(
        error('bad-path', message, 'Give it a `path` inside the source folder, and its text as `value`.'),
      )
    }
    const file = join(this.#running.config.source, path)
    const source = sourceNamer(this.#running.config)(file)
    const other = paths.get(path)
    if (other) return void this.#messages.push(clashMessage(other, instance.label, path, other))
    paths.set(path, instance.label)

    if (original) {
      const data = { ...original.page.data, ...made.data }
      const page = this.#preparer.pageOf({
        ...original.page,
        path,
        file: original.file,
        data,
        item: original.item,
      })
      this.#data.entries.push({ ...original, page })
    } else if (!pageMatcher(this.#running.config)(path)) this.#data.assets.push({ path, file, source, value })
    else
      await this.#maker.add(
        { path, file, source },
        scanGenerated(value as string, path, source, this.#running.config),
        {
          value,
          data: made.data,
        },
      )
  }
}
