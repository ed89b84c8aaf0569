import { basename, resolve } from 'node:path'
import type { Plugin, ResolvedConfig as ViteConfig, ViteDevServer } from 'vite'
import { CONFIG_NAMES } from '../config/load.ts'
import type { Config } from '../project/user-config.ts'
import { isWithin } from '../system/paths.ts'
import { buildPlugin } from './build/build-hooks.ts'
import { DevSite } from './dev/dev-site.ts'
import { PLUGIN_NAME } from './page/html-hooks.ts'
import { idOf } from './page/locator.ts'
import { checkOutDir, inViteTerms, readSetup, type Session, type Setup, startSession } from './session.ts'
import { SiteModules } from './site-modules.ts'
import { staticHostFallback } from './static-host.ts'

/** Config keys given here win over those of htmledit.config.ts. The output goes to Vite's `build.outDir`. */
export interface Options extends Omit<Config, 'out'> {
  /** The config file, from Vite's root, or `false` for none. Its folder becomes the project root. */
  config?: string | false
  /** Include pages marked `draft`. Default: in dev only. */
  drafts?: boolean
  /** Let warnings fail the build. */
  strict?: boolean
}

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

  const main: Plugin = {
    name: PLUGIN_NAME,
    enforce: 'pre',
    ...modules.hooks(),

    async config({ root = '.', base, appType, build }) {
      setup = await readSetup(resolve(root), options)
      if (!setup.hasSourceFolder) return
      return {
        base: base ?? setup.base,
        appType: appType ?? 'mpa',
        // Vite would compress every page at once, just to print its size.
        build: { reportCompressedSize: build?.reportCompressedSize ?? false },
      }
    },

    configResolved(resolved) {
      vite = resolved
      if (vite.command === 'build') checkOutDir(vite, setup)
      if (setup.hasSourceFolder && !isWithin(vite.root, setup.source))
        vite.server.fs.allow.push(idOf(setup.source))
    },

    configureServer(server) {
      sessions.set(server.environments.client, start())
      dev = new DevSite(server, session as Session, modules, this)

      restartOnNewSetup(server, setup, options)
    },

    transformIndexHtml: {
      order: 'pre',
      handler(html, { filename }) {
        const current = session
        return current && inViteTerms(current, () => current.entries.expand(html, filename, current.live))
      },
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

  const hasSourceFolder = () => setup.hasSourceFolder
  return [main, fallback, buildPlugin({ modules, isStrict: options.strict === true, hasSourceFolder, start })]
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
