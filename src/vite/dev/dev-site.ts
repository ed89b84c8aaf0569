import { join, resolve } from 'node:path'
import type { Connect, MinimalPluginContextWithoutEnvironment, ViteDevServer } from 'vite'
import { formatOf } from '../../markup/origin.ts'
import { messagesOf } from '../../messages/message.ts'
import { breathe } from '../../preview/breathe.ts'
import type { LiveSite } from '../../preview/live-site.ts'
import { PanelRoutes } from '../../preview/panel-routes.ts'
import { Responder, type Step } from '../../preview/responder.ts'
import type { Snapshot } from '../../preview/snapshot.ts'
import { SiteWatcher } from '../../preview/watch.ts'
import type { Entry } from '../../site/entries.ts'
import { statOf } from '../../system/fingerprint.ts'
import { isWithin } from '../../system/paths.ts'
import { decodePath, splitUrl } from '../../text/url.ts'
import { CODE_FILE, idOf } from '../page/locator.ts'
import { copyMatcher, needsCompiling } from '../page/published.ts'
import type { Session } from '../session.ts'
import { type SiteModules, STYLESHEET } from '../site-modules.ts'
import { DependencyScan } from './dependency-scan.ts'
import { DevPages } from './dev-pages.ts'

const ASKS_FOR_MODULE = /[?&](?:import|raw|url|inline|direct|worker|sharedworker|worker_file|html-proxy)\b/
const RUNS_AS_IT_IS = /\.(?:[cm]?js|css)$/i

/** A live site within Vite's dev server. */
export class DevSite {
  /** Goes after Vite's own middleware, for what nobody else knows. */
  readonly late: Connect.NextHandleFunction
  readonly #server: ViteDevServer
  readonly #live: LiveSite
  readonly #pages: DevPages
  readonly #responder: Responder
  readonly #scan: DependencyScan | undefined

  constructor(
    server: ViteDevServer,
    { live, setup }: Session,
    modules: SiteModules,
    host: MinimalPluginContextWithoutEnvironment,
    hasPanel: boolean,
  ) {
    const pages = new DevPages(server, modules, host)
    const watcher = new SiteWatcher(server, live, setup.hasSourceFolder)
    const panel = hasPanel
      ? new PanelRoutes(live, watcher, (...page) => pages.elsewhereFor(...page))
      : undefined
    this.#server = server
    this.#live = live
    this.#pages = pages
    this.#responder = new Responder({
      server,
      live,
      dress: (page) => pages.dress(page, panel?.scriptFor(page.entry) ?? ''),
    })
    const { emitted, catchUp } = this.#responder
    if (panel) server.middlewares.use(panel.middleware)
    server.middlewares.use(catchUp)
    if (setup.hasSourceFolder) {
      this.#scan = new DependencyScan(
        server,
        [setup.source, setup.config?.templates ?? setup.source],
        modules,
      )
      watcher.onNewFile = () => this.#forgetStylesheets()
      // Before Vite's own middleware, which would serve the sources.
      server.middlewares.use(this.#responder.middleware('pass', this.#listed, this.#withheld))
      const late = this.#responder.middleware('show', emitted, this.#fallback)
      this.late = (request, response, next) =>
        this.#isViteEntry(request) ? next() : late(request, response, next)
    } else {
      this.late = this.#responder.middleware('pass', emitted)
    }
    void live.snapshot()
  }

  /** Takes each path that Vite resolves while it looks for dependencies. */
  async noteScan(specifier: string): Promise<void> {
    if (idOf(specifier) !== this.#scan?.file) return
    try {
      const snapshot = await this.#live.snapshot()
      const codeOf = (entry: Entry) => this.#pages.scannedCodeOf(entry, snapshot)
      await this.#scan.fill(snapshot.site.index.data.entries, codeOf)
    } catch (thrown) {
      // The page reports its own fault, and Vite finds the rest when it is asked for.
      messagesOf(thrown)
    }
  }

  readonly #listed: Step = async (visit) => {
    const { path = '', query, snapshot, request } = visit
    const asset = snapshot.assetAt(path)
    if (!asset) return this.#responder.listed(visit)
    if (ASKS_FOR_MODULE.test(query)) return false
    // When the source folder is Vite's root, a file's URL in the site is also that of its module.
    const isModuleUrl = CODE_FILE.test(path) && asset.file === join(this.#server.config.root, path)
    const isSource = needsCompiling(asset)
    const isForReading = /^(?:document|iframe|empty)$/.test(String(request.headers['sec-fetch-dest']))
    if (isModuleUrl && (isSource ? !isForReading : RUNS_AS_IT_IS.test(path))) return false
    const isLeftOut = isSource && !(await this.#isPublished(path, snapshot))
    return isLeftOut ? this.#responder.notFound(visit) : this.#responder.listed(visit)
  }

  /** Sources and templates lie under Vite's root, yet are no part of the site. */
  readonly #withheld: Step = async (visit) => {
    const { path, query, snapshot } = visit
    if (path === undefined || ASKS_FOR_MODULE.test(query)) return false
    const { source, templates } = snapshot.site.config
    const named = path.startsWith('@fs/') ? resolve('/', path.slice(4)) : join(this.#server.config.root, path)
    const isWithheld =
      (isWithin(source, named) || isWithin(templates, named)) &&
      [named, `${named}.html`, join(named, 'index.html')].some(
        (file) => formatOf(file) && statOf(file)?.isFile(),
      )
    return isWithheld && ((await this.#responder.emitted(visit)) || this.#responder.notFound(visit))
  }

  readonly #fallback: Step = (visit) => {
    const { appType } = this.#server.config
    if (appType === 'custom') return false
    const shell = appType === 'spa' && visit.request.url === '/index.html'
    const entry = shell && visit.snapshot.site.index.entryForOutput('index.html')
    return entry ? this.#responder.page(visit, entry, 200) : this.#responder.notFound(visit)
  }

  /** By now Vite has pointed `url` at the HTML file in its root that it means to serve, if there is one. */
  #isViteEntry({ url = '' }: Connect.IncomingMessage): boolean {
    const path = decodePath(splitUrl(url)[0])
    return path.endsWith('.html') && statOf(join(this.#server.config.root, path))?.isFile() === true
  }

  /** Whether a build would publish this file that needs compiling. */
  async #isPublished(path: string, snapshot: Snapshot): Promise<boolean> {
    if (copyMatcher(snapshot.site.config)(path)) return true
    for (const entry of snapshot.site.index.data.entries) {
      await breathe()
      if ((await this.#pages.partsOf(entry, snapshot))?.linked.has(path)) return true
    }
    return false
  }

  /** A plugin that scans files for class names, as Tailwind's does, is not told of a new one. */
  #forgetStylesheets(): void {
    const { moduleGraph } = this.#server.environments.client
    for (const [id, module] of moduleGraph.idToModuleMap)
      if (STYLESHEET.test(id)) moduleGraph.invalidateModule(module)
  }
}
