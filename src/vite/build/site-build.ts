import { readFileSync } from 'node:fs'
import { basename } from 'node:path'
import { decodeHTMLAttribute } from 'entities/decode'
import type { Rollup, ResolvedConfig as ViteConfig } from 'vite'
import { withoutExtension } from '../../markup/origin.ts'
import { hasBaseTag, headEnd } from '../../markup/structure.ts'
import type { Node } from '../../markup/tree.ts'
import { rewriteUrls } from '../../markup/urls/attributes.ts'
import { rewriteCssUrls } from '../../markup/urls/css.ts'
import { Failure, type Message } from '../../messages/message.ts'
import { MessageList } from '../../messages/message-list.ts'
import { breathe } from '../../preview/breathe.ts'
import { edited, insertion, markupOf, nodesOf, offsetOf } from '../../preview/inject.ts'
import { contentTypeOf } from '../../preview/send.ts'
import { errorsIn, type RenderedPage, type Snapshot } from '../../preview/snapshot.ts'
import { silencerOf } from '../../project/silence.ts'
import type { Entry } from '../../site/entries.ts'
import type { Page } from '../../source/page.ts'
import type { Edit } from '../../text/edits.ts'
import { HtmlHooks } from '../page/html-hooks.ts'
import { CODE_FILE, idOf, Locator } from '../page/locator.ts'
import { findPageCode, type PageCode, pointedAt } from '../page/page-code.ts'
import type { SiteModules } from '../site-modules.ts'
import { builtUrlOf, type ChunkFiles, chunkFilesOf, dropUnusedEntries, preloadsOf } from './chunk-links.ts'

type Context = Rollup.PluginContext

/** A page that waits for the bundle. Each `reference` is that of an emitted chunk. */
interface PlannedPage {
  page: Page
  rendered: RenderedPage
  html: string
  headEnd: number
  hasBaseTag: boolean
  /** One chunk stands for all its scripts. */
  scripts: { uses: PageCode[]; reference: string } | undefined
  /** Each stays a file of its own, in its place, so that the cascade is the same as in dev. */
  styles: { use: PageCode; reference: string }[]
}

/**
 * Builds a site with Vite. Vite's time is quadratic in its HTML entries, so it gets none: only a chunk for
 * each distinct set of scripts, and for each stylesheet.
 */
export class SiteBuild {
  readonly #snapshot: Snapshot
  readonly #vite: ViteConfig
  readonly #modules: SiteModules
  readonly #hooks: HtmlHooks
  readonly #locator: Locator
  readonly #planned: PlannedPage[] = []
  /** By the specifiers that the chunk imports. */
  readonly #references = new Map<string, string>()
  /** Whether another plugin can resolve a path that is no file. */
  readonly #resolvable = new Map<string, boolean>()
  /** The paths to which pages still refer once their code is bundled. */
  readonly #linked = new Set<string>()

  constructor(snapshot: Snapshot, vite: ViteConfig, modules: SiteModules) {
    this.#snapshot = snapshot
    this.#vite = vite
    this.#modules = modules
    this.#hooks = new HtmlHooks(vite)
    this.#locator = new Locator(snapshot, vite)
  }

