import type { ResolvedConfig } from '../config/settings.ts'
import { formatOf } from '../markup/origin.ts'
import type { RenderOptions } from '../render/render-page.ts'
import type { Entry } from '../site/entries.ts'
import { isCleanUtf8 } from '../source/encoding/decode.ts'
import { decodeSource } from '../source/read-source.ts'
import type { DiskThread } from './threads/disk-thread.ts'
import type { ParsedAhead } from './threads/parse-ahead.ts'
import type { ReadAhead } from './threads/read-ahead.ts'

/** Files that are read together. */
interface Batch {
  read?: ReadAhead | undefined
  parsed?: ParsedAhead
  /** Until the disk thread has done its part. */
  pending?: Promise<unknown> | undefined
}

export const BATCH_FILES = 64
const BATCHES_AHEAD = 4
const MOST_KEPT_BYTES = 16 * 2 ** 20

/** The pages that have been read before they are rendered, and their Markdown as the disk thread has parsed it. */
export class ReadPages {
  readonly #config: ResolvedConfig
  readonly #disk: DiskThread
  readonly #parses: boolean
  readonly #places = new Map<string, { batch: Batch; index: number }>()
  readonly #unparsed: [Batch, string[]][] = []
  #keptBytes = 0
  /** A page has had to wait for the disk thread, which is therefore spared the next parse. */
  #isBehind = false

  /** `parses` says that Markdown goes straight to HTML, with no plugin between. */
  constructor(config: ResolvedConfig, disk: DiskThread, parses: boolean) {
    this.#config = config
    this.#disk = disk
    this.#parses = parses
  }

  /** Holds on to files that were read for the index, which spares all but a large site a second read. */
  keep(files: string[], read: ReadAhead): void {
    this.#keptBytes += read.buffer.byteLength
    if (this.#keptBytes <= MOST_KEPT_BYTES) this.#unparsed.push([this.#add(files, { read }), files])
  }

  parseKept(): void {
    for (const [batch, files] of this.#unparsed.splice(0)) this.#await(batch, this.#parse(batch, files))
  }

  /** Has the disk thread read and parse the pages that will soon come after this one. */
  lookAhead(entries: readonly Entry[], index: number): void {
    if (index % BATCH_FILES !== 0) return
    const end = Math.min(entries.length, index + BATCHES_AHEAD * BATCH_FILES)
    for (let start = index; start < end; start += BATCH_FILES) {
      const wanted = entries
        .slice(start, start + BATCH_FILES)
        .filter(({ file, value, item }) => value === undefined && !item && !this.#places.has(file))
      const files = wanted.map(({ file }) => file)
      if (files.length === 0) continue
      const batch = this.#add(files, {})
      const reading = this.#disk.ask({ kind: 'read', paths: files })
      this.#await(
        batch,
        reading.then((read) => this.#parse(Object.assign(batch, { read }), files)),
      )
    }
  }

  /** What a page should wait for. It does not wait for a thread that has only now been started. */
  pending({ file }: Entry): Promise<unknown> | undefined {
    const pending =
      this.#disk.isReady || this.#disk.isEarly ? this.#places.get(file)?.batch.pending : undefined
    this.#isBehind ||= pending !== undefined
    return pending
  }

  /** A page's text, if it is clean UTF-8 and is what the index saw, and its HTML if that is made. They are given once. */
  take({ file, hash, page, isTidy }: Entry): Pick<RenderOptions, 'text' | 'ahead'> {
    const { batch: { read, parsed } = {}, index = 0 } = this.#places.get(file) ?? {}
    this.#places.delete(file)
    const [start = 0, end = 0, , found] = read?.files[index] ?? []
    if (!read || found !== hash) return {}
    const bytes = Buffer.from(read.buffer, start, end - start)
    if (!isTidy) {
      const decoded = decodeSource(bytes, file, this.#config, page.source)
      return isCleanUtf8(decoded) ? { text: decoded.text } : {}
    }
    const made = parsed?.files[index]
    const ready = made
      ? { html: Buffer.from(parsed.buffer).toString('utf8', made[0], made[1]), bodyLength: made[2] }
      : undefined
    return { text: bytes.toString(), ahead: { ready } }
  }

  #add(files: string[], batch: Batch): Batch {
    for (const [index, file] of files.entries()) this.#places.set(file, { batch, index })
    return batch
  }

  /** Should that thread fail, each page is read and parsed here. */
  #await(batch: Batch, work: Promise<unknown>): void {
    const done = () => {
      batch.pending = undefined
    }
    batch.pending = work.then(done, done)
  }

  async #parse(batch: Batch, files: string[]): Promise<void> {
    const { buffer, files: places } = batch.read as ReadAhead
    const isWanted = (file: string) => this.#places.has(file) && formatOf(file) === 'markdown'
    const spans = places.map((place, at): [number, number] | null =>
      place && isWanted(files[at] as string) ? [place[0], place[1]] : null,
    )
    const isSpared = this.#isBehind
    this.#isBehind = false
    if (isSpared || !this.#parses || !spans.some(Boolean)) return
    // The bytes are lent to the thread, which spares a copy.
    batch.read = undefined
    batch.parsed = await this.#disk.ask({ kind: 'parse', buffer, spans })
    batch.read = { buffer: batch.parsed.sources, files: places }
  }
}
