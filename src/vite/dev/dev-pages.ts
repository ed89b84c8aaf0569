import { isAbsolute } from 'node:path'
import type { MinimalPluginContextWithoutEnvironment, ViteDevServer } from 'vite'
import { Failure } from '../../messages/message.ts'
import { beforeModules, edited, insertion, markupOf } from '../../preview/inject.ts'
import { clientUrlOf, type ServedPage, urlOf } from '../../preview/responder.ts'
import type { Snapshot } from '../../preview/snapshot.ts'
import type { Entry } from '../../site/entries.ts'
import { statOf } from '../../system/fingerprint.ts'
import type { Edit } from '../../text/edits.ts'
import { outputOfPath, splitUrl } from '../../text/url.ts'
import { HtmlHooks } from '../page/html-hooks.ts'
import { type InlineStyle, safeUnquoted, styleEdit } from '../page/inline-styles.ts'
import { idOf, viteUrlOf } from '../page/locator.ts'
import { type AssetUse, assetEdit } from '../page/page-assets.ts'
import { type PageCode, pointedAt } from '../page/page-code.ts'
import { missingScripts, rawLoads } from '../page/page-faults.ts'
import { isVitePage, type PageParts, PageReader } from '../page/page-parts.ts'
import type { SiteModules } from '../site-modules.ts'

const SOURCE_MAP = /\n\/\*# sourceMappingURL=[^*]*\*\/\s*$/

/** Points pages at the dev server's modules. */
export class DevPages {
  readonly #server: ViteDevServer
  readonly #modules: SiteModules
  readonly #host: MinimalPluginContextWithoutEnvironment
  readonly #hooks: HtmlHooks
  /** What the finish hooks last emitted, so that a link to the feed does not run them after every edit. */
  #emitted = new Set<string>()

  constructor(server: ViteDevServer, modules: SiteModules, host: MinimalPluginContextWithoutEnvironment) {
    this.#server = server
    this.#modules = modules
    this.#host = host
    this.#hooks = new HtmlHooks(server.config)
  }

  /** `added` goes in beside Vite's client. */
  async dress({ html: text, entry, snapshot, request }: ServedPage, added: string): Promise<string> {
    const server = this.#server
    const { page } = entry
    if (!isVitePage(page)) return text
    this.#allow(snapshot.site.config.themeParts?.files)
    const extras = { server, originalUrl: urlOf(request) }
    const html = await this.#hooks.before(text, page, snapshot.site.config, this.#host, extras)
    const reader = this.#readerOf(snapshot)
    const parts = await reader.read(html, entry, await snapshot.rendered(entry))
    const client = markupOf({ tag: 'script', attrs: { type: 'module', src: clientUrlOf(server) } })
    const edits = [
      insertion(beforeModules(parts.nodes), client + added),
      ...parts.code.map((use) => ({ ...use, text: pointedAt(use, this.#urlOfCode(use)) })),
      ...parts.assetTags.map((each) => assetEdit(each, this.#urlOfAsset, server.config)),
      ...(await Promise.all(parts.styles.map((style) => this.#styleEdit(style)))),
    ]
    const dressed = await this.#hooks.after(edited(html, edits), page, this.#host, extras)
    setImmediate(() => this.#logFaults(entry, parts, snapshot, reader))
    return dressed
  }

  /** Undefined for a page that has an error, or is not HTML. */
  async partsOf(
    entry: Entry,
    snapshot: Snapshot,
    reader: PageReader = this.#readerOf(snapshot),
  ): Promise<PageParts | undefined> {
    if (entry.isBroken || !isVitePage(entry.page)) return undefined
    const rendered = await snapshot.rendered(entry)
    return rendered.text === undefined ? undefined : reader.read(rendered.text, entry, rendered)
  }

  /** Tells the paths that this page may name although they are not the site's. */
  async elsewhereFor(entry: Entry, snapshot: Snapshot): Promise<(path: string) => boolean> {
    const reader = this.#readerOf(snapshot)
    await this.partsOf(entry, snapshot, reader)
    return (path) => isVites(path, reader)
  }

  /** For Vite's search for dependencies, which any other kind of resolving would wait for. */
  async scannedCodeOf(entry: Entry, snapshot: Snapshot): Promise<PageCode[]> {
    return (await this.partsOf(entry, snapshot, this.#readerOf(snapshot, { scan: true })))?.code ?? []
  }

  #readerOf(snapshot: Snapshot, resolving: object = {}): PageReader {
    const { config: vite, environments } = this.#server
    return new PageReader({
      snapshot,
      vite,
      modules: this.#modules,
      resolve: (specifier, importer) =>
        environments.client.pluginContainer.resolveId(specifier, importer, resolving),
      hashesAssets: false,
    })
  }

  /** A theme may lie outside the folders from which Vite serves. */
  #allow(folder: string | undefined): void {
    const { allow } = this.#server.config.server.fs
    if (folder && !allow.includes(idOf(folder))) allow.push(idOf(folder))
  }

  async #styleEdit(style: InlineStyle): Promise<Edit> {
    const { config, environments } = this.#server
    const result = await environments.client.transformRequest(`${viteUrlOf(style.id, config)}?direct`)
    const isChanged = result?.code.replace(SOURCE_MAP, '') !== this.#modules.codeOf(style.id)
    return styleEdit(style, isChanged ? result?.code : undefined, this.#urlOfAsset)
  }

  async #logFaults(entry: Entry, parts: PageParts, snapshot: Snapshot, reader: PageReader): Promise<void> {
    const isElsewhere = (path: string) => this.#emitted.has(path) || isVites(path, reader)
    try {
      const scripts = parts.unresolved.filter(({ kind }) => kind === 'script').map(({ path }) => path)
      const finished = new Set<string | undefined>()
      for (const path of scripts as string[])
        if (this.#emitted.has(path) || (await snapshot.finishFor(path)).files.has(path)) finished.add(path)
      const missing = missingScripts(parts, snapshot, (path) => finished.has(path) || isElsewhere(path))
      snapshot.report([...missing, ...rawLoads(parts, snapshot)], entry.page.source)
      await snapshot.check([entry.page], (path) => scripts.includes(path) || isElsewhere(path))
      if (snapshot.isFinishing) this.#emitted = new Set((await snapshot.finish()).emitted.keys())
    } catch (thrown) {
      // A failure here means that the modules have been stopped.
      if (!(thrown instanceof Failure)) this.#server.config.logger.error(`[htmledit] ${thrown}`)
    }
  }

  readonly #urlOfAsset = ({ file, suffix }: AssetUse): string => {
    const { config } = this.#server
    return safeUnquoted(config.base + viteUrlOf(file, config).slice(1)) + suffix
  }

  /** The URL by which other modules import the same file, so that it runs once and gets its hot updates. */
  #urlOfCode({ kind, id = '', specifier }: PageCode): string {
    const { config, environments } = this.#server
    if (specifier && !(isAbsolute(id) && statOf(splitUrl(id)[0])))
      return config.base + encodeURI(specifier.startsWith('/') ? specifier.slice(1) : `@id/${specifier}`)
    const updated = kind !== 'style' && environments.client.moduleGraph.getModuleById(id)?.lastHMRTimestamp
    return config.base + viteUrlOf(id, config).slice(1) + (updated ? `?t=${updated}` : '')
  }
}

/** Paths that start with @ are other plugins'. */
function isVites(path: string, { locator, specifiers }: PageReader): boolean {
  return (
    path.startsWith('@') || specifiers.isClaimed(path) || locator.locate(outputOfPath(path)) !== undefined
  )
}