  /** Renders the pages and asks for their chunks. Gives the warnings, and throws all the errors together. */
  async plan(context: Context, isViteEntry: (entry: Entry) => boolean): Promise<Message[]> {
    const messages = new MessageList(silencerOf(this.#snapshot.site.config))
    messages.add(errorsIn(this.#snapshot.messages))
    for (const entry of this.#snapshot.site.index.data.entries) {
      if (entry.isBroken || isViteEntry(entry)) continue
      await breathe()
      const rendered = await this.#snapshot.rendered(entry)
      messages.add(rendered.messages, entry.page.source)
      if (rendered.text !== undefined) this.#planned.push(await this.#planPage(context, entry, rendered))
    }
    const all = messages.toArray()
    if (errorsIn(all).length > 0) throw new Failure(errorsIn(all))
    return all
  }

  /** Adds the pages and the other files to the bundle, and checks their links. */
  async emit(context: Context, bundle: Rollup.OutputBundle): Promise<void> {
    const { index } = this.#snapshot.site
    const chunks = new Map<string, ChunkFiles>()
    for (const reference of this.#references.values())
      chunks.set(reference, chunkFilesOf(context.getFileName(reference), bundle, this.#vite))
    const chunkOf = (reference: string) => chunks.get(reference) as ChunkFiles
    const scriptless = new Set(
      this.#planned.flatMap(({ styles }) => styles.map(({ reference }) => reference)),
    )
    const taken = new Set(Object.keys(bundle))
    const emit = (fileName: string, source: string | Uint8Array) =>
      taken.has(fileName) || context.emitFile({ type: 'asset', fileName, source })

    const files: [string, string | Uint8Array][] = []
    for (const planned of this.#planned) {
      const { page, rendered, scripts } = planned
      let html = edited(planned.html, this.#editsFor(planned, chunkOf))
      const chunk = scripts && chunkOf(scripts.reference).chunk
      if (isHtml(page)) html = await this.#hooks.after(html, page, context, { bundle, chunk })
      files.push([page.output, html === rendered.text ? (rendered.content ?? html) : html])
    }
    dropUnusedEntries(
      [...scriptless].map((reference) => chunkOf(reference).chunk.fileName),
      bundle,
    )
    for (const [fileName, source] of files) emit(fileName, source)

    const bundled = new Set(Array.from(context.getModuleIds(), (id) => id.replace(/\?.*/s, '')))
    const { heldBack } = await this.#snapshot.finish()
    for (const { path, file, value } of index.data.assets) {
      if (heldBack.has(path)) continue
      const isSpent = CODE_FILE.test(path) && bundled.has(idOf(file)) && !this.#linked.has(path)
      if (!isSpent) emit(path, value ?? readFileSync(file))
    }
    for (const path of this.#linked) {
      const { place, file } = this.#locator.locate(path) ?? {}
      if (place === 'root' && file && isCopyable(path)) emit(path, readFileSync(file))
    }
    await this.#snapshot.check(index.pages, (path) => {
      const place = this.#locator.locate(path)?.place
      if (taken.has(path) || place === 'public' || this.#resolvable.get(path)) return true
      return place === 'root' && !path.endsWith('.html')
    })
  }

  async #planPage(context: Context, { page, file }: Entry, rendered: RenderedPage): Promise<PlannedPage> {
    const text = rendered.text as string
    const html = isHtml(page)
      ? await this.#hooks.before(text, page, this.#snapshot.site.config, context)
      : text
    const nodes = isHtml(page) ? nodesOf(html) : []
    const uses: PageCode[] = []
    for (const use of findPageCode(nodes, page, this.#locator, (code) => this.#modules.inline(code, file)))
      if (await this.#canBundle(use, context)) uses.push(use)
    this.#noteLinks(nodes, page, uses)
    const scripts = uses.filter(({ kind }) => kind === 'script')
    return {
      page,
      rendered,
      html,
      headEnd: offsetOf(nodes, headEnd(nodes)),
      hasBaseTag: hasBaseTag(nodes),
      scripts:
        scripts.length > 0 ? { uses: scripts, reference: this.#chunkFor(scripts, context) } : undefined,
      styles: uses
        .filter(({ kind }) => kind === 'style')
        .map((use) => ({ use, reference: this.#chunkFor([use], context) })),
    }
  }

  async #canBundle(use: PageCode, context: Context): Promise<boolean> {
    const { kind, id, path = '' } = use
    // Vite tells CSS by its ending, and without `cssCodeSplit` would make a print sheet apply everywhere.
    if (kind === 'style' && (!CODE_FILE.test(path) || (!this.#vite.build.cssCodeSplit && isConditional(use))))
      return false
    if (id) return true
    if (!this.#resolvable.has(path)) {
      const resolved = await context.resolve(`/${path}`)
      this.#resolvable.set(path, Boolean(resolved && !resolved.external))
    }
    return this.#resolvable.get(path) === true
  }

  #chunkFor(uses: PageCode[], context: Context): string {
    const specifiers = uses.map(({ id, path, query }) => id ?? `/${path}${query}`)
    const key = specifiers.join('\0')
    const known = this.#references.get(key)
    if (known) return known
    const { root, build } = this.#vite
    if (uses[0]?.kind === 'script' && build.modulePreload && build.modulePreload.polyfill)
      specifiers.unshift('vite/modulepreload-polyfill')
    const name = withoutExtension(basename(uses.find(({ path }) => path)?.path ?? 'inline'))
    const reference = context.emitFile({ type: 'chunk', id: this.#modules.entry(specifiers, root), name })
    this.#references.set(key, reference)
    return reference
  }

  #noteLinks(nodes: Node[], page: Page, bundled: PageCode[]): void {
    const note = (url: string) => {
      const path = this.#locator.pathOf(url.includes('&') ? decodeHTMLAttribute(url) : url, page)
      if (path) this.#linked.add(path)
      return url
    }
    nodes.forEach((node, index) => {
      if (node.type !== 'startTag' || bundled.some(({ tag }) => tag === node)) return
      for (const attribute of node.attributes) rewriteUrls(node, attribute, note)
      if (node.name === 'style') rewriteCssUrls(nodes[index + 1]?.value ?? '', note)
    })
  }

  #editsFor(planned: PlannedPage, chunkOf: (reference: string) => ChunkFiles): Edit[] {
    const { page, scripts, styles } = planned
    const urlOf = (fileName: string) => builtUrlOf(fileName, planned, this.#snapshot.site.config, this.#vite)
    const loaded = new Set<string>()
    const isNew = (fileName: string) => !loaded.has(fileName) && Boolean(loaded.add(fileName))
    const edits: Edit[] = styles.map(({ use, reference }) => {
      const files = chunkOf(reference).stylesheets.filter((file) => isConditional(use) || isNew(file))
      return { ...use, text: files.map((file) => pointedAt(use, urlOf(file))).join('') }
    })
    if (!scripts) return edits

    const files = chunkOf(scripts.reference)
    const link = (rel: string) => (file: string) =>
      markupOf({ tag: 'link', attrs: { rel, crossorigin: true, href: urlOf(file) } })
    const preloads = preloadsOf(files, page, this.#vite).map(link('modulepreload')).join('')
    // The set may run early only if every script in it may.
    const kept = scripts.uses.find(({ tag }) => !tag.find('async')) ?? scripts.uses[0]
    for (const use of scripts.uses)
      edits.push({ ...use, text: use === kept ? pointedAt(use, urlOf(files.chunk.fileName)) + preloads : '' })
    return [
      ...edits,
      insertion(planned.headEnd, files.stylesheets.filter(isNew).map(link('stylesheet')).join('')),
    ]
  }
}

function isHtml({ output }: Page): boolean {
  return contentTypeOf(output) === 'text/html'
}

function isConditional({ tag }: PageCode): boolean {
  return ['media', 'disabled', 'title'].some((name) => tag.find(name))
}

/** An HTML file in Vite's root is built only as one of Vite's inputs. */
function isCopyable(path: string): boolean {
  return !path.startsWith('../') && !path.endsWith('.html')
}
