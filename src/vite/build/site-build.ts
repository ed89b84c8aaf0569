import type { HtmlTagDescriptor, Rollup, ResolvedConfig as ViteConfig } from 'vite'
import { hasBaseTag, headEnd } from '../../markup/structure.ts'
import { Failure, type Message } from '../../messages/message.ts'
import { MessageList } from '../../messages/message-list.ts'
import { breathe } from '../../preview/breathe.ts'
import { edited, offsetOf } from '../../preview/inject.ts'
import { errorsIn, type RenderedPage, type Snapshot } from '../../preview/snapshot.ts'
import { silencerOf } from '../../project/silence.ts'
import type { Entry } from '../../site/entries.ts'
import { HtmlHooks } from '../page/html-hooks.ts'
import { CODE_FILE } from '../page/locator.ts'
import { isAssetFile } from '../page/page-assets.ts'
import { missingScripts, rawLoads } from '../page/page-faults.ts'
import { isVitePage, type PageParts, PageReader, type ReaderOptions } from '../page/page-parts.ts'
import { Carrier } from './carrier.ts'
import { dropUnusedEntries } from './chunk-links.ts'
import { codeFilesOf, copiedFiles, type OutputFile } from './copied-files.ts'
import { Entries } from './entries.ts'
import type { PageRecord } from './manifest.ts'
import { type Bundled, PageEdits, type PagePlan } from './page-edits.ts'

type Context = Rollup.PluginContext

interface PlannedPage {
  entry: Entry
  rendered: RenderedPage
  html: string
  /** Undefined for a page that is not Vite's. */
  plan: PagePlan | undefined
}

/**
 * Builds a site with Vite. Vite's time is quadratic in its HTML entries, so it gets none: only an entry for
 * each distinct set of scripts, and for each stylesheet.
 */
export class SiteBuild {
  readonly entries: Entries
  readonly carrier: Carrier
  /** For the manifest, once the pages have been emitted. */
  records: PageRecord[] = []
  readonly #options: ReaderOptions
  readonly #snapshot: Snapshot
  readonly #vite: ViteConfig
  readonly #hooks: HtmlHooks
  readonly #reader: PageReader
  readonly #planned: PlannedPage[] = []
  /** The paths to which pages still refer once Vite has done its part. */
  readonly #linked = new Set<string>()
  readonly #hashed = new Set<string>()
  readonly #built: Set<string>
  /** A module's `finish` may yet emit these scripts. */
  readonly #unresolved: Pick<PageParts, 'unresolved' | 'written'>[] = []

  /** `built` gathers the files of every output: the legacy plugin makes two, and a page loads from both. */
  constructor(options: ReaderOptions, built: Set<string>) {
    const { snapshot, vite, modules } = options
    this.#options = options
    this.#built = built
    this.#snapshot = snapshot
    this.#vite = vite
    this.#hooks = new HtmlHooks(vite)
    this.#reader = new PageReader(options)
    this.carrier = new Carrier(vite, modules)
    this.entries = new Entries(vite, modules, this.carrier)
  }

