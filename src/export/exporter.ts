import { join } from 'node:path'
import { settledSignatureOf, signatureOf, statOf } from '../config/fingerprint.ts'
import { type Message, type MessageList, messagesOf } from '../config/message.ts'
import type { Builder } from './builder.ts'
import type { Cache, PageRecord } from './cache.ts'
import type { Finished } from './finish.ts'
import type { Manifest } from './manifest.ts'
import { type Scan, type SourcePage, scanFile } from './scan.ts'
import type { Site } from './site.ts'
import type { Entry } from './site-index.ts'
import { type Exported, exportPage, identityOf } from './tasks.ts'
import { isPlain, type Threads, threadsFor } from './threads.ts'
import { Writer, type Written } from './writer.ts'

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
    threads.grow(threadsFor(pages.length, jobs))
    await threads.run(
      () => ({ kind: 'scan', pages }),
      pages.length,
      (index) => scanFile(pages[index] as SourcePage, builder.project.config),
      (start, scans) =>
        void scans.forEach(
          (scan, index) => void cache.scans.set((pages[start + index] as SourcePage).path, scan),
        ),
    )
    return sources.map(({ path }) => cache.scans.get(path) as Scan)
  }

  async pages(site: Site): Promise<void> {
    const { builder, cache, threads, jobs, messages, scratch, onProgress } = this.#options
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

    const entryAt = (index: number) => data.entries[todo[index] as number] as Entry
    const accept = (entry: Entry, exported: Exported) => {
      this.#accept(entry, exported)
      this.rendered++
      onProgress?.(this.rendered, todo.length)
    }
    const hasCustomData = builder.runtime.instances.some(
      ({ module, candidate }) => candidate.origin !== 'built-in' && (module.prepare || module.generate),
    )
    threads.grow(threadsFor(todo.length, jobs))
    if (threads.count > 1 && (!hasCustomData || data.entries.every(({ page }) => isPlain(page.data)))) {
      await threads.run(
        () => ({ kind: 'render', index: data, clock: site.clock, entries: todo, scratch }),
        todo.length,
        (index) => exportPage(site, entryAt(index), this.#writer, true),
        (start, results) => {
          results.forEach((exported, index) => void (exported && accept(entryAt(start + index), exported)))
          // When the layout needs a module that is not pure, every page will be handed over.
          return results.length < 8 || results.some(Boolean)
        },
      )
    }
    // What is left goes in order, so that a module that is not pure sees the same pages whatever --jobs is.
    const left = todo.map((_, index) => entryAt(index)).filter(({ page }) => !this.outcomes.has(page.path))
    const exportInOrder = async (index: number) => {
      const entry = left[index] as Entry
      if (!builder.runtime.options.signal?.aborted)
        accept(entry, (await exportPage(site, entry, this.#writer, false)) as Exported)
    }
    await threads.run(
      () => undefined,
      left.length,
      exportInOrder,
      () => true,
    )
    for (const { path, source } of site.index.pages)
      messages.add(this.outcomes.get(path)?.messages ?? [], source)
  }

  assets(site: Site): void {
    const { builder, cache } = this.#options
    const known = new Map(cache.assets)
    cache.assets.clear()
    for (const asset of this.#writer ? site.index.data.assets : []) {
      const { path, file, value } = asset
      const stats = value === undefined ? statOf(file) : undefined
      const before = stats && settledSignatureOf(stats)
      const written = this.#put(path, builder.sourceOf(asset), (writer) => {
        const signature = before && known.has(path) ? this.#signatureAt(path) : ''
        if (known.get(path) === `${before}/${signature}`) return { didWrite: false, signature }
        return value === undefined ? writer.copy(path, file) : writer.write(path, value)
      })
      if (before && written) cache.assets.set(path, `${before}/${written.signature}`)
    }
  }

  emitted({ emitted }: Finished): void {
    for (const [path, { content, owner }] of emitted)
      this.#put(path, owner, (writer) => writer.write(path, content))
  }

  #put(path: string, owner: string, write: (writer: Writer) => Written): Written | undefined {
    try {
      const written = this.#writer && write(this.#writer)
      if (written?.didWrite) this.written++
      this.current.set(path, owner)
      return written
    } catch (thrown) {
      this.#options.messages.add(messagesOf(thrown, owner))
      return undefined
    }
  }

  #signatureAt(output: string): string {
    const stats = statOf(join(this.#out, output))
    return stats ? signatureOf(stats) : ''
  }

  #isFresh(site: Site, entry: Entry, record: PageRecord): boolean {
    return (
      record.identity === identityOf(entry) &&
      this.#options.cache.holds(record, site.facts) &&
      record.output === this.#signatureAt(entry.page.output)
    )
  }

  #note({ page }: Entry, record: PageRecord): void {
    this.#options.cache.pages.set(page.path, record)
    this.outcomes.set(page.path, record)
    this.current.set(page.output, page.source)
  }

  #accept(entry: Entry, { identity, written, reads, isVolatile, kept, messages: all }: Exported): void {
    const { cache } = this.#options
    const messages: Message[] | undefined = all.length > 0 ? all : undefined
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
