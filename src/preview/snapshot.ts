import { isUtf8 } from 'node:buffer'
import { resolve } from 'node:path'
import type { Indexed } from '../indexing/index-site.ts'
import type { Message } from '../messages/message.ts'
import { MessageList } from '../messages/message-list.ts'
import type { Instance } from '../modules/runtime.ts'
import { interruption } from '../modules/watchdog.ts'
import { silencerOf } from '../project/silence.ts'
import { checkPages, type Finished, finishSite, type KeptFor } from '../render/finish-hooks.ts'
import { type Rendered, type RenderOptions, renderPage } from '../render/render-page.ts'
import type { Asset, Entry } from '../site/entries.ts'
import type { Site } from '../site/site.ts'
import type { Page } from '../source/page.ts'
import { PAGEWISE_FINISHERS } from '../stages/built-in.ts'
import { statOf } from '../system/fingerprint.ts'
import { pathFrom } from '../system/paths.ts'
import { breathe } from './breathe.ts'
import type { Run } from './module-run.ts'

export interface RenderedPage extends Rendered {
  /** `content` as text, whatever its encoding. Undefined when the page has an error. */
  text: string | undefined
  /** The templates, includes and data files that it read or looked for. */
  files: string[]
}

export interface SnapshotListener {
  report(messages: readonly Message[], page?: string): void
  noteRead(file: string): void
  noteDeletion(): void
  readonly compiles: boolean
  /** Counts the edits that have reloaded the browser. */
  readonly edits: number
}

// ISO-2022 is valid UTF-8 by accident, and this byte gives it away.
const ESCAPE = 0x1b

export function errorsIn(messages: readonly Message[]): Message[] {
  return messages.filter(({ severity }) => severity === 'error')
}

/** One index of the site, with whatever has been rendered from it so far. */
export class Snapshot {
  readonly site: Site
  /** From opening the project and indexing it. */
  readonly messages: Message[]
  readonly #run: Run
  readonly #editsAtStart: number
  readonly #listener: SnapshotListener
  readonly #renders = new Map<Entry, Promise<RenderedPage>>()
  /** The data files from which pages were made. */
  readonly #indexFiles: string[]
  readonly #finishedLate = new Map<Instance, Promise<Finished>>()
  /** The modules whose `finish` waits until one of their files is asked for. */
  #waiting: Instance[]
  #finished: Promise<Finished> | undefined
  #finishedSoFar: Promise<Finished> | undefined

  constructor(
    { site, messages, reads }: Indexed,
    run: Run,
    listener: SnapshotListener,
    editsAtStart: number,
  ) {
    this.#run = run
    this.#editsAtStart = editsAtStart
    this.site = site
    this.#waiting = site.runtime.instances.filter(({ module }) => module.emitsInto)
    this.messages = [...run.running.project.messages, ...messages]
    this.#listener = listener
    this.report(this.messages)
    this.#indexFiles = this.#noteReads(reads)
  }

  get isFinishing(): boolean {
    return this.#finished !== undefined
  }

  /** Whether an edit has come since this index was made. */
  get isSuperseded(): boolean {
    return this.#listener.edits !== this.#editsAtStart
  }

  /** Reports messages, unless the site that they are about is gone. `page` is the source of the page that met them. */
  report(messages: readonly Message[], page?: string): void {
    if (!this.isSuperseded && messages.some(({ code }) => code === 'file-error') && this.#hasLostFile())
      this.#listener.noteDeletion()
    if (!this.isSuperseded) this.#listener.report(messages, page)
  }

  #hasLostFile(): boolean {
    const { entries, assets } = this.site.index.data
    return [...entries, ...assets].some(({ file, value }) => value === undefined && !statOf(file))
  }

  assetAt(path: string): Asset | undefined {
    return this.site.index.assetAt(path)
  }

