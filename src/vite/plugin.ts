import { basename, resolve } from 'node:path'
import type { Plugin, ResolvedConfig as ViteConfig, ViteDevServer } from 'vite'
import { CONFIG_NAMES } from '../config/load.ts'
import { messagesOf } from '../messages/message.ts'
import { viteErrorOf } from '../preview/overlay.ts'
import { isWithin } from '../system/paths.ts'
import { buildPlugins } from './build/build-hooks.ts'
import { DevSite } from './dev/dev-site.ts'
import { checkOptions, type Options } from './options.ts'
import { PLUGIN_NAME } from './page/html-hooks.ts'
import { idOf } from './page/locator.ts'
import { checkOutDir, inViteTerms, readSetup, type Session, type Setup, startSession } from './session.ts'
import { INLINE_STYLE, SiteModules } from './site-modules.ts'
import { staticHostFallback } from './static-host.ts'

export type { Options }

/** Builds and serves the site in the source folder; where there is none, expands the app's HTML entries. */
export default function htmledit(options: Options = {}): Plugin[] {
  let setup: Setup
  let vite: ViteConfig
  let session: Session | undefined
  let dev: DevSite | undefined
  // On a restart the new server starts before the old one closes, with these same plugins.
  const sessions = new WeakMap<object, Session>()
  const modules = new SiteModules(() =>
    setup.hasSourceFolder ? (session?.live.project?.config.source ?? setup.source) : undefined,
  )
  const start = () => {
    session = startSession(vite, setup, options)
    return session
  }

  const workerModules = new Set<string>()
  const inWorker = (): Plugin => ({
    name: 'htmledit:worker',
    enforce: 'pre',
    ...modules.hooks(),
    moduleParsed: ({ id }) => void workerModules.add(id),
  })

  const main: Plugin = {
    name: PLUGIN_NAME,
    enforce: 'pre',
    ...modules.hooks(),

    async config({ root = '.', base, appType, build }) {
      try {
        checkOptions(options)
      } catch (thrown) {
        throw viteErrorOf(messagesOf(thrown), root)
      }
      setup = await readSetup(resolve(root), options)
      if (!setup.hasSourceFolder) return
      return {
        base: base ?? setup.base,
        appType: appType ?? 'mpa',
        // Vite would compress every page at once, just to print its size.
        build: { reportCompressedSize: build?.reportCompressedSize ?? false },
        worker: { plugins: () => [inWorker()] },
      }
    },

    configResolved(resolved) {
      vite = resolved
      if (vite.command === 'build') checkOutDir(vite, setup)
      if (options.panel && !setup.hasSourceFolder)
        vite.logger.warn(
          '[htmledit] `panel` has no effect in an app, since it is for the pages of a source folder.',
        )
      if (setup.hasSourceFolder && !isWithin(vite.root, setup.source))
        vite.server.fs.allow.push(idOf(setup.source))
    },

    configureServer(server) {
      sessions.set(server.environments.client, start())
      dev = new DevSite(
        server,
        session as Session,
        modules,
        this,
        options.panel === true && setup.hasSourceFolder,
      )
      restartOnNewSetup(server, setup, options)
    },

    transformIndexHtml: {
      order: 'pre',
      handler(html, { filename }) {
        const current = session
        return current && inViteTerms(current, () => current.entries.expand(html, filename, current.live))
      },
    },

    // No `<link>` stands for a style element, so Vite's update of what it imports would reach nothing.
    hotUpdate({ modules: changed }) {
      const isInPage = changed.some(({ importers }) =>
        [...importers].some(({ id }) => INLINE_STYLE.test(id ?? '')),
      )
      if (isInPage) this.environment.hot.send({ type: 'full-reload' })
    },

    async closeBundle() {
      await sessions.get(this.environment)?.live.close()
    },
  }

  // A 404 ends a request, so every other plugin's middleware has its turn first.
  const fallback: Plugin = {
    name: 'htmledit:fallback',
    enforce: 'post',
    configureServer: (server) => () => void (dev && server.middlewares.use(dev.late)),
    configurePreviewServer: (server) => () => {
      if (setup.hasSourceFolder) server.middlewares.use(staticHostFallback(server.config))
    },
  }

  const scan: Plugin = {
    name: 'htmledit:scan',
    enforce: 'pre',
    apply: 'serve',
    resolveId: { filter: { id: /\.html$/ }, handler: (id) => dev?.noteScan(id).then(() => null) },
  }

  const build = buildPlugins({
    modules,
    isStrict: options.strict === true,
    hashesAssets: options.assets === 'hashed',
    workerModules,
    hasSourceFolder: () => setup.hasSourceFolder,
    start,
  })
  return [main, scan, fallback, ...build]
}

/** Vite reads its base and its kind of app only once. */
function restartOnNewSetup(server: ViteDevServer, setup: Setup, options: Options): void {
  const { root, logger } = server.config
  const named = options.config ? [basename(options.config)] : CONFIG_NAMES
  server.watcher.on('all', (event, path) => {
    if (event === 'addDir' ? resolve(path) !== setup.source : !named.includes(basename(path))) return
    readSetup(root, options)
      .then(({ isSound, hasSourceFolder, base }) => {
        if (isSound && (hasSourceFolder !== setup.hasSourceFolder || base !== setup.base))
          return server.restart()
      })
      .catch((thrown) => logger.error(`[htmledit] ${thrown}`))
  })
}
