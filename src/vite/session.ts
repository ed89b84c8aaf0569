import { dirname, resolve } from 'node:path'
import type { ResolvedConfig as ViteConfig } from 'vite'
import { loadConfig } from '../config/load.ts'
import type { ResolvedConfig } from '../config/settings.ts'
import { error, Failure, type Message, messagesOf } from '../messages/message.ts'
import { checkOutputFolder } from '../output/output-folder.ts'
import { LiveSite } from '../preview/live-site.ts'
import { describe, viteErrorOf } from '../preview/overlay.ts'
import { openProject } from '../project/open-project.ts'
import { statOf } from '../system/fingerprint.ts'
import { isWithin, pathFrom, realPath } from '../system/paths.ts'
import { HtmlEntries } from './html-entries.ts'
import { type Options, overridesIn } from './options.ts'

/** What must be known of htmledit's config before Vite's is resolved. A change in it restarts the server. */
export interface Setup {
  hasSourceFolder: boolean
  source: string
  base: string
  /** False when the config has an error, and the rest is a guess. */
  isSound: boolean
  config?: ResolvedConfig
}

/** One dev server or one build. */
export interface Session {
  vite: ViteConfig
  setup: Setup
  live: LiveSite
  entries: HtmlEntries
  /** Everything that a build has reported. */
  messages: Message[]
}

export async function readSetup(root: string, options: Options): Promise<Setup> {
  const { config: file } = options
  const overrides = overridesIn(options)
  const isFolder = (path: string) => statOf(path)?.isDirectory() === true
  try {
    const { config, given } = await loadConfig({ root, config: file, overrides })
    const { source, base } = config
    // A source folder that is named but missing is a mistake to report, not the sign of an app.
    return {
      hasSourceFolder: given.source !== undefined || isFolder(source),
      source,
      base,
      isSound: true,
      config,
    }
  } catch (thrown) {
    // It is met again, and reported, when the project is opened.
    if (!(thrown instanceof Failure)) throw thrown
    const source = resolve(file ? dirname(resolve(root, file)) : root, options.source ?? 'site')
    return { hasSourceFolder: isFolder(source), source, base: '/', isSound: false }
  }
}

/** Vite empties its output folder, so that must be refused before the build starts. */
export function checkOutDir({ root, build }: ViteConfig, { config, hasSourceFolder }: Setup): void {
  if (!config || !hasSourceFolder || !build.write) return
  const out = realPath(resolve(root, build.outDir))
  try {
    checkOutputFolder({ ...config, out })
    const isUsual =
      isWithin(config.source, config.root) && ['dist', '_site'].includes(pathFrom(config.root, out))
    if (isWithin(config.source, out) && !isUsual) {
      const message = `The output folder ${pathFrom(config.root, out)} lies inside the source folder.`
      throw new Failure(
        error('unsafe-output', message, 'Set `build.outDir` to a folder of its own, such as dist.'),
      )
    }
  } catch (thrown) {
    throw viteErrorOf(messagesOf(thrown), config.root)
  }
}

export function startSession(vite: ViteConfig, setup: Setup, options: Options): Session {
  const { config, drafts } = options
  const given = overridesIn(options)
  const { root, logger, command } = vite
  const { hasSourceFolder } = setup
  // In an app the base is Vite's affair alone, as it was without this plugin.
  const shape = hasSourceFolder ? { base: vite.base } : ({ base: '/', source: root, urls: 'file' } as const)
  const request = {
    root,
    config,
    drafts: !hasSourceFolder || (drafts ?? command === 'serve'),
    overrides: { ...given, ...shape, out: resolve(root, vite.build.outDir) },
    alwaysScanPlugins: given.plugins !== undefined,
  }
  const messages: Message[] = []
  const entries = new HtmlEntries(vite, hasSourceFolder)
  const live = new LiveSite({
    open: () => openProject(request),
    index: hasSourceFolder ? undefined : (running) => entries.index(running),
    exitsOnInterrupt: true,
    compiles: true,
    isFollowingEdits: command === 'serve',
    onLog: (line) => logger.info(`[htmledit] ${line}`),
    onMessages(fresh) {
      for (const message of fresh) {
        if (command === 'build') messages.push(message)
        if (message.severity === 'note') logger.info(`[htmledit] note: ${describe(message)}`)
        else if (message.severity === 'warning') logger.warn(`[htmledit] ${describe(message)}`)
        // A build's errors are thrown, and then Vite prints them.
        else if (command === 'serve') logger.error(`[htmledit] ${describe(message)}`)
      }
    },
  })
  return { vite, setup, live, entries, messages }
}

/** Turns a `Failure` into an error that Vite shows with its file and line. */
export async function inViteTerms<T>({ live, vite }: Session, work: () => Promise<T>): Promise<T> {
  try {
    return await work()
  } catch (thrown) {
    throw thrown instanceof Failure
      ? viteErrorOf(thrown.messages, live.project?.config.root ?? vite.root)
      : thrown
  }
}
