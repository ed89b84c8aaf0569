import type { Data } from '../config/settings.ts'
import { withoutExtension } from '../markup/origin.ts'
import { error, Failure, type Message, messagesOf, Refusal } from '../messages/message.ts'
import type { DataReader } from '../site/data-files.ts'
import type { Entry, IndexData } from '../site/entries.ts'
import type { Site } from '../site/site.ts'
import { defaultsFor, laidOver } from '../source/defaults.ts'
import { suffixOf } from '../source/language-paths.ts'
import { flagOf, type Page, unlessBlank } from '../source/page.ts'
import { detached, fingerprint } from '../system/fingerprint.ts'
import { folderOf } from '../system/paths.ts'
import { append } from '../text/list.ts'
import { itemsAt, misspeltEach, type SourceItem, stepsOfEach } from './each-source.ts'
import { ItemPages } from './item-pages.ts'
import { hasToken } from './permalinks.ts'
import type { Preparer, Unprepared } from './prepare-page.ts'
import { givenTitle, messagesWhenHeld, type Scan, type SourcePage } from './scan-page.ts'
import { nameOfItem, type PendingTitle, titlePattern } from './titles.ts'

interface Extras {
  isSourceFolder?: boolean
  asIndex?: boolean
  /** A generated page's text, and the keys that its module gives it. */
  value?: string | undefined
  data?: Data | undefined
}

const DATED_NAME = /(?:^|\/)\d{4}-\d\d-\d\d[^/]*(?:\/index\.\w+)?$/
const UNFINISHED = /^(?:ignored-value|unexpanded-entity)$/

/** Turns scanned files into the entries of the index: as a rule one, none for a draft, and many for an `each`. */
export class EntryMaker {
  /** The pages whose title has entities in it. */
  readonly titles: Map<Entry, PendingTitle> = new Map()
  /** The keys of the facts about data that were read. */
  readonly reads: Set<string> = new Set()
  isCascadedDraft: (path: string) => boolean = () => false
  readonly #site: Site
  readonly #preparer: Preparer
  readonly #index: IndexData
  readonly #messages: Message[]

  constructor(site: Site, preparer: Preparer, index: IndexData, messages: Message[]) {
    this.#site = site
    this.#preparer = preparer
    this.#index = index
    this.#messages = messages
  }

