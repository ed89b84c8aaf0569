import { availableParallelism } from 'node:os'
import { Worker } from 'node:worker_threads'
import type { Clock } from '../../entities/dates.ts'
import type { SourcePage } from '../../indexing/scan-page.ts'
import { error, Failure, type Message, reasonOf } from '../../messages/message.ts'
import { interruption } from '../../modules/watchdog.ts'
import type { ProjectRequest } from '../../project/open-project.ts'
import type { RunningProject } from '../../project/running-project.ts'
import type { IndexData } from '../../site/entries.ts'
import { entryUrl } from '../../system/own-files.ts'
import type { MemoryPlace } from '../memories.ts'
import { closeQueue, createQueue, drain, type Queue } from './batches.ts'

export interface WorkerSetup {
  request: ProjectRequest
  /** A thread whose config turns out different takes no work. */
  key: string
  profile: boolean | undefined
}

export type Job =
  | { kind: 'scan'; pages: SourcePage[] }
  | {
      kind: 'render'
      index: IndexData
      clock: Clock
      entries: number[]
      scratch: string | undefined
      memories: { file: string; places: (MemoryPlace | undefined)[] } | undefined
    }

export type Order = (Job & { queue: Queue }) | { kind: 'close' } | { kind: 'abort' }

export interface Farewell {
  messages: Message[]
  facts: [key: string, value: string][]
  times: [module: string, milliseconds: number][]
}

export type Report = { start: number; results: unknown[] } | { log: string } | Farewell

// Each thread compiles the code again, on a second core if one is free. These many pages repay that.
const PAGES_WITH_A_FREE_CORE = 1500
const PAGES_WITHOUT = 5000
// A plugin makes a page several times the work.
const PAGES_WITH_PLUGINS = 1000
const MOST_THREADS = 12

function threadsFor(pages: number, jobs: number | undefined, hasPlugins: boolean): number {
  const cores = availableParallelism()
  const worthwhile = Math.max(
    Math.min(cores / 2, pages / PAGES_WITH_A_FREE_CORE),
    // On two cores and with no plugin, the disk thread makes better use of the second.
    cores > 2 || hasPlugins ? Math.min(cores, pages / (hasPlugins ? PAGES_WITH_PLUGINS : PAGES_WITHOUT)) : 1,
  )
  return Math.max(1, Math.min(jobs ?? Math.min(Math.floor(worthwhile), MOST_THREADS), pages))
}

/** Whether a value reaches another thread unchanged. A function cannot, and a class instance loses its methods. */
export function isPlain(value: unknown, depth = 0): boolean {
  if (typeof value !== 'object' || value === null)
    return typeof value !== 'function' && typeof value !== 'symbol'
  const isOrdinary = [Object.prototype, Array.prototype, Date.prototype].includes(
    Object.getPrototypeOf(value),
  )
  return isOrdinary && depth < 100 && Object.values(value).every((item) => isPlain(item, depth + 1))
}

/** The threads that help the main one. The main thread works too, and never waits for one to start. */
export class Threads {
  readonly #running: RunningProject
  readonly #workers: Worker[] = []
  /** The workers that have rendered pages, and so have modules to shut down. */
  readonly #rendering = new Set<Worker>()
  readonly #farewells: Farewell[] = []
  #onResults: ((start: number, results: unknown[], worker: Worker) => void) | undefined
  #onChange: (() => void) | undefined
  #crash: Failure | undefined
  #hasRenderJob = false

  constructor(running: RunningProject) {
    this.#running = running
  }

