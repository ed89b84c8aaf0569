import type { WriteResult } from '../output/writer.ts'
import type { DiskThread, WriteRequest } from './threads/disk-thread.ts'

// Rendering waits when the disk thread is this far behind.
const MOST_PENDING_BYTES = 8 * 2 ** 20
const BATCH_BYTES = 2 ** 20
const BATCH_FILES = 32
const MOST_BYTES_PER_UNIT = 3

/** Hands files to the disk thread in batches, so that they are written while the next ones are rendered. */
export class WriteBehind {
  readonly #disk: DiskThread
  readonly #folders: { out: string; scratch: string }
  /** Both threads see these, so a page is copied once, as it is encoded. */
  readonly #free: Buffer[] = []
  #bytes: Buffer | undefined
  #used = 0
  #batch: { request: WriteRequest; onWritten(result: WriteResult): void }[] = []
  #pendingBytes = 0
  #writing: Promise<void> = Promise.resolve()

  constructor(disk: DiskThread, out: string, scratch: string) {
    this.#disk = disk
    this.#folders = { out, scratch }
  }

  /** Await what it returns before adding more. */
  add(
    [path, content, owner]: [string, string | Uint8Array, string],
    onWritten: (result: WriteResult) => void,
  ): Promise<void> | undefined {
    const isText = typeof content === 'string'
    const most = content.length * (isText ? MOST_BYTES_PER_UNIT : 1)
    if (this.#bytes && this.#used + most > this.#bytes.length) this.#send()
    this.#bytes ??=
      (most <= BATCH_BYTES && this.#free.pop()) ||
      Buffer.from(new SharedArrayBuffer(Math.max(most, BATCH_BYTES)))
    const start = this.#used
    if (!isText) this.#bytes.set(content, start)
    this.#used += isText ? this.#bytes.write(content, start) : content.length
    if (this.#batch.push({ request: [path, start, this.#used, owner], onWritten }) >= BATCH_FILES)
      this.#send()
    return this.#pendingBytes > MOST_PENDING_BYTES ? this.#writing : undefined
  }

  /** Resolves once every file is written. */
  flush(): Promise<void> {
    this.#send()
    return this.#writing
  }

  #send(): void {
    const [bytes, used, batch] = [this.#bytes, this.#used, this.#batch]
    if (!bytes) return
    this.#bytes = undefined
    this.#used = 0
    this.#batch = []
    this.#pendingBytes += used
    const requests = batch.map(({ request }) => request)
    const order = { kind: 'write', ...this.#folders, buffer: bytes.buffer, requests } as const
    this.#writing = this.#disk.ask(order).then((results) => {
      this.#pendingBytes -= used
      if (bytes.length === BATCH_BYTES) this.#free.push(bytes)
      for (const [index, result] of results.entries()) batch[index]?.onWritten(result)
    })
  }
}
