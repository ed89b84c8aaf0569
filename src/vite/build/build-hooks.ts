import { join, resolve } from 'node:path'
import type { Plugin, Rollup } from 'vite'
import { Failure, failsBuild } from '../../messages/message.ts'
import { describe } from '../../preview/overlay.ts'
import { errorsIn } from '../../preview/snapshot.ts'
import type { Entry } from '../../site/entries.ts'
import { statOf } from '../../system/fingerprint.ts'
import { idOf, Locator } from '../page/locator.ts'
import { inViteTerms, type Session } from '../session.ts'
import type { SiteModules } from '../site-modules.ts'
import { dropUnusedEntries } from './chunk-links.ts'
import { SiteBuild } from './site-build.ts'

export interface BuildHost {
  modules: SiteModules
  isStrict: boolean
  hasSourceFolder(): boolean
  /** A new session, for each build of `vite build --watch` too. */
  start(): Session
}

interface Build {
  session: Session
  site?: SiteBuild
}

/** The plugin's part in `vite build`. It runs after Vite's own plugins, once the CSS files are known. */
export function buildPlugin({ modules, isStrict, hasSourceFolder, start }: BuildHost): Plugin {
  let run: Build | undefined
  let inputs: string[] = []
  /** Stands in for index.html, since a bundler needs at least one input. */
  let placeholder: string | undefined

  async function end(): Promise<void> {
    const session = run?.session
    run = undefined
    if (!session) return
    const before = session.messages.length
    await session.live.close()
    const faults = errorsIn(session.messages.slice(before))
    for (const fault of faults) session.vite.logger.error(`[htmledit] ${describe(fault)}`)
    if (faults.length > 0) process.exitCode = 1
  }

  return {
    name: 'htmledit:build',
    apply: 'build',
    enforce: 'post',
    applyToEnvironment: ({ config }) => config.consumer === 'client' && !config.build.lib,

    options(options) {
      const { root, build } = this.environment.config
      const given = options.input ?? []
      inputs = (typeof given === 'string' ? [given] : Object.values(given)).map((input) =>
        resolve(root, input),
      )
      const isDefault = !build.rollupOptions.input && !(this.environment.config as { input?: unknown }).input
      if (!hasSourceFolder() || !isDefault) return null
      inputs = []
      placeholder = modules.entry([], root)
      return { ...options, input: placeholder }
    },

    async buildStart() {
      await end()
      const session = start()
      const { live, vite, setup } = session
      run = { session }
      if (this.meta.watchMode) live.onDependency = (path) => statOf(path) && this.addWatchFile(path)
      if (!setup.hasSourceFolder) return void (await inViteTerms(session, () => live.run()))
      run.site = await inViteTerms(session, async () => {
        const snapshot = await live.snapshot()
        const { index } = snapshot.site
        for (const { file } of [...index.data.entries, ...index.data.assets]) live.onDependency(file)
        // Vite's default input stays, unless the site has a home page of its own.
        const home = join(vite.root, 'index.html')
        if (placeholder && !index.entryForOutput('index.html') && statOf(home))
          this.emitFile({ type: 'chunk', id: idOf(home), name: 'index' })
        const isViteEntry = ({ page }: Entry) => inputs.includes(join(vite.root, page.output))
        const site = new SiteBuild(snapshot, vite, modules)
        live.report(await site.plan(this, isViteEntry))
        return site
      })
    },

    async generateBundle(_options, bundle) {
      if (!run) return
      const { session, site } = run
      const unused = Object.values(bundle).filter(
        (file) => file.type === 'chunk' && file.facadeModuleId === placeholder,
      )
      dropUnusedEntries(
        unused.map(({ fileName }) => fileName),
        bundle,
      )
      await inViteTerms(session, async () => {
        await (await session.live.snapshot()).finish('all')
        await site?.emit(this, bundle)
        await emitFinished(this, bundle, session)
        session.live.report([])
        const faults = session.messages.filter((message) => failsBuild(message, isStrict))
        if (faults.length > 0) throw new Failure(faults)
      })
    },

    buildEnd: (thrown) => (thrown ? end() : undefined),
    renderError: end,
    closeBundle: end,
  }
}

async function emitFinished(
  context: Rollup.PluginContext,
  bundle: Rollup.OutputBundle,
  { live, vite, messages }: Session,
) {
  const snapshot = await live.snapshot()
  const locator = new Locator(snapshot, vite)
  const { derived, facts } = snapshot.site
  const { emitted } = await snapshot.finish()
  const files = [...emitted]
    // The user's own file of that name wins, as it does in dev.
    .filter(([fileName]) => !(fileName in bundle) && locator.locate(fileName)?.place !== 'public')
    .map(async ([fileName, { content }]) => ({ fileName, source: await derived.contentOf(content) }))
  for (const file of await Promise.all(files)) context.emitFile({ type: 'asset', ...file })
  if (errorsIn(messages).length === 0) derived.prune(emitted.values(), facts.hashes())
}
