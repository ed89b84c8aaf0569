import { join, resolve } from 'node:path'
import type { Plugin, Rollup } from 'vite'
import { Failure, failsBuild } from '../../messages/message.ts'
import { describe } from '../../preview/overlay.ts'
import { errorsIn } from '../../preview/snapshot.ts'
import type { Entry } from '../../site/entries.ts'
import { statOf } from '../../system/fingerprint.ts'
import { idOf, Locator } from '../page/locator.ts'
import type { Resolve } from '../page/specifiers.ts'
import { inViteTerms, type Session } from '../session.ts'
import { INLINE_STYLE, type SiteModules } from '../site-modules.ts'
import { UNCHANGED } from './carrier.ts'
import { dropUnusedEntries } from './chunk-links.ts'
import type { OutputFile } from './copied-files.ts'
import type { Entries } from './entries.ts'
import { nameSourcesInManifest } from './manifest.ts'
import { SiteBuild } from './site-build.ts'

export interface BuildHost {
  modules: SiteModules
  isStrict: boolean
  hashesAssets: boolean
  /** The modules of the workers, which Vite bundles apart. */
  workerModules: ReadonlySet<string>
  hasSourceFolder(): boolean
  /** A new session, for each build of `vite build --watch` too. */
  start(): Session
}

interface Build {
  session: Session
  site?: SiteBuild
}

const forClientBuild = {
  apply: 'build',
  applyToEnvironment: ({ config }) => config.consumer === 'client' && !config.build.lib,
} satisfies Partial<Plugin>

/** The plugin's part in `vite build`. */
export function buildPlugins(host: BuildHost): Plugin[] {
  const { modules, isStrict, hashesAssets, workerModules, hasSourceFolder, start } = host
  let run: Build | undefined
  let inputs: string[] = []
  /** Rolldown starts a build for each output, so this outlasts one. */
  const built = new Set<string>()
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

  // Between Vite's compiling of CSS and its bundling of it.
  const early: Plugin = {
    name: 'htmledit:styles',
    ...forClientBuild,
    transform: {
      filter: { id: INLINE_STYLE },
      handler: (css, id) => (css === modules.codeOf(id) ? { code: UNCHANGED, map: { mappings: '' } } : null),
    },
    generateBundle: {
      order: 'pre',
      handler(_options, bundle) {
        run?.site?.entries.read(this, bundle)
        run?.site?.carrier.read(this, bundle)
      },
    },
  }

  const last: Plugin = {
    name: 'htmledit:manifest',
    ...forClientBuild,
    generateBundle: {
      order: 'post',
      handler: (_options, bundle) =>
        run?.site && nameSourcesInManifest(bundle, run.site.records, run.session.vite),
    },
  }

  // After Vite's own plugins, once the CSS files are known.
  const main: Plugin = {
    name: 'htmledit:build',
    enforce: 'post',
    ...forClientBuild,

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
      const current = run
      await inViteTerms(session, async () => {
        const snapshot = await live.snapshot()
        const { index } = snapshot.site
        for (const { file } of [...index.data.entries, ...index.data.assets]) live.onDependency(file)
        // Vite's default input stays, unless the site has a home page of its own.
        const home = join(vite.root, 'index.html')
        if (placeholder && !index.entryForOutput('index.html') && statOf(home))
          this.emitFile({ type: 'chunk', id: idOf(home), name: 'index' })
        const isViteEntry = ({ page }: Entry) => inputs.includes(join(vite.root, page.output))
        const resolve: Resolve = (specifier, importer) => this.resolve(specifier, importer)
        current.site = new SiteBuild({ snapshot, vite, modules, resolve, hashesAssets }, built)
        live.report(await current.site.plan(this, isViteEntry))
      })
    },

    transform: (code, id) => run?.site?.entries.transform(code, id),

    outputOptions: (options) =>
      hasSourceFolder() ? withEntryNames(options, (id) => run?.site?.entries.kindOf(id)) : null,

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
        const finished = await finishedFiles(bundle, session)
        if (site) await site.emit(this, bundle, finished, [...this.getModuleIds(), ...workerModules])
        else for (const [fileName, source] of finished) this.emitFile({ type: 'asset', fileName, source })
        session.live.report([])
        const faults = session.messages.filter((message) => failsBuild(message, isStrict))
        if (faults.length > 0) throw new Failure(faults)
      })
    },

    buildEnd: (thrown) => (thrown ? end() : undefined),
    renderError: end,
    closeBundle: end,
  }
  return [early, main, last]
}

/** A bundler names a plugin's entries as chunks, and Vite's users expect `entryFileNames` for a page's script. */
function withEntryNames(options: Rollup.OutputOptions, kindOf: Entries['kindOf']): Rollup.OutputOptions {
  const { entryFileNames = '[name].js', chunkFileNames = '[name]-[hash].js' } = options
  return {
    ...options,
    chunkFileNames(chunk) {
      const kind = chunk.isEntry ? kindOf(chunk.facadeModuleId) : undefined
      const given = kind === 'script' ? entryFileNames : chunkFileNames
      const pattern = typeof given === 'string' ? given : given(chunk)
      // The script of main.css is dropped, and must not take the name of main.js first.
      return kind === 'style' ? pattern.replace(/(?:\.[cm]?js)?$/, '.style$&') : pattern
    },
  }
}

async function finishedFiles(
  bundle: Rollup.OutputBundle,
  { live, vite, messages }: Session,
): Promise<OutputFile[]> {
  const snapshot = await live.snapshot()
  const locator = new Locator(snapshot, vite)
  const { derived, facts } = snapshot.site
  const { emitted } = await snapshot.finish()
  const files = await Promise.all(
    [...emitted]
      // The user's own file of that name wins, as it does in dev.
      .filter(([fileName]) => !(fileName in bundle) && locator.locate(fileName)?.place !== 'public')
      .map(
        async ([fileName, { content }]): Promise<OutputFile> => [fileName, await derived.contentOf(content)],
      ),
  )
  if (errorsIn(messages).length === 0) derived.prune(emitted.values(), facts.hashes())
  return files
}
