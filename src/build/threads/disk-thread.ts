import { availableParallelism } from 'node:os'
import type { Worker } from 'node:worker_threads'
import type { WriteResult } from '../../output/writer.ts'
import { hasStartedEarly, startDiskWorker } from './early-start.ts'
import type { ParsedAhead } from './parse-ahead.ts'
import type { ReadAhead } from './read-ahead.ts'

export type WriteRequest = [path: string, start: number, end: number, owner: string]

export type DiskOrder =
  | { kind: 'read'; paths: string[] }
  | { kind: 'parse'; buffer: ArrayBuffer; spans: ([start: number, end: number] | null)[] }
  | { kind: 'write'; out: string; scratch: string; buffer: ArrayBufferLike; requests: WriteRequest[] }

interface Answers {
  read: ReadAhead
  parse: ParsedAhead
  write: WriteResult[]
}

const FEWEST_FILES = 400
const FEWEST_ONCE_STARTED = 24

/**
 * Does file work while the main thread computes. A third of a build is spent in the file system, and unlike
 * a rendering thread this one has no code to warm up, and nor has the native Markdown parser that it runs.
 */
export class DiskThread {
  /** Whether it has answered yet. */
  isReady = false
  readonly isEarly: boolean = hasStartedEarly()
  readonly #isAllowed: boolean
  /** Oldest first, as the thread answers in order. */
  readonly #waiting: { resolve(answer: never): void; reject(thrown: unknown): void }[] = []
  #worker: Worker | undefined
  #last: Promise<unknown> | undefined

  constructor(jobs: number | undefined) {
    this.#isAllowed = jobs !== 1 && availableParallelism() > 1
  }

  isWorthwhile(files: number): boolean {
    return this.#isAllowed && files >= (this.isEarly ? FEWEST_ONCE_STARTED : FEWEST_FILES)
  }

  ask<Order extends DiskOrder>(order: Order): Promise<Answers[Order['kind']]> {
    this.#worker ??= this.#start()
    const worker = this.#worker
    worker.ref()
    worker.postMessage(order, order.kind === 'parse' ? [order.buffer] : [])
    const answer = new Promise<Answers[Order['kind']]>((resolve, reject) =>
      this.#waiting.push({ resolve, reject }),
    )
    this.#last = answer.catch(() => {})
    return answer
  }

  /** Waits for the last order, so that nothing is written after the build has let go of its folder. */
  async close(): Promise<void> {
    await this.#last
    void this.#worker?.terminate()
  }

  #start(): Worker {
    const worker = startDiskWorker()
    worker.on('message', (answer: unknown) => {
      this.isReady = true
      this.#waiting.shift()?.resolve(answer as never)
      // Idle, it must not hold the process open, or a hook that never settles would go unnoticed.
      if (this.#waiting.length === 0) worker.unref()
    })
    worker.on('error', (thrown) => {
      this.#worker = undefined
      for (const { reject } of this.#waiting.splice(0)) reject(thrown)
    })
    return worker
  }
}
