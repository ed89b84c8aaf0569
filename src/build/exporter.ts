import { availableParallelism } from 'node:os'
import { sep } from 'node:path'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { type Message, messagesOf } from '../messages/message.ts'
import type { MessageList } from '../messages/message-list.ts'
import { interruption } from '../modules/watchdog.ts'
import { GENERATED, type Manifest } from '../output/manifest.ts'
import { type WriteResult, Writer, type Written } from '../output/writer.ts'
import type { RunningProject } from '../project/running-project.ts'
import type { Finished } from '../render/finish-hooks.ts'
import { isLater, type Later } from '../site/derived.ts'
import type { Asset, Entry } from '../site/entries.ts'
import type { Site } from '../site/site.ts'
import { expectPages } from '../system/engine.ts'
import { settledSignatureOf, signatureAt, statOf } from '../system/fingerprint.ts'
import { gate } from '../system/gate.ts'
import type { PageRecord } from './cache.ts'
import type { ScanOptions } from './changed-pages.ts'
import { type Exported, type ExportOptions, exportPage, identityOf } from './export-page.ts'
import type { MemoryPlace } from './memories.ts'
import { isPlain } from './threads/render-threads.ts'
import { WriteBehind } from './write-behind.ts'

export interface ExporterOptions extends ScanOptions {
  running: RunningProject
  messages: MessageList
  /** Undefined when nothing is to be written. */
  scratch: string | undefined
  onProgress: ((done: number, total: number, of?: 'files') => void) | undefined
}

const PAGES_PER_TURN = 32

