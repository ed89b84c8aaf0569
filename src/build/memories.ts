import { appendFileSync, closeSync, mkdirSync, openSync, readSync, rmSync } from 'node:fs'
import { dirname } from 'node:path'
import { hashOf, statOf } from '../system/fingerprint.ts'
import { ifDiskAllows, replaceState, statePath } from '../system/state.ts'

/** Where a page's memory lies in the file. The hash shows whether it is still there. */
export type MemoryPlace = [offset: number, length: number, hash: string]

const FORMAT = 1
const BUFFER_BYTES = 2 ** 20

/** Undefined if it is gone or damaged, and must be worked out again. */
export function readMemory(file: string, place: MemoryPlace | undefined): string | undefined {
  if (!place) return undefined
  const [offset, length, hash] = place
  const bytes = Buffer.allocUnsafe(length)
  ifDiskAllows(() => {
    const descriptor = openSync(file, 'r')
    try {
      readSync(descriptor, bytes, 0, length, offset)
    } finally {
      closeSync(descriptor)
    }
  })
  return hashOf(bytes) === hash ? bytes.toString() : undefined
}

/** What pages remember, in one file beside the cache. A build reads only that of the pages which it renders. */
export class Memories {
  readonly file: string
  readonly #root: string
  readonly #name: string
  #size: number
  #pending: Buffer[] = []
  #written: number

  constructor(root: string, id: string, isKnown: boolean) {
    this.#root = root
    this.#name = `memory-${FORMAT}-${id}`
    this.file = statePath(root, this.#name)
    if (!isKnown) ifDiskAllows(() => rmSync(this.file, { force: true }))
    this.#size = statOf(this.file)?.size ?? 0
    this.#written = this.#size
  }

  put(text: string): MemoryPlace {
    const bytes = Buffer.from(text)
    const place: MemoryPlace = [this.#size, bytes.length, hashOf(bytes)]
    this.#pending.push(bytes)
    this.#size += bytes.length
    if (this.#size - this.#written > BUFFER_BYTES) this.#flush()
    return place
  }

  /** Once most of the file is dead weight, it is written anew, and the records are replaced. */
  save(records: Map<string, { memory?: MemoryPlace | undefined }>): void {
    this.#flush()
    let live = 0
    for (const { memory } of records.values()) live += memory?.[1] ?? 0
    if (this.#size <= 2 * live + BUFFER_BYTES) return
    replaceState(this.#root, this.#name, (file) => {
      let offset = 0
      appendFileSync(file, '')
      for (const [path, record] of records) {
        if (!record.memory) continue
        const text = readMemory(this.file, record.memory)
        const [, length, hash] = record.memory
        records.set(path, { ...record, memory: text === undefined ? undefined : [offset, length, hash] })
        if (text === undefined) continue
        appendFileSync(file, text)
        offset += length
      }
    })
  }

  #flush(): void {
    if (this.#pending.length === 0) return
    const bytes = Buffer.concat(this.#pending.splice(0))
    this.#written = this.#size
    ifDiskAllows(() => {
      mkdirSync(dirname(this.file), { recursive: true })
      appendFileSync(this.file, bytes)
    })
  }
}