  async add({ path, file, source }: SourcePage, scan: Scan, extras: Extras): Promise<void> {
    const { languages } = this.#site.config
    const { path: plain } = (languages && suffixOf(path, languages)) || { path }
    const title =
      typeof scan.title === 'string' ? scan.title : withoutExtension(plain.slice(plain.lastIndexOf('/') + 1))
    try {
      if (scan.messages?.some(({ severity }) => severity === 'error')) throw new Failure(scan.messages)
      const data: Data = Object.assign(scan.matter === undefined ? {} : JSON.parse(scan.matter), extras.data)
      if (unlessBlank(data.draft) === undefined && this.isCascadedDraft(path)) data.draft = true
      const given: Unprepared = { path, file, source, data, title, asIndex: extras.asIndex }
      if (extras.isSourceFolder) this.#giveDefaults(given, scan)
      const steps = extras.isSourceFolder ? stepsOfEach(given.data) : undefined
      if (steps) return await this.#addItems(given, steps, scan)

      const entry = await this.#prepare(given, scan, extras.value)
      if (!entry) return
      if (scan.messages) append(this.#messages, scan.messages)
      if (extras.isSourceFolder && given.data.each !== undefined)
        append(
          this.#messages,
          misspeltEach(given.data, this.#site, () => this.#site.places.of(given, 'each')),
        )
      if (typeof scan.title === 'object' && !givenTitle(given.data.title)) this.titles.set(entry, scan.title)
      this.#index.entries.push(entry)
    } catch (thrown) {
      if (thrown instanceof Refusal && thrown.messages[0]?.code === 'unsafe-output') throw thrown
      this.#messages.push(...messagesOf(thrown, source))
      const given = { path, file, source, data: {}, title, asIndex: extras.asIndex }
      this.#index.entries.push({
        ...entryOf(this.#preparer.pageOf(given), given, scan, extras.value),
        isBroken: true,
      })
    }
  }

  #giveDefaults(given: Unprepared, scan: Scan): void {
    const defaults = defaultsFor(given.path, this.#site.config)
    if (!defaults) return
    // A heading is the page's own title, and a date in its name its own date.
    if (scan.title) delete defaults.data.title
    if (DATED_NAME.test(given.asIndex ? `${folderOf(given.path)}index.md` : given.path))
      delete defaults.data.date
    const { data, fromUnder } = laidOver(defaults.data, given.data)
    given.data = data
    given.defaulted = Object.fromEntries(fromUnder.map((key) => [key, defaults.globs[key] as string]))
  }

  /** Undefined for a page that is held back or left out. */
  async #prepare(given: Unprepared, scan: Scan, value?: string): Promise<Entry | undefined> {
    const known = this.#messages.length
    const prepared = await this.#preparer.prepare(given)
    if (!prepared || (prepared.isDraft && !this.#site.config.drafts)) {
      // Its other faults can wait until it is published.
      const reasons = this.#messages.splice(known).filter(({ code }) => !UNFINISHED.test(code))
      append(this.#messages, [...messagesWhenHeld(scan), ...reasons])
      if (prepared) this.#index.heldBack.push(prepared.page)
      return undefined
    }
    const entry = entryOf(prepared.page, given, scan, value)
    if (prepared.isDraft || given.item || given.asIndex) entry.isAdjusted = true
    return entry
  }

  /** Throws for the items that get no page, once the others have theirs. */
  async #addItems(file: Unprepared, steps: string[], scan: Scan): Promise<void> {
    const items = await this.#itemsFor(file, steps, scan)
    const { each, ...shared } = file.data
    const pattern = flagOf(shared.entities) === false ? undefined : titlePattern(shared.title)
    if (pattern) delete shared.title
    const title = pattern ? { markup: pattern, isKey: true } : scan.title
    const pages = new ItemPages(file.path, file.source, this.#site.places)
    const before = this.#index.entries.length
    for (const source of items) {
      const { data } = laidOver(detached(shared), source.data)
      const keys = Object.keys(source.data).filter((key) => unlessBlank(source.data[key]) !== undefined)
      const item = { of: file.path, steps: source.steps, keys }
      const given = {
        ...file,
        data,
        item,
        title: typeof title === 'string' ? title : (nameOfItem(source.data) ?? file.title),
      }
      try {
        given.path = pages.pathFor(this.#likelyOutput(given))
        const entry = await this.#prepare(given, scan)
        if (!entry || !pages.claim(entry, item)) continue
        if (typeof title === 'object' && !givenTitle(data.title)) this.titles.set(entry, title)
        this.#index.entries.push(entry)
      } catch (thrown) {
        pages.fail(messagesOf(thrown, file.source))
      }
    }
    if (this.#index.entries.length > before) append(this.#messages, scan.messages ?? [])
    if (pages.faults().length > 0) throw new Failure(pages.faults())
  }

  async #itemsFor(file: Unprepared, steps: string[], scan: Scan): Promise<SourceItem[]> {
    const { facts, places } = this.#site
    const reader: DataReader = {
      record: (kind, subject) => this.reads.add(facts.keyFor(kind, subject)),
      report: (message) => this.#messages.push(message),
    }
    try {
      const items = itemsAt(steps, this.#site, reader, () => places.of(file, 'each'))
      const permalink = unlessBlank(file.data.permalink)
      const lacking = items.filter(({ data }) => unlessBlank(data.permalink) === undefined)
      if (hasToken(permalink) || lacking.length === 0) return items
      const key = Object.keys(lacking[0]?.data ?? {}).find((name) => /^\w+$/.test(name)) ?? 'name'
      const message = `\`each\` needs a \`permalink\` with a token, so that each item of ${steps.join('.')} has an address of its own.`
      const fix = `Write permalink: /${folderOf(file.path)}:${key.toLowerCase()}/.`
      throw new Failure(
        error('bad-path', message, fix, places.of(file, permalink === undefined ? 'each' : 'permalink')),
      )
    } catch (thrown) {
      if (!(thrown instanceof Failure) || thrown instanceof Refusal) throw thrown
      // A draft's faults can wait, so the hooks are asked about the file itself.
      const { title, permalink, ...data } = file.data
      if (permalink !== false && (await this.#prepare({ ...file, data }, scan))) throw thrown
      return []
    }
  }

  #likelyOutput(given: Unprepared): string {
    try {
      return this.#preparer.pageOf(given).output
    } catch (thrown) {
      // A hook may yet give what the permalink lacks.
      messagesOf(thrown)
      return fingerprint(given.data)
    }
  }
}

function entryOf(page: Page, { file, path, item, defaulted }: Unprepared, scan: Scan, value?: string): Entry {
  const entry: Entry = {
    page,
    file,
    value,
    folder: folderOf(path),
    hash: scan.hash,
    hasMatter: scan.matter !== undefined,
    isTidy: !scan.isUntidy,
  }
  return item || defaulted ? { ...entry, item, defaulted } : entry
}