/** Renders and writes a build's files, skipping whatever the cache shows to be done. */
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
  #total = 0
  #writing: Promise<void> | undefined

  constructor(options: ExporterOptions) {
    this.#options = options
    this.#out = options.running.config.out
    this.#writer = options.scratch ? new Writer(this.#out, options.scratch) : undefined
  }

  async pages(site: Site): Promise<void> {
    const { running, cache, threads, jobs, messages, scratch } = this.#options
    const { data } = site.index
    const todo: number[] = []
    data.entries.forEach((entry, index) => {
      if (entry.isBroken) return
      const record = cache.before.pages.get(entry.page.path)
      if (record && this.#isFresh(site, entry, record)) this.#note(entry, record)
      else todo.push(index)
    })
    this.#total = todo.length
    expectPages(todo.length)

    const entryAt = (index: number) => data.entries[todo[index] as number] as Entry
    const memories = () =>
      cache.memories && {
        file: cache.memories.file,
        places: todo.map((_, index) => this.#placeOf(entryAt(index))),
      }
    threads.grow(todo.length, jobs)
    if (
      threads.count > 1 &&
      (!running.hasCustomIndex || data.entries.every(({ page }) => isPlain(page.data)))
    ) {
      await threads.run(
        () => ({
          kind: 'render',
          index: data,
          clock: site.clock,
          entries: todo,
          scratch,
          memories: memories(),
        }),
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
    for (const { path, source } of site.index.pages)
      messages.add(this.outcomes.get(path)?.messages ?? [], source)
  }

  /** In this thread and in order, so that a module that is not pure sees the same pages whatever --jobs is. */
  async #inOrder(site: Site, entries: Entry[]): Promise<void> {
    const { running, readPages } = this.#options
    const behind = this.#behind(entries.length)
    for (const [index, entry] of entries.entries()) {
      if (running.signal?.aborted) throw interruption()
      if (behind) readPages.lookAhead(entries, index)
      const pending = readPages.pending(entry)
      if (pending) await pending
      const exported = (await this.#export(site, entry, behind ? undefined : this.#writer, false)) as Exported
      const { content } = exported
      exported.content = undefined
      if (behind && content !== undefined)
        await behind.add([entry.page.output, content, entry.page.source], (result) =>
          this.#accept(entry, exported, result),
        )
      else this.#accept(entry, exported)
      // Lets Ctrl-C, and the disk thread's answers, in.
      if ((index + 1) % PAGES_PER_TURN === 0 || index + 1 === entries.length) await nextTurn()
    }
    await behind?.flush()
  }

  #export(site: Site, entry: Entry, writer: Writer | undefined, pureOnly: boolean): Promise<Exported | null> {
    const { readPages, cache } = this.#options
    const memories: ExportOptions['memories'] = cache.memories && [cache.memories.file, this.#placeOf(entry)]
    const { text, ahead } = readPages.take(entry)
    return exportPage(site, entry, writer, { pureOnly, text, ahead, memories })
  }

  #placeOf({ page }: Entry): MemoryPlace | undefined {
    return this.#options.cache.before.pages.get(page.path)?.memory
  }

  assets(assets: Asset[]): void {
    const { cache } = this.#options
    const known = cache.before.assets
    for (const asset of this.#writer ? assets : []) {
      const { path, file, source: owner, value } = asset
      const stats = value === undefined ? statOf(file) : undefined
      const before = stats && settledSignatureOf(stats)
      const written = this.#put(path, owner, (writer) => {
        const signature = before && known.has(path) ? signatureAt(this.#out + sep + path) : ''
        if (known.get(path) === `${before}/${signature}`) return { didWrite: false, signature }
        return value === undefined ? writer.copy(path, file, owner) : writer.write(path, value, owner)
      })
      if (before && written) cache.after.assets.set(path, `${before}/${written.signature}`)
    }
  }

  async emitted({ emitted }: Finished, { derived }: Site): Promise<void> {
    const { cache, jobs = availableParallelism(), running, messages, onProgress } = this.#options
    const todo: [path: string, content: Later, owner: string][] = []
    const behind = this.#behind(emitted.size)
    for (const [path, { content, owner }] of this.#writer ? emitted : []) {
      const known = cache.before.assets.get(path)
      if (!isLater(content) && behind)
        await behind.add([path, content, owner], (result) => this.#put(path, owner, () => result))
      else if (!isLater(content)) this.#put(path, owner, (writer) => writer.write(path, content, owner))
      else if (known === `${content.key}/${signatureAt(this.#out + sep + path)}`) {
        cache.after.assets.set(path, known)
        this.current.set(path, owner)
      } else todo.push([path, content, owner])
    }

    this.#writing = behind?.flush()

    // Each is written as soon as it is made, so only a few are in memory.
    const inTurn = gate(jobs)
    let done = 0
    const make = async (path: string, later: Later, owner: string): Promise<Message[]> => {
      if (running.signal?.aborted) return []
      try {
        const content = await derived.contentOf(later)
        const written = this.#put(path, owner, (writer) => writer.write(path, content, owner))
        if (later.key && written) cache.after.assets.set(path, `${later.key}/${written.signature}`)
        return []
      } catch (thrown) {
        return messagesOf(thrown)
      } finally {
        onProgress?.(++done, todo.length, 'files')
      }
    }
    messages.add((await Promise.all(todo.map((file) => inTurn(() => make(...file))))).flat())
  }

  /** Resolves once the emitted files are written, which goes on beside the link check. */
  async settled(): Promise<void> {
    await this.#writing
  }

  #behind(files: number): WriteBehind | undefined {
    const { scratch, disk } = this.#options
    return scratch && disk.isWorthwhile(files) ? new WriteBehind(disk, this.#out, scratch) : undefined
  }

  #put(path: string, owner: string, write: (writer: Writer) => WriteResult): Written | undefined {
    const result = this.#writer && write(this.#writer)
    if (Array.isArray(result)) return void this.#options.messages.add(result)
    if (result?.didWrite) this.written++
    this.current.set(path, owner)
    return result
  }

  #isFresh(site: Site, entry: Entry, record: PageRecord): boolean {
    const { output } = entry.page
    if (record.identity !== identityOf(site, entry) || !this.#options.cache.holds(record, site.facts))
      return false
    return record.output === signatureAt(this.#out + sep + output)
  }

  #note(entry: Entry, record: PageRecord): void {
    const { page } = entry
    this.#options.cache.after.pages.set(page.path, record)
    this.outcomes.set(page.path, record)
    this.current.set(page.output, ownerOf(entry))
  }

  #accept(entry: Entry, exported: Exported, result: WriteResult | undefined = exported.written): void {
    const { identity, reads, isVolatile, kept, memory, messages: own } = exported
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
        memory: memory === true ? this.#placeOf(entry) : memory ? cache.memories?.put(memory) : undefined,
      })
      return
    }
    this.outcomes.set(entry.page.path, { kept, messages })
    if (written) this.current.set(entry.page.output, ownerOf(entry))
  }
}

function ownerOf({ page, value }: Entry): string {
  return value === undefined ? page.source : GENERATED
}
