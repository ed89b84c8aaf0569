import type { ServerResponse } from 'node:http'
import { dirname } from 'node:path'
import type { Plugin, ViteDevServer } from 'vite'
import { rootOf } from '../config/public-url.ts'
import { checkSourceFolder } from '../indexing/index-site.ts'
import { error, Failure, reasonOf } from '../messages/message.ts'
import { openProject, type Project, type ProjectRequest } from '../project/open-project.ts'
import { isWithin } from '../system/paths.ts'
import { importVite } from './find-vite.ts'
import { beforeModules, edited, insertion, markupOf, nodesOf } from './inject.ts'
import { LiveSite, type LiveSiteOptions } from './live-site.ts'
import { PanelRoutes } from './panel-routes.ts'
import { clientUrlOf, Responder, type ServedPage } from './responder.ts'
import { sendContent } from './send.ts'
import { SiteWatcher } from './watch.ts'

export interface ServeOptions extends Pick<LiveSiteOptions, 'onMessages' | 'onLog'> {
  request: ProjectRequest
  /** Default: 5173, or the next that is free. */
  port: number | undefined
  /** `true` is every address. Default: loopback. */
  host: string | true | undefined
  open: boolean
  panel: boolean
}

export interface Preview {
  urls: { local: string[]; network: string[] }
  close(): Promise<void>
}

/** Starts the preview. It listens before the site is indexed. A bad config at the start is refused. */
export async function serve(options: ServeOptions): Promise<Preview> {
  const { request, port, host, onMessages, onLog } = options
  const { createServer } = await importVite()
  const first = await openForPreview(request)
  checkSourceFolder(first.config)
  const opened = [first]
  const live = new LiveSite({
    open: async () => opened.pop() ?? openForPreview(request),
    onMessages,
    onLog,
    isFollowingEdits: true,
  })
  const base = rootOf(first.config)
  const server = await createServer({
    configFile: false,
    root: first.config.root,
    appType: 'custom',
    publicDir: false,
    envDir: false,
    logLevel: 'silent',
    css: { postcss: {} },
    optimizeDeps: { noDiscovery: true },
    // Else the watcher would pass over a folder named dist.
    build: { emptyOutDir: false },
    server: {
      port,
      host,
      strictPort: port !== undefined,
      open: options.open && base,
      // Another origin, even on this machine, must not read a page, which holds the panel's token.
      cors: false,
      forwardConsole: false,
      watch: { ignored: (path) => isBeyond(live.project ?? first, path, live.reads) },
    },
    plugins: [previewPlugin(live, options.panel)],
  })
  const close = async () => {
    await server.close()
    await live.close()
  }
  try {
    await server.listen()
  } catch (thrown) {
    await close()
    const fix = /in use|EACCES/.test(reasonOf(thrown)) ? 'Choose another --port.' : 'Check --host and --port.'
    throw new Failure(error('server-error', `The server cannot listen: ${reasonOf(thrown)}.`, fix))
  }
  void live.snapshot()
  const below = (urls: string[] = []) => urls.map((url) => new URL(base, url).href)
  return {
    urls: { local: below(server.resolvedUrls?.local), network: below(server.resolvedUrls?.network) },
    close,
  }
}

/** A base that names another host would send the browser there, so only its path is kept. */
async function openForPreview(request: ProjectRequest): Promise<Project> {
  const project = await openProject({ ...request, drafts: true })
  const { base } = project.config
  if (!URL.canParse(base)) return project
  return openForPreview({ ...request, overrides: { ...request.overrides, base: new URL(base).pathname } })
}

/** With no config file the root is merely the current folder, which may be a whole home folder. */
function isBeyond({ config, configFile }: Project, path: string, reads: Set<string>): boolean {
  if (isWithin(config.out, path)) return true
  if (configFile || reads.has(path)) return false
  const isRelated = (folder: string) => isWithin(folder, path) || isWithin(path, folder)
  const isNearRoot = dirname(path) === config.root
  if (reads.has(config.data) && isRelated(config.data)) return false
  return !isNearRoot && ![config.source, config.templates, config.plugins].some(isRelated)
}

function previewPlugin(live: LiveSite, hasPanel: boolean): Plugin {
  return {
    name: 'htmledit:serve',
    // This comes after Vite's check of the Host header, and lets nothing through to its file serving.
    configureServer(server) {
      const watcher = new SiteWatcher(server, live, true)
      const panel = hasPanel ? new PanelRoutes(live, watcher) : undefined
      const client = markupOf({ tag: 'script', attrs: { type: 'module', src: clientUrlOf(server) } })
      const dress = ({ html, entry }: ServedPage) =>
        edited(html, [insertion(beforeModules(nodesOf(html)), client + (panel?.scriptFor(entry) ?? ''))])
      const responder = new Responder({ server, live, dress })
      const site = responder.middleware('show', responder.listed, responder.emitted, responder.notFound)

      if (panel) server.middlewares.use(panel.middleware)
      server.middlewares.use(responder.catchUp).use((request, response, next) => {
        if (request.url === clientUrlOf(server)) return void sendClient(server, response).catch(next)
        site(request, response, (thrown) => {
          if (thrown) return next(thrown)
          sendContent(
            response.setHeader('Allow', 'GET, HEAD'),
            'refusal.txt',
            'This is a static site.\n',
            405,
          )
        })
      })
    },
  }
}

/** Vite's client, which reloads the page and shows the overlay. Its one import only sets `define`, unused here. */
async function sendClient(server: ViteDevServer, response: ServerResponse): Promise<void> {
  const client = await server.environments.client.transformRequest(clientUrlOf(server))
  sendContent(response, 'client.js', (client?.code ?? '').replace(/^import\s*["'][^"']+["'];?/m, ''))
}
