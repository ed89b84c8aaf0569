import { setImmediate as nextTurn } from 'node:timers/promises'
import type { ResolvedConfig } from '../config/settings.ts'
import { type Scan, type SourcePage, scanFile } from '../indexing/scan-page.ts'
import type { ReadyHtml } from '../markup/markdown/satteri.ts'
import { formatOf } from '../markup/origin.ts'
import { signatureAt } from '../system/fingerprint.ts'
import type { Cache } from './cache.ts'
import type { DiskThread } from './threads/disk-thread.ts'
import type { ParsedAhead } from './threads/parse-ahead.ts'
import { type ReadAhead, readAhead } from './threads/read-ahead.ts'
import { type Threads, threadsFor } from './threads/render-threads.ts'

export interface ChangedPagesOptions {
  config: ResolvedConfig
  cache: Cache
  threads: Threads
  disk: DiskThread
  jobs: number | undefined
  /** Whether Markdown goes straight to HTML, with no plugin between. */
  isMarkdownPlain: boolean
}

/** Files that were read together. */
interface Batch {
  read: ReadAhead
  /** Where each Markdown file lies whose bytes are kept. */
  spans: ([number, number] | null)[]
  parsing?: Promise<unknown>
  parsed?: ParsedAhead
}

const BATCH_FILES = 64
const BATCHES_AHEAD = 8
const MOST_KEPT_BYTES = 32 * 2 ** 20

/** Scans the pages that have changed since the last build, on as many threads as pay off. */
export class ChangedPages {
  readonly #options: ChangedPagesOptions
  /** The bytes of clean UTF-8 pages, which spare all but a large site a second read. */
  readonly #kept = new Map<string, { bytes: Buffer; batch: Batch; index: number }>()
  #keptBytes = 0

  constructor(options: ChangedPagesOptions) {
    this.#options = options
  }

  async scan(sources: SourcePage[]): Promise<Scan[]> {
    const { config, cache, threads, jobs } = this.#options
    const { scans } = cache.after
    const pages = sources.filter(({ path, file }) => {
      const scan = cache.before.scans.get(path)
      if (!scan?.signature || signatureAt(file) !== scan.signature) return true
      scans.set(path, scan)
      return false
    })

    threads.grow(threadsFor(pages.length, jobs))
    if (threads.count > 1) {
      await threads.run(
        () => ({ kind: 'scan', pages }),
        pages.length,
        (index) => scanFile(pages[index] as SourcePage, config),
        (start, found) => {
          for (const [index, scan] of found.entries())
            scans.set((pages[start + index] as SourcePage).path, scan)
          return true
        },
      )
    } else await this.#scanHere(pages)
    return sources.map(({ path }) => scans.get(path) as Scan)
  }

  /** Resolves once the disk thread has parsed this page. Undefined if there is nothing to wait for. */
  pending(file: string): Promise<unknown> | undefined {
    const batch = this.#kept.get(file)?.batch
    return batch?.parsed ? undefined : batch?.parsing
  }

  /** A page's text as it was scanned, if that was kept, and its HTML if that is made. They are given once. */
  take(file: string): { text?: string; ready?: ReadyHtml | undefined } {
    const kept = this.#kept.get(file)
    if (!kept) return {}
    this.#kept.delete(file)
    const { parsed } = kept.batch
    const [start = 0, end, bodyLength = 0] = parsed?.files[kept.index] ?? []
    const html =
      parsed && end !== undefined ? Buffer.from(parsed.buffer).toString('utf8', start, end) : undefined
    return { text: kept.bytes.toString(), ready: html === undefined ? undefined : { html, bodyLength } }
  }

  /** The disk thread reads ahead, and then parses Markdown while this one makes the index. */
  async #scanHere(pages: SourcePage[]): Promise<void> {
    const { disk, isMarkdownPlain } = this.#options
    const isHelped = disk.isWorthwhile(pages.length)
    const groups = Array.from({ length: Math.ceil(pages.length / BATCH_FILES) }, (_, at) =>
      pages.slice(at * BATCH_FILES, (at + 1) * BATCH_FILES),
    )
    const pathsAt = (at: number) => groups[at]?.map(({ file }) => file) ?? []
    const reading = new Map<number, Promise<ReadAhead>>()
    // The answer only shows that the thread has started. If it cannot, writing will say so.
    if (isHelped) disk.ask({ kind: 'read', paths: [] }).catch(() => {})
    const batches: Batch[] = []
    for (const [at, group] of groups.entries()) {
      // Until that thread has started, this one reads for itself.
      if (isHelped && !disk.isReady) await nextTurn()
      for (
        let next = at + 1;
        isHelped && disk.isReady && next < Math.min(groups.length, at + BATCHES_AHEAD);
        next++
      )
        if (!reading.has(next)) reading.set(next, disk.ask({ kind: 'read', paths: pathsAt(next) }))
      batches.push(this.#scan(group, (await reading.get(at)) ?? readAhead(pathsAt(at))))
      reading.delete(at)
    }
    for (const batch of isHelped && isMarkdownPlain ? batches : []) {
      if (!batch.spans.some(Boolean)) continue
      // Should that thread fail, each page is parsed here.
      batch.parsing = disk.ask({ kind: 'parse', buffer: batch.read.buffer, spans: batch.spans }).then(
        (parsed) => Object.assign(batch, { parsed }),
        () => {},
      )
    }
  }

  #scan(pages: SourcePage[], read: ReadAhead): Batch {
    const { config, cache } = this.#options
    const batch: Batch = { read, spans: pages.map(() => null) }
    for (const [index, page] of pages.entries()) {
      const [start = 0, end = 0, signature, hash = ''] = read.files[index] ?? []
      const bytes = Buffer.from(read.buffer, start, end - start)
      const onUtf8 = () => {
        this.#keptBytes += bytes.length
        if (this.#keptBytes > MOST_KEPT_BYTES) return
        this.#kept.set(page.file, { bytes, batch, index })
        if (formatOf(page.path) === 'markdown') batch.spans[index] = [start, end]
      }
      const given = signature === undefined ? undefined : { bytes, signature, hash, onUtf8 }
      cache.after.scans.set(page.path, scanFile(page, config, given))
    }
    return batch
  }
}
