import { join, resolve } from 'node:path'
import type { Connect, MinimalPluginContextWithoutEnvironment, ViteDevServer } from 'vite'
import { formatOf } from '../../markup/origin.ts'
import { Failure } from '../../messages/message.ts'
import { beforeModules, edited, insertion, markupOf, nodesOf } from '../../preview/inject.ts'
import { clientUrlOf, Responder, type ServedPage, type Step, urlOf } from '../../preview/responder.ts'
import type { Snapshot } from '../../preview/snapshot.ts'
import { SiteWatcher } from '../../preview/watch.ts'
import type { Page } from '../../source/page.ts'
import { statOf } from '../../system/fingerprint.ts'
import { isWithin } from '../../system/paths.ts'
import { decodePath, encodePath, outputOfPath, splitUrl } from '../../text/url.ts'
import { HtmlHooks } from '../page/html-hooks.ts'
import { CODE_FILE, Locator, viteUrlOf } from '../page/locator.ts'
import { findPageCode, type PageCode, pointedAt } from '../page/page-code.ts'
import type { Session } from '../session.ts'
import type { SiteModules } from '../site-modules.ts'

const ASKS_FOR_MODULE = /[?&](?:import|raw|url|inline|direct|worker|sharedworker|worker_file|html-proxy)\b/
const RUNS_AS_IT_IS = /\.(?:[cm]?js|css)$/i

/** A live site within Vite's dev server. */
export class DevSite {
  /** Goes after Vite's own middleware, for what nobody else knows. */
  readonly late: Connect.NextHandleFunction
  readonly #server: ViteDevServer
  readonly #modules: SiteModules
  readonly #host: MinimalPluginContextWithoutEnvironment
  readonly #hooks: HtmlHooks
  readonly #responder: Responder
  /** What the finish hooks last emitted, so that a link to the feed does not run them after every edit. */
  #emitted = new Set<string>()

  constructor(
    server: ViteDevServer,
    { live, setup }: Session,
    modules: SiteModules,
    host: MinimalPluginContextWithoutEnvironment,
  ) {
    this.#server = server
    this.#modules = modules
    this.#host = host
    this.#hooks = new HtmlHooks(server.config)
    this.#responder = new Responder({ server, live, dress: (page) => this.#dress(page) })
    new SiteWatcher(server, live, setup.hasSourceFolder)
    const { emitted, catchUp } = this.#responder
    server.middlewares.use(catchUp)
    if (setup.hasSourceFolder) {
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

  readonly #listed: Step = (visit) => {
    const { path = '', query, snapshot } = visit
    const asset = snapshot.assetAt(path)
    // When the source folder is Vite's root, a file's URL in the site is also that of its module.
    const isModuleUrl = !RUNS_AS_IT_IS.test(path) || asset?.file === join(this.#server.config.root, path)
    const needsVite = ASKS_FOR_MODULE.test(query) || (CODE_FILE.test(path) && isModuleUrl)
    return asset && needsVite ? false : this.#responder.listed(visit)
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

  async #dress({ html: rendered, entry, snapshot, request }: ServedPage): Promise<string> {
    const server = this.#server
    const { page, file } = entry
    const extras = { server, originalUrl: urlOf(request) }
    const html = await this.#hooks.before(rendered, page, snapshot.site.config, this.#host, extras)
    const nodes = nodesOf(html)
    const locator = new Locator(snapshot, server.config)
    const uses = findPageCode(nodes, page, locator, (code) => this.#modules.inline(code, file))
    const client = markupOf({ tag: 'script', attrs: { type: 'module', src: clientUrlOf(server) } })
    const edits = uses.map((use) => ({ ...use, text: pointedAt(use, this.#urlFor(use)) }))
    const linked = edited(html, [insertion(beforeModules(nodes), client), ...edits])
    const dressed = await this.#hooks.after(linked, page, this.#host, extras)

    setImmediate(() => this.#logBrokenLinks(page, snapshot, locator))
    return dressed
  }

  async #logBrokenLinks(page: Page, snapshot: Snapshot, locator: Locator): Promise<void> {
    // Paths that start with @ are other plugins'.
    const isElsewhere = (path: string) =>
      path.startsWith('@') || this.#emitted.has(path) || locator.locate(outputOfPath(path)) !== undefined
    try {
      await snapshot.check([page], isElsewhere)
      if (snapshot.isFinishing) this.#emitted = new Set((await snapshot.finish()).emitted.keys())
    } catch (thrown) {
      // A failure here means that the modules have been stopped.
      if (!(thrown instanceof Failure)) this.#server.config.logger.error(`[htmledit] ${thrown}`)
    }
  }

  /** The URL by which other modules import the same file, so that it runs once and gets its hot updates. */
  #urlFor({ kind, id, path = '', query }: PageCode): string {
    const { config, environments } = this.#server
    if (!id) return config.base + encodePath(path) + query
    const updated = kind === 'script' && environments.client.moduleGraph.getModuleById(id)?.lastHMRTimestamp
    return config.base + viteUrlOf(id, config).slice(1) + (updated ? `?t=${updated}` : '')
  }
}
