import type { ResolvedConfig } from '../config/settings.ts'
import { type Scan, type SourcePage, scanFile } from '../indexing/scan-page.ts'
import { signatureAt } from '../system/fingerprint.ts'
import type { Cache } from './cache.ts'
import type { DiskThread } from './threads/disk-thread.ts'
import { type ReadAhead, readAhead } from './threads/read-ahead.ts'
import { type Threads, threadsFor } from './threads/render-threads.ts'

export interface ChangedPagesOptions {
  config: ResolvedConfig
  cache: Cache
  threads: Threads
  disk: DiskThread
  jobs: number | undefined
}

// The main thread also parses what both have read, so it takes the smaller part.
const MAIN_SHARE = 0.45

/** Scans the pages that have changed since the last build, on as many threads as pay off. */
export class ChangedPages {
  readonly #options: ChangedPagesOptions
  /** The bytes of clean UTF-8 pages, which spare all but a large site a second read. */
  readonly #bytes = new Map<string, Buffer>()

  constructor(options: ChangedPagesOptions) {
    this.#options = options
  }

  async scan(sources: SourcePage[]): Promise<Scan[]> {
    const { config, cache, threads, disk, jobs } = this.#options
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
    } else {
      const others = disk.isWorthwhile(pages.length)
        ? pages.splice(Math.floor(pages.length * MAIN_SHARE))
        : []
      const reading = others.length > 0 && disk.ask({ kind: 'read', paths: others.map(({ file }) => file) })
      this.#take(pages, readAhead(pages.map(({ file }) => file)))
      if (reading) this.#take(others, await reading)
    }
    return sources.map(({ path }) => scans.get(path) as Scan)
  }

  /** A page's text as it was scanned, if that was kept. It is given once. */
  takeText(file: string): string | undefined {
    const bytes = this.#bytes.get(file)
    this.#bytes.delete(file)
    return bytes?.toString()
  }

  #take(pages: SourcePage[], { buffer, files }: ReadAhead): void {
    const { config, cache } = this.#options
    for (const [index, page] of pages.entries()) {
      const read = files[index]
      const bytes = read && Buffer.from(buffer, read[0], read[1] - read[0])
      const onUtf8 = () => bytes && this.#bytes.set(page.file, bytes)
      cache.after.scans.set(
        page.path,
        scanFile(
          page,
          config,
          read && bytes ? { bytes, signature: read[2], hash: read[3], onUtf8 } : undefined,
        ),
      )
    }
  }
}
