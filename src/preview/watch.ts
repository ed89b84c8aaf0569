import { basename, dirname, join, resolve, sep } from 'node:path'
import type { ViteDevServer } from 'vite'
import { CONFIG_NAMES } from '../config/load.ts'
import { formatOf } from '../markup/origin.ts'
import { DATA_ENDING } from '../source/data/read-data.ts'
import { isReachable } from '../source/discover.ts'
import { hashOfFile, signatureAt, statOf } from '../system/fingerprint.ts'
import { isWithin, STATE_FOLDER } from '../system/paths.ts'
import type { LiveSite } from './live-site.ts'

// Vite's own reload for an .html file names a path, and must not be the last word to a browser still connecting.
const RELOAD_AFTER_MS = 5
// The watcher drops a change that comes within 50 ms of the one before.
const LOOK_AGAIN_MS = 70

/** Keeps a live site, and the browsers that show it, up with the disk. Other plugins still get every event. */
export class SiteWatcher {
  /** Is told when the browser is about to reload for a file that was added. */
  onNewFile: () => void = () => {}
  readonly #server: ViteDevServer
  readonly #live: LiveSite
  readonly #hasSourceFolder: boolean
  readonly #ownWrites = new Map<string, string>()
  #reload: NodeJS.Timeout | undefined

  constructor(server: ViteDevServer, live: LiveSite, hasSourceFolder: boolean) {
    this.#server = server
    this.#live = live
    this.#hasSourceFolder = hasSourceFolder
    const { watcher, config } = server
    live.onDependency = (path) => {
      // `serve` may have passed the data folder by, until a page came to use it.
      const isUnwatched = !isWithin(config.root, path) || path === live.project?.config.data
      if (isUnwatched && statOf(path)) watcher.add(path)
    }
    watcher.on('add', (file) => this.#notice(resolve(file), false))
    watcher.on('unlink', (file) => this.#notice(resolve(file), false))
    watcher.on('change', (file) => this.#notice(resolve(file), true))
  }

  /** Takes in a file that the server has just written, with no reload to interrupt whoever asked for that. */
  acceptOwnWrite(file: string): void {
    this.#ownWrites.set(file, hashOfFile(file))
    this.#live.invalidate()
  }

  #notice(file: string, isEdit: boolean): void {
    const effect = this.#effectOf(file, isEdit)
    if (effect === 'none') return
    if (effect === 'reopen') this.#live.reopen()
    else this.#live.invalidate()
    if (effect === 'reindex') return
    this.#live.noteEdit()
    if (!isEdit) this.onNewFile()

    const stamp = signatureAt(file)
    setTimeout(() => signatureAt(file) === stamp || this.#notice(file, isEdit), LOOK_AGAIN_MS).unref()
    if (this.#ownWrites.has(file) && this.#ownWrites.get(file) === hashOfFile(file)) return
    this.#ownWrites.delete(file)
    clearTimeout(this.#reload)
    this.#reload = setTimeout(() => {
      this.#server.environments.client.hot.send({ type: 'full-reload' })
      // The index is made while the browser gets ready to ask.
      void this.#live.snapshot()
    }, RELOAD_AFTER_MS).unref()
  }

  #effectOf(file: string, isEdit: boolean): 'reopen' | 'reload' | 'reindex' | 'none' {
    const live = this.#live
    if (file.includes(`${sep}${STATE_FOLDER}${sep}`)) return 'none'
    if (!live.project) return 'reopen'
    const { config, configFile, messages } = live.project
    if (isWithin(config.out, file)) return 'none'
    const isConfig = dirname(file) === config.root && CONFIG_NAMES.includes(basename(file))
    const scansPlugins = Boolean(configFile) || live.project.request.alwaysScanPlugins !== false
    if (isConfig || live.isCode(file)) return 'reopen'
    if (live.reads.has(file)) return 'reload'
    const isData = live.reads.has(config.data) && isWithin(config.data, file) && DATA_ENDING.test(file)
    if (isData && !isEdit) return 'reload'
    // An editor's swap files and backups.
    if (!isReachable(file, config) || file.endsWith('~')) return 'none'
    if (scansPlugins && isWithin(config.plugins, file)) return 'reopen'
    const { templates = config.templates, files = config.templates } = config.themeParts ?? {}
    if ([config.templates, templates, files].some((folder) => isWithin(folder, file))) return 'reload'

    const isSource = this.#hasSourceFolder && isWithin(config.source, file)
    if (isSource && formatOf(file)) return 'reload'
    const { moduleGraph } = this.#server.environments.client
    if (isEdit && moduleGraph.getModulesByFile(file.replaceAll(sep, '/'))?.size) return 'none'
    // The files that a module imports are not known when it failed to load.
    if (messages.some((message) => message.file && join(config.root, message.file) === file)) return 'reopen'
    // A `generate` hook may read any file of the project.
    return isSource ? 'reload' : 'reindex'
  }
}
