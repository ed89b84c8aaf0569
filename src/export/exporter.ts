import { join } from 'node:path'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { settledSignatureOf, signatureOf, statOf } from '../config/fingerprint.ts'
import type { Message, MessageList } from '../config/message.ts'
import { interruption } from '../modules/watchdog.ts'
import type { Builder } from './builder.ts'
import type { Cache, PageRecord } from './cache.ts'
import type { Finished } from './finish.ts'
import type { Manifest } from './manifest.ts'
import { type Scan, type SourcePage, scanFile } from './scan.ts'
import type { Site } from './site.ts'
import type { Entry } from './site-index.ts'
import { type Exported, exportPage, identityOf } from './tasks.ts'
import { isPlain, type Threads, threadsFor } from './threads.ts'
import { isWorthWriteThread, WriteThread } from './write-thread.ts'
import { type WriteResult, Writer, type Written } from './writer.ts'

export interface ExporterOptions {
  builder: Builder
  cache: Cache
  threads: Threads
  messages: MessageList
  /** Undefined when nothing is to be written. */
  scratch: string | undefined
  jobs: number | undefined
  onProgress: ((done: number, total: number) => void) | undefined
}

// This much text is kept from the scan, which spares all but a large site a second read.
const TEXT_KEPT = 16 * 2 ** 20

/** Does a build's work on files, skipping whatever the cache shows to be done. */
export class Exporter {
  rendered = 0
  written = 0
  /** The output files that are now as they should be, with their sources. */
  readonly current: Manifest = new Map()
  /** By page path, for skipped pages as well as rendered ones. */
  readonly outcomes: Map<string, Pick<PageRecord, 'kept' | 'messages'>> = new Map()
  readonly #options: ExporterOptions
  readonly #writer: Writer | undefined
  readonly #out: string
  readonly #texts = new Map<string, Buffer>()
  #total = 0

  constructor(options: ExporterOptions) {
    this.#options = options
    this.#out = options.builder.project.config.out
    this.#writer = options.scratch ? new Writer(this.#out, options.scratch) : undefined
  }

  async scan(sources: SourcePage[]): Promise<Scan[]> {
    const { builder, cache, threads, jobs } = this.#options
    const known = new Map(cache.scans)
    cache.scans.clear()
    const pages = sources.filter(({ path, file }) => {
      const scan = known.get(path)
      const stats = scan?.signature ? statOf(file) : undefined
      if (!scan || !stats || signatureOf(stats) !== scan.signature) return true
      cache.scans.set(path, scan)
      return false
    })
    let room = TEXT_KEPT
    threads.grow(threadsFor(pages.length, jobs))
    await threads.run(
      () => ({ kind: 'scan', pages }),
      pages.length,
      (index) => {
        const page = pages[index] as SourcePage
        return scanFile(page, builder.project.config, (bytes) => {
          room -= bytes.length
          if (room > 0) this.#texts.set(page.file, bytes)
        })
      },
      (start, scans) =>
        void scans.forEach(
          (scan, index) => void cache.scans.set((pages[start + index] as SourcePage).path, scan),
        ),
    )
    return sources.map(({ path }) => cache.scans.get(path) as Scan)
  }

  async pages(site: Site): Promise<void> {
    const { builder, cache, threads, jobs, messages, scratch } = this.#options
    const { data } = site.index
    const known = new Map(cache.pages)
    cache.pages.clear()
    const todo: number[] = []
    data.entries.forEach((entry, index) => {
      if (entry.isBroken) return
      const record = known.get(entry.page.path)
      if (record && this.#isFresh(site, entry, record)) this.#note(entry, record)
      else todo.push(index)
    })
    known.clear()
    this.#total = todo.length

    const entryAt = (index: number) => data.entries[todo[index] as number] as Entry
    threads.grow(threadsFor(todo.length, jobs))
    if (
      threads.count > 1 &&
      (!builder.hasCustomIndex || data.entries.every(({ page }) => isPlain(page.data)))
    ) {
      await threads.run(
        () => ({ kind: 'render', index: data, clock: site.clock, entries: todo, scratch }),
        todo.length,
        (index) => this.#export(site, entryAt(index), this.#writer, true),
        (start, results) => {
          for (const [index, exported] of results.entries())
            if (exported) this.#accept(entryAt(start + index), exported)
          // When the layout needs a module that is not pure, every page will be handed over.
          return results.length < 8 || results.some(Boolean)
        },
      )
    }
    await this.#inOrder(
      site,
      todo.map((_, index) => entryAt(index)).filter(({ page }) => !this.outcomes.has(page.path)),
    )
    this.#texts.clear()
    for (const { path, source } of site.index.pages)
      messages.add(this.outcomes.get(path)?.messages ?? [], source)
  }