  /** The index's errors that stop this page: its own, and those that belong to no page. */
  faultsOf(entry?: Entry): Message[] {
    const errors = errorsIn(this.messages)
    if (errors.length === 0) return errors
    const broken = this.site.index.data.entries.filter(({ isBroken }) => isBroken)
    const sources = new Set(broken.map(({ page }) => page.source))
    // A bad row spoils only the pages that are made from data.
    for (const file of entry && !entry.item ? this.#indexFiles : [])
      sources.add(pathFrom(this.site.config.root, file))
    if (!entry?.isBroken) return errors.filter(({ file }) => !sources.has(file ?? ''))
    const { source } = entry.page
    const own = errors.filter(({ file, message }) => file === source || message.includes(source))
    return own.length > 0 ? own : errors
  }

  /** Renders anew, since a module that is not pure may give something else each time. */
  render(entry: Entry, options: RenderOptions = {}): Promise<RenderedPage> {
    const rendered = this.#run.do(() => this.#render(entry, options))
    this.#renders.set(entry, rendered)
    this.#finishedSoFar = undefined
    return rendered
  }

  /** The page as it was last rendered. */
  rendered(entry: Entry): Promise<RenderedPage> {
    return this.#renders.get(entry) ?? this.render(entry)
  }

  /** Runs the `finish` hooks. Those with `emitsInto` wait for `finishFor`, unless a build asks first, for `all`. */
  finish(which?: 'all'): Promise<Finished> {
    if (which === 'all' && !this.#finished) this.#waiting = []
    this.#finished ??= this.#finish(
      this.site.runtime.instances.filter((each) => !this.#waiting.includes(each)),
    )
    return this.#finished
  }

  /** The content of a file that a `finish` hook emits, made now if need be. */
  async emitted(path: string): Promise<string | Uint8Array | undefined> {
    const file =
      (await this.#finishRendered()).emitted.get(path) ?? (await this.finishFor(path)).emitted.get(path)
    return file && this.#run.do(() => this.site.derived.contentOf(file.content))
  }

  /** The files that the pages rendered so far ask for, such as the copies of their pictures. */
  #finishRendered(): Promise<Finished> {
    const keptFor: KeptFor = async ({ path }) =>
      (await this.#renders.get(this.site.index.entryAt(path) as Entry))?.kept
    const pagewise = this.site.runtime.instances.filter(({ module }) =>
      PAGEWISE_FINISHERS.includes(module.name),
    )
    this.#finishedSoFar ??= this.#run.do(() => finishSite(this.site, keptFor, pagewise))
    return this.#finishedSoFar
  }

  /** The result of the hooks that may emit this file. */
  async finishFor(path: string): Promise<Finished> {
    const usual = await this.finish()
    const instance = usual.emitted.has(path) ? undefined : this.#waitingFor(path)
    if (!instance) return usual
    const finished = this.#finishedLate.get(instance) ?? this.#finish([instance])
    this.#finishedLate.set(instance, finished)
    return finished
  }

  #waitingFor(path: string): Instance | undefined {
    return this.#waiting.find(({ module }) => path.startsWith(module.emitsInto as string))
  }

  async #finish(instances: Instance[]): Promise<Finished> {
    const finished = await this.#run.queue(() => finishSite(this.site, this.#keptFor, instances))
    this.report(finished.messages)
    return finished
  }

  /** Runs the `check` hooks. `isElsewhere` knows the files that are served without being the site's. */
  async check(
    pages: readonly Page[],
    isElsewhere: (path: string) => boolean = () => false,
  ): Promise<Message[]> {
    const mayExist = (path: string) => isElsewhere(path) || this.#waitingFor(path) !== undefined
    const checkAgainst = async (files: Set<string>) => {
      const messages = new MessageList(silencerOf(this.site.config))
      await this.#run.do(() =>
        checkPages(this.site, pages, new OpenSet(files, mayExist), this.#keptFor, messages),
      )
      return messages.toArray()
    }
    // The finish hooks may render every page, so they wait until a link could be to one of their files.
    if (!this.#finished && (await checkAgainst(new Set(this.site.index.outputs().keys()))).length === 0)
      return []
    const messages = await checkAgainst((await this.finish()).files)
    this.report(messages)
    return messages
  }

  readonly #keptFor: KeptFor = async ({ path }) => {
    const entry = this.site.index.entryAt(path)
    await breathe()
    // Nobody is waiting any more, and rendering the rest would hold up the page that is wanted now.
    if (this.isSuperseded) throw interruption()
    return entry && !entry.isBroken ? (await this.rendered(entry)).kept : undefined
  }

  async #render(entry: Entry, options: RenderOptions): Promise<RenderedPage> {
    const rendered = await renderPage(this.site, entry, options)
    const { reads, spelled } = rendered
    const content = rendered.content && (spelled?.text ?? rendered.content)
    const isForeign = typeof content === 'object' && (!isUtf8(content) || content.includes(ESCAPE))
    const text = isForeign
      ? (await renderPage(this.site, entry, { ...options, asText: true })).content
      : content
    const files = [...new Set([...this.#noteReads(reads), ...(entry.item ? this.#indexFiles : [])])]
    const messages = rendered.messages.filter(
      ({ code }) => code !== 'not-compiled' || !this.#listener.compiles,
    )
    return { ...rendered, messages, text: text?.toString(), files }
  }

  /** Has the files and data folders behind these facts watched, and gives the files. */
  #noteReads(reads: string[]): string[] {
    const files = reads.flatMap((key) => /^(?:file|hash|exists) (.*)/s.exec(key)?.[1] ?? [])
    const folders = new Set(reads.flatMap((key) => /^data (.*\/|)/s.exec(key)?.[1] ?? []))
    for (const folder of folders) this.#listener.noteRead(resolve(this.site.config.data, folder))
    for (const file of files) this.#listener.noteRead(file)
    return files
  }
}

/** A set with more members than it can list. */
class OpenSet extends Set<string> {
  readonly #isMember: (item: string) => boolean

  constructor(items: Iterable<string>, isMember: (item: string) => boolean) {
    super(items)
    this.#isMember = isMember
  }

  override has(item: string): boolean {
    return super.has(item) || this.#isMember(item)
  }
}
