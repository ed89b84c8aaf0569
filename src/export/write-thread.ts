import { once } from 'node:events'
import { availableParallelism } from 'node:os'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { Worker } from 'node:worker_threads'
import type { WriteResult, Writer } from './writer.ts'

export type WriteRequest = Parameters<Writer['write']>

const FEWEST_PAGES = 400
const MOST_PENDING_BYTES = 16 * 2 ** 20

export function isWorthWriteThread(pages: number, jobs: number | undefined): boolean {
  return pages >= FEWEST_PAGES && jobs !== 1 && availableParallelism() > 1
}

/**
 * Writes files while the main thread renders the next ones. A quarter of a build is spent in the file system,
 * and unlike a rendering thread this one has no code to warm up.
 */
export class WriteThread {
  readonly #worker: Worker
  /** Oldest first, as the thread answers in order. */
  readonly #pending: { bytes: number; onWritten: (result: WriteResult) => void }[] = []
  #unsent: WriteRequest[] = []
  #pendingBytes = 0
  #crash: unknown

  constructor(out: string, scratch: string) {
    this.#worker = new Worker(new URL('./write-worker.js', import.meta.url), {
      workerData: [out, scratch],
      execArgv: [],
    })
    this.#worker.on('error', (thrown) => {
      this.#crash = thrown
    })
    this.#worker.on('message', (results: WriteResult[]) => {
      for (const [index, { bytes, onWritten }] of this.#pending.splice(0, results.length).entries()) {
        this.#pendingBytes -= bytes
        onWritten(results[index] as WriteResult)
      }
    })
    // It must not hold the process open, or a hook that never settles would go unnoticed.
    this.#worker.unref()
  }

  write(request: WriteRequest, onWritten: (result: WriteResult) => void): void {
    this.#unsent.push(request)
    this.#pending.push({ bytes: request[1].length, onWritten })
    this.#pendingBytes += request[1].length
  }

  /** Sends what has been queued, and waits if the disk has fallen far behind. */
  async catchUp(): Promise<void> {
    await this.#sendAndWait(() => this.#pendingBytes <= MOST_PENDING_BYTES)
    await nextTurn()
  }

  async close(): Promise<void> {
    await this.#sendAndWait(() => this.#pending.length === 0).finally(() => void this.#worker.terminate())
  }

  async #sendAndWait(isDone: () => boolean): Promise<void> {
    if (this.#unsent.length > 0) this.#worker.postMessage(this.#unsent)
    this.#unsent = []
    this.#worker.ref()
    while (!isDone() && !this.#crash) await once(this.#worker, 'message')
    this.#worker.unref()
    if (this.#crash) throw this.#crash
  }
}
