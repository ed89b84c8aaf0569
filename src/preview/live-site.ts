import { type Indexed, indexSite } from '../indexing/index-site.ts'
import { type Scan, type SourcePage, scanFile } from '../indexing/scan-page.ts'
import { Failure, type Message } from '../messages/message.ts'
import { keyOf } from '../messages/message-list.ts'
import type { Project } from '../project/open-project.ts'
import type { RunningProject } from '../project/running-project.ts'
import { silencerOf } from '../project/silence.ts'
import { signatureAt } from '../system/fingerprint.ts'
import { breathe } from './breathe.ts'
import { isInterruption, Run } from './module-run.ts'
import { Snapshot, type SnapshotListener } from './snapshot.ts'
import { Stamps } from './stamps.ts'

export interface LiveSiteOptions {
  /** Loads the config and the modules afresh. */
  open(): Promise<Project>
  /** Default: every page of the source folder. */
  index?: ((running: RunningProject) => Promise<Indexed>) | undefined
  /** Takes each message when it first appears. */
  onMessages(messages: Message[], root: string | undefined): void
  onLog(line: string): void
  /** Run the exit hooks on Ctrl-C, for a host that would just let the process die. */
  exitsOnInterrupt?: boolean
  /** Whether the host compiles the pages' scripts and stylesheets. */
  compiles?: boolean
  /** Whether a file that goes missing is an edit, as it is in a server, and not a fault. */
  isFollowingEdits: boolean
}

/** A site whose files keep changing. Nothing is worked out until it is asked for, and no error is final. */
export class LiveSite implements SnapshotListener {
  /** The last project that opened. */
  project: Project | undefined
  /** Every file that a page has read or looked for. */
  readonly reads: Set<string> = new Set()
  /** Is told of each file or folder on which the site has come to depend. */
  onDependency: (path: string) => void = () => {}
  edits = 0
  readonly #options: LiveSiteOptions
  readonly #reported = { note: new Set<string>(), warning: new Set<string>(), error: new Set<string>() }
  #isClosed = false
  #hasFailedToOpen = false
  #opening: Promise<Run> | undefined
  #run: Run | undefined
  #stopping: Promise<unknown> = Promise.resolve()
  #snapshot: Promise<Snapshot> | undefined
  #scans = new Map<string, Scan>()
  #codeStamps = new Stamps()
  #readStamps = new Stamps()

  constructor(options: LiveSiteOptions) {
    this.#options = options
  }

  get compiles(): boolean {
    return this.#options.compiles === true
  }

  /** Rejects with a `Failure` while the config or a module is at fault. */
  run(): Promise<Run> {
    if (!this.#opening) {
      const opening: Promise<Run> = this.#open(this.#stopping, () => this.#opening === opening)
      this.#opening = opening
    }
    return this.#opening
  }

  snapshot(): Promise<Snapshot> {
    const { index = (running) => indexSite(running, (pages) => this.#scan(pages, running)) } = this.#options
    if (!this.#snapshot) {
      const { edits } = this
      this.#snapshot = this.run().then(
        async (run) => new Snapshot(await run.do(() => index(run.running)), run, this, edits),
      )
      this.#snapshot.catch((thrown) => thrown instanceof Failure && this.report(thrown.messages))
    }
    return this.#snapshot
  }

  /** Whether the config and the modules must be loaded again when this file changes. */
  isCode(file: string): boolean {
    if (this.#hasFailedToOpen || !this.project) return true
    const instances = this.#run?.running.runtime.instances ?? []
    return this.project.loader.files.includes(file) || instances.some(({ resolved }) => resolved.has(file))
  }

  /** Looks at the files in use, so that reloading by hand never shows an old page. */
  catchUp(): void {
    if (this.#hasFailedToOpen || this.#codeStamps.haveChanged()) this.reopen()
    else if (this.#readStamps.haveChanged()) this.invalidate()
  }

  invalidate(): void {
    this.#snapshot = undefined
    this.#readStamps = new Stamps()
  }

  /** Lets the modules exit. The next request loads them, and the config, again. */
  reopen(): void {
    const stopped = this.#stop()
    this.#stopping = Promise.allSettled([this.#stopping, this.#opening, stopped])
    this.#opening = undefined
    this.#codeStamps = new Stamps()
    this.invalidate()
  }

  async close(): Promise<void> {
    this.#isClosed = true
    this.reopen()
    await this.#stopping
  }

  /** Gives up work on older snapshots, and lets errors that the edit has not fixed be reported again. */
  noteEdit(): void {
    this.edits++
    this.#reported.error.clear()
  }

  /** Takes in a deletion that the watcher has yet to tell of. */
  noteDeletion(): void {
    if (!this.#options.isFollowingEdits) return
    this.invalidate()
    this.noteEdit()
  }

  /** `page` is the source of the page that met them. */
  report(messages: readonly Message[], page?: string): void {
    const isSilenced = this.project && silencerOf(this.project.config)
    const fresh = [...messages, ...(this.#run?.running.runtime.messages.splice(0) ?? [])].filter(
      (message) => {
        const reported = this.#reported[message.severity]
        const key = keyOf(message)
        return (
          !isInterruption(message) && !isSilenced?.(message, page) && !reported.has(key) && reported.add(key)
        )
      },
    )
    if (fresh.length > 0) this.#options.onMessages(fresh, this.project?.config.root)
  }

  noteRead(file: string): void {
    this.#readStamps.add(file)
    if (this.reads.has(file)) return
    this.reads.add(file)
    this.onDependency(file)
  }

  async #open(predecessorGone: Promise<unknown>, isWanted: () => boolean): Promise<Run> {
    const { open, onLog, exitsOnInterrupt } = this.#options
    this.#hasFailedToOpen = false
    await predecessorGone
    if (this.#isClosed) throw new Error('The server has closed.')
    try {
      const project = await open()
      const run = new Run(project, onLog)
      if (isWanted()) this.#adopt(run)
      else await run.stop()
      if (this.#run && exitsOnInterrupt && project.ordered.some(({ module }) => module.exit))
        process.once('SIGINT', this.#interrupt)
      await run.do(() => run.running.runtime.boot())
      return run
    } catch (thrown) {
      if (isWanted()) {
        this.#hasFailedToOpen = true
        await this.#stop()
      }
      throw thrown
    }
  }

  #adopt(run: Run): void {
    const { config, loader } = run.running.project
    this.#run = run
    this.project = run.running.project
    // A new config may decode the same bytes differently.
    this.#scans = new Map()
    for (const file of loader.files) this.#codeStamps.add(file)
    for (const path of [config.source, config.templates, config.plugins, ...loader.files])
      this.onDependency(path)
  }

  async #stop(): Promise<void> {
    const run = this.#run
    this.#run = undefined
    process.off('SIGINT', this.#interrupt)
    if (run) this.report(await run.stop())
  }

  readonly #interrupt = async (): Promise<void> => {
    await this.close()
    if (process.listenerCount('SIGINT') === 0) process.kill(process.pid, 'SIGINT')
  }

  async #scan(pages: SourcePage[], { project }: RunningProject): Promise<Scan[]> {
    const known = this.#scans
    const scans = new Map<string, Scan>()
    for (const page of pages) {
      let scan = known.get(page.file)
      if (!scan?.signature || scan.signature !== signatureAt(page.file)) {
        await breathe()
        scan = scanFile(page, project.config)
      }
      scans.set(page.file, scan)
    }
    if (this.#scans === known) this.#scans = scans
    return [...scans.values()]
  }
}