  /** In this thread and in order, so that a module that is not pure sees the same pages whatever --jobs is. */
  async #inOrder(site: Site, entries: Entry[]): Promise<void> {
    const { builder, scratch, jobs } = this.#options
    const thread =
      scratch && isWorthWriteThread(entries.length, jobs) ? new WriteThread(this.#out, scratch) : undefined
    try {
      for (const [index, entry] of entries.entries()) {
        // Lets Ctrl-C, and the write thread's answers, in.
        if (index % 32 === 0) await (thread?.catchUp() ?? nextTurn())
        if (builder.runtime.options.signal?.aborted) throw interruption()
        const exported = (await this.#export(
          site,
          entry,
          thread ? undefined : this.#writer,
          false,
        )) as Exported
        const { content } = exported
        exported.content = undefined
        if (!thread || content === undefined) this.#accept(entry, exported)
        else
          thread.write([entry.page.output, content, entry.page.source], (written) =>
            this.#accept(entry, Object.assign(exported, { written })),
          )
      }
    } finally {
      await thread?.close()
    }
  }

  #export(site: Site, entry: Entry, writer: Writer | undefined, pureOnly: boolean): Promise<Exported | null> {
    const text = this.#texts.get(entry.file)?.toString()
    this.#texts.delete(entry.file)
    return exportPage(site, entry, writer, { pureOnly, text })
  }

  assets(site: Site): void {
    const { builder, cache } = this.#options
    const known = new Map(cache.assets)
    cache.assets.clear()
    for (const asset of this.#writer ? site.index.data.assets : []) {
      const { path, file, value } = asset
      const stats = value === undefined ? statOf(file) : undefined
      const before = stats && settledSignatureOf(stats)
      const owner = builder.sourceOf(asset)
      const written = this.#put(path, owner, (writer) => {
        const signature = before && known.has(path) ? this.#signatureAt(path) : ''
        if (known.get(path) === `${before}/${signature}`) return { didWrite: false, signature }
        return value === undefined ? writer.copy(path, file, owner) : writer.write(path, value, owner)
      })
      if (before && written) cache.assets.set(path, `${before}/${written.signature}`)
    }
  }

  emitted({ emitted }: Finished): void {
    for (const [path, { content, owner }] of emitted)
      this.#put(path, owner, (writer) => writer.write(path, content, owner))
  }

  #put(path: string, owner: string, write: (writer: Writer) => WriteResult): Written | undefined {
    const result = this.#writer && write(this.#writer)
    if (Array.isArray(result)) return void this.#options.messages.add(result)
    if (result?.didWrite) this.written++
    this.current.set(path, owner)
    return result
  }

  #signatureAt(output: string): string {
    const stats = statOf(join(this.#out, output))
    return stats ? signatureOf(stats) : ''
  }

  #isFresh(site: Site, entry: Entry, record: PageRecord): boolean {
    return (
      record.identity === identityOf(site, entry) &&
      this.#options.cache.holds(record, site.facts) &&
      record.output === this.#signatureAt(entry.page.output)
    )
  }

  #note({ page }: Entry, record: PageRecord): void {
    this.#options.cache.pages.set(page.path, record)
    this.outcomes.set(page.path, record)
    this.current.set(page.output, page.source)
  }

  #accept(
    entry: Entry,
    { identity, written: result, reads, isVolatile, kept, messages: own }: Exported,
  ): void {
    const { cache, onProgress } = this.#options
    const written = Array.isArray(result) ? undefined : result
    const all = Array.isArray(result) ? [...own, ...result] : own
    const messages: Message[] | undefined = all.length > 0 ? all : undefined
    this.rendered++
    onProgress?.(this.rendered, this.#total)
    if (written?.didWrite) this.written++
    if (written && !isVolatile) {
      this.#note(entry, {
        identity,
        reads: reads.map((key) => cache.numberOf(key)),
        output: written.signature,
        messages,
        kept,
      })
      return
    }
    this.outcomes.set(entry.page.path, { kept, messages })
    if (written) this.current.set(entry.page.output, entry.page.source)
  }
}