  /** Renders the pages and asks for their entries. Gives the warnings, and throws all the errors together. */
  async plan(context: Context, isViteEntry: (entry: Entry) => boolean): Promise<Message[]> {
    const { config, index } = this.#snapshot.site
    const messages = new MessageList(silencerOf(config))
    messages.add(errorsIn(this.#snapshot.messages))
    for (const entry of index.data.entries) {
      if (entry.isBroken || isViteEntry(entry)) continue
      await breathe()
      const { page } = entry
      const rendered = await this.#snapshot.rendered(entry)
      messages.add(rendered.messages, page.source)
      if (rendered.text === undefined) continue
      const isHtml = isVitePage(page)
      const html = isHtml ? await this.#hooks.before(rendered.text, page, config, context) : rendered.text
      const parts = isHtml ? await this.#reader.read(html, entry, rendered) : undefined
      if (parts) messages.add(rawLoads(parts, this.#snapshot), page.source)
      this.#planned.push({ entry, rendered, html, plan: parts && this.#planPage(entry, parts) })
    }
    const all = messages.toArray()
    if (errorsIn(all).length > 0) throw new Failure(errorsIn(all))
    this.carrier.emit(context)
    this.entries.emit(context)
    return all
  }

  /**
   * Adds the pages and the other files to the bundle, and checks their links. `finished` is what the modules
   * emit, and `moduleIds` all that has been bundled.
   */
  async emit(
    context: Context,
    bundle: Rollup.OutputBundle,
    finished: OutputFile[],
    moduleIds: string[],
  ): Promise<void> {
    const { index } = this.#snapshot.site
    const { locator, specifiers } = this.#reader
    const { files: own } = await this.#snapshot.finish()
    const isElsewhere = (path: string) => {
      const place = locator.locate(path)?.place
      if (path in bundle || place === 'public' || specifiers.isClaimed(path)) return true
      return place === 'root' && !path.endsWith('.html')
    }
    const missing = new MessageList(undefined)
    for (const parts of this.#unresolved)
      missing.add(missingScripts(parts, this.#snapshot, (path) => own.has(path) || isElsewhere(path)))
    if (missing.toArray().length > 0) throw new Failure(missing.toArray())

    this.entries.readAgain(bundle)
    const carried = Object.values(bundle).filter(
      (file) => file.type === 'chunk' && file.facadeModuleId === this.carrier.id,
    )
    dropUnusedEntries([...this.entries.leftovers(), ...carried.map(({ fileName }) => fileName)], bundle)
    const pages = await this.#finishPages(context, bundle)
    const bundled = new Set(Object.keys(bundle))
    const code = codeFilesOf(moduleIds, (id) => this.#options.modules.codeOf(id))
    const made = Object.values(bundle).map(
      (file): OutputFile => [file.fileName, file.type === 'chunk' ? file.code : file.source],
    )
    const copied = await copiedFiles(this.#snapshot, this.#vite, locator, {
      linked: this.#linked,
      hashed: this.#hashed,
      isInBundle: (file, path) =>
        CODE_FILE.test(path)
          ? code.has(locator.moduleIdOf(file))
          : this.#options.hashesAssets &&
            isAssetFile(path, this.#vite) &&
            this.carrier.hasMadeFileOf(locator.moduleIdOf(file)),
      bundled,
      output: [...made, ...pages, ...finished],
    })
    for (const [fileName, source] of [...pages, ...copied, ...finished])
      if (!bundled.has(fileName)) context.emitFile({ type: 'asset', fileName, source })
    await this.#snapshot.check(index.pages, isElsewhere)
  }

  #planPage({ page }: Entry, parts: PageParts): PagePlan {
    const { nodes, code, styles, assetTags, unresolved, written } = parts
    const [scripts = [], sheets = [], hints = []] = ['script', 'style', 'hint'].map((wanted) =>
      code.filter(({ kind }) => kind === wanted),
    )
    for (const path of parts.linked) this.#linked.add(path)
    for (const { id } of styles) this.carrier.addStylesheet(id)
    for (const use of [...styles, ...assetTags].flatMap(({ assets }) => [...assets.values()])) {
      this.carrier.addAsset(use)
      if (use.path) this.#hashed.add(use.path)
    }
    if (unresolved.length > 0) this.#unresolved.push({ unresolved, written })
    return {
      page,
      headEnd: offsetOf(nodes, headEnd(nodes)),
      hasBaseTag: hasBaseTag(nodes),
      scripts: scripts.length > 0 ? { uses: scripts, entry: this.entries.addScripts(scripts) } : undefined,
      sheets: sheets.map((use) => ({ use, files: this.entries.addStylesheet(use) })),
      hints,
      styles,
      assetTags,
    }
  }

  async #finishPages(context: Context, bundle: Rollup.OutputBundle): Promise<OutputFile[]> {
    let chunks: Map<string, string> | undefined
    const bundled: Bundled = {
      vite: this.#vite,
      config: this.#snapshot.site.config,
      entries: this.entries,
      carrier: this.carrier,
      chunkWith(id) {
        chunks ??= new Map(
          Object.values(bundle).flatMap((file) =>
            file.type === 'chunk' ? file.moduleIds.map((each) => [each, file.fileName] as const) : [],
          ),
        )
        return chunks.get(id)
      },
    }
    const files: OutputFile[] = []
    this.records = []
    for (const name of Object.keys(bundle)) this.#built.add(name)
    for (const { entry, rendered, plan, html: planned } of this.#planned) {
      const { page } = entry
      let html = planned
      if (plan) {
        const edits = new PageEdits(plan, bundled)
        const chunk = plan.scripts && this.entries.filesOf(plan.scripts.entry).chunk
        const adjust = (tag: HtmlTagDescriptor) => edits.rebased(tag, this.#built)
        html = await this.#hooks.after(edited(html, edits.all()), page, context, { bundle, chunk }, adjust)
        for (const { id, path } of plan.hints)
          if (path && !bundled.chunkWith(id as string)) this.#linked.add(path)
        if (plan.scripts && entry.value === undefined)
          this.records.push({ file: entry.file, entry: plan.scripts.entry, css: [...edits.stylesheets] })
      }
      const content = html === rendered.text ? rendered.content : rendered.spelled?.speller.encode(html)
      files.push([page.output, content ?? html])
    }
    return files
  }
}