  /** Starts as many workers as these pages repay, if the project can be rendered by more than one thread. */
  grow(pages: number, jobs: number | undefined): void {
    const { project, pipeline, runtime } = this.#running
    if (!pipeline.isPure || !isPlain(project.request.overrides)) return
    const count = threadsFor(pages, jobs, pipeline.hasRemark || !pipeline.isBuiltIn)
    const request: ProjectRequest = {
      ...project.request,
      root: project.config.root,
      config: project.configFile ?? false,
      bundles: project.loader.bundles,
    }
    const workerData: WorkerSetup = { request, key: project.key, profile: runtime.options.profile }
    while (this.#workers.length < count - 1) {
      const worker = new Worker(entryUrl('worker'), { workerData, execArgv: [] })
      worker.on('message', (report: Report) => {
        if ('results' in report) this.#onResults?.(report.start, report.results, worker)
        else if ('log' in report) runtime.options.onLog?.(report.log)
        else this.#farewells.push(report)
        this.#onChange?.()
      })
      worker.on('error', (thrown) => this.#fail(reasonOf(thrown)))
      worker.on('exit', (code) => code !== 0 && this.#fail(`it exited with code ${code}`))
      worker.unref()
      this.#workers.push(worker)
    }
  }

  get count(): number {
    return this.#workers.length + 1
  }

  /** Does `length` items, here and in the workers. `deliver` may return false to leave the rest undone. */
  async run<Result>(
    job: () => Job | undefined,
    length: number,
    work: (index: number) => Result | Promise<Result>,
    deliver: (start: number, results: Result[]) => boolean | undefined,
  ): Promise<void> {
    const { signal } = this.#running
    const queue = createQueue(length, this.count)
    let remaining = length
    let isClosed = false
    const take = (start: number, results: Result[]) => {
      remaining -= results.length
      if ((deliver(start, results) === false || signal?.aborted) && !isClosed) {
        isClosed = true
        remaining -= length - closeQueue(queue)
      }
    }
    const order = this.#workers.length > 0 && length > 0 ? job() : undefined
    this.#onResults = (start, results, worker) => {
      if (order?.kind === 'render') this.#rendering.add(worker)
      take(start, results as Result[])
    }
    this.#hasRenderJob ||= order?.kind === 'render'
    const abort = () => this.#tell({ kind: 'abort' })
    signal?.addEventListener('abort', abort)
    try {
      if (order) this.#tell({ ...order, queue })
      await drain(queue, work, take)
      await this.#until(() => remaining === 0)
    } finally {
      closeQueue(queue)
      signal?.removeEventListener('abort', abort)
    }
    if (signal?.aborted) throw interruption()
  }

  /** Lets the workers' modules exit, and gives what they have to tell. */
  async close(): Promise<Farewell[]> {
    const hasHooks = this.#running.runtime.instances.some(
      ({ isPure, module, isBuiltIn }) => isPure && !isBuiltIn && (module.init || module.exit),
    )
    // One that is still starting, and has nothing to shut down, is not worth the wait.
    const awaited = this.#workers.filter(
      (worker) => this.#rendering.has(worker) || (hasHooks && this.#hasRenderJob),
    )
    for (const worker of awaited) worker.postMessage({ kind: 'close' } satisfies Order)
    try {
      if (!this.#crash) await this.#until(() => this.#farewells.length === awaited.length)
    } finally {
      for (const worker of this.#workers.splice(0)) void worker.removeAllListeners('exit').terminate()
      this.#rendering.clear()
    }
    return this.#farewells.splice(0)
  }

  #tell(order: Order): void {
    for (const worker of this.#workers) worker.postMessage(order)
  }

  #fail(reason: string): void {
    this.#crash ??= new Failure(
      error('module-error', `A rendering thread stopped: ${reason}.`, 'Build with --jobs 1 to see where.'),
    )
    this.#onChange?.()
  }

  /** Workers hold the process open only while they are waited for, so a hung hook here can still be noticed. */
  async #until(isDone: () => boolean): Promise<void> {
    for (const worker of this.#workers) worker.ref()
    while (!isDone() && !this.#crash)
      await new Promise<void>((resolve) => {
        this.#onChange = resolve
      })
    for (const worker of this.#workers) worker.unref()
    if (this.#crash) throw this.#crash
  }
}
