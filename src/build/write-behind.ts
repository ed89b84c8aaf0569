import type { WriteResult } from '../output/writer.ts'
import type { DiskThread, WriteRequest } from './threads/disk-thread.ts'

// Rendering waits when the disk thread is this far behind.
const MOST_PENDING_BYTES = 16 * 2 ** 20
const BATCH_FILES = 32

/** Hands files to the disk thread in batches, so that they are written while the next ones are rendered. */
export class WriteBehind {
  readonly #disk: DiskThread
  readonly #folders: { out: string; scratch: string }
  #batch: { request: WriteRequest; onWritten(result: WriteResult): void }[] = []
  #batchBytes = 0
  #pendingBytes = 0
  #writing: Promise<void> = Promise.resolve()

  constructor(disk: DiskThread, out: string, scratch: string) {
    this.#disk = disk
    this.#folders = { out, scratch }
  }

  /** Await what it returns before adding more. */
  add(request: WriteRequest, onWritten: (result: WriteResult) => void): Promise<void> | undefined {
    this.#batchBytes += request[1].length
    if (this.#batch.push({ request, onWritten }) < BATCH_FILES && this.#batchBytes < MOST_PENDING_BYTES)
      return undefined
    this.#send()
    return this.#pendingBytes > MOST_PENDING_BYTES ? this.#writing : undefined
  }

  /** Resolves once every file is written. */
  flush(): Promise<void> {
    this.#send()
    return this.#writing
  }

  #send(): void {
    const bytes = this.#batchBytes
    const callbacks = this.#batch.map(({ onWritten }) => onWritten)
    const requests = this.#batch.map(({ request }) => request)
    this.#batch = []
    this.#batchBytes = 0
    this.#pendingBytes += bytes
    this.#writing = this.#disk.ask({ kind: 'write', ...this.#folders, requests }).then((results) => {
      this.#pendingBytes -= bytes
      for (const [index, result] of results.entries()) callbacks[index]?.(result)
    })
  }
}
