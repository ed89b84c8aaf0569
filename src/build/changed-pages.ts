import { setImmediate as nextTurn } from 'node:timers/promises'
import type { ResolvedConfig } from '../config/settings.ts'
import { type Scan, type SourcePage, scanFile } from '../indexing/scan-page.ts'
import { expectPages } from '../system/engine.ts'
import { signatureAt } from '../system/fingerprint.ts'
import type { Cache } from './cache.ts'
import { BATCH_FILES, type ReadPages } from './read-pages.ts'
import type { DiskThread } from './threads/disk-thread.ts'
import { type ReadAhead, readAhead } from './threads/read-ahead.ts'
import type { Threads } from './threads/render-threads.ts'

export interface ScanOptions {
  config: ResolvedConfig
  cache: Cache
  threads: Threads
  disk: DiskThread
  readPages: ReadPages
  jobs: number | undefined
}

const BATCHES_AHEAD = 8

/** Scans the pages that have changed since the last build, on as many threads as pay off. */
export async function scanChanged(sources: SourcePage[], options: ScanOptions): Promise<Scan[]> {
  const { config, cache, threads, jobs } = options
  const { scans } = cache.after
  const pages = sources.filter(({ path, file }) => {
    const scan = cache.before.scans.get(path)
    if (!scan?.signature || signatureAt(file) !== scan.signature) return true
    scans.set(path, scan)
    return false
  })

  expectPages(pages.length)
  threads.grow(pages.length, jobs)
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
  } else await scanHere(pages, options)
  return sources.map(({ path }) => scans.get(path) as Scan)
}

/** The disk thread reads ahead, and then parses Markdown while this one makes the index. */
async function scanHere(pages: SourcePage[], { config, cache, disk, readPages }: ScanOptions): Promise<void> {
  const isHelped = disk.isWorthwhile(pages.length)
  const filesFrom = (start: number) => pages.slice(start, start + BATCH_FILES).map(({ file }) => file)
  const reading = new Map<number, Promise<ReadAhead>>()
  // The answer only shows that the thread has started. If it cannot, writing will say so.
  if (isHelped) disk.ask({ kind: 'read', paths: [] }).catch(() => {})
  for (let start = 0; start < pages.length; start += BATCH_FILES) {
    // Until then, this one reads for itself.
    if (isHelped && !disk.isReady) await nextTurn()
    const end = isHelped && disk.isReady ? Math.min(pages.length, start + BATCHES_AHEAD * BATCH_FILES) : 0
    for (let next = start + BATCH_FILES; next < end; next += BATCH_FILES)
      if (!reading.has(next)) reading.set(next, disk.ask({ kind: 'read', paths: filesFrom(next) }))
    const read = (await reading.get(start)) ?? readAhead(filesFrom(start))
    reading.delete(start)
    readPages.keep(filesFrom(start), read)
    for (const [index, place] of read.files.entries()) {
      const page = pages[start + index] as SourcePage
      const given = place && {
        bytes: Buffer.from(read.buffer, place[0], place[1] - place[0]),
        signature: place[2],
        hash: place[3],
      }
      cache.after.scans.set(page.path, scanFile(page, config, given ?? undefined))
    }
  }
  if (isHelped) readPages.parseKept()
}
