import { resolve } from 'node:path'
import type { DateTime } from 'luxon'
import { hashOf, statOf } from '../config/fingerprint.ts'
import { type Message, messagesOf, type Place, warning } from '../config/message.ts'
import { folderOf, isWithin, pathFrom } from '../config/paths.ts'
import type { Data, ResolvedConfig } from '../config/settings.ts'
import type { ListQuery } from '../entities/context.ts'
import { type Clock, readDate } from '../entities/dates.ts'
import { parseSource, readSource, type SourceFile, tidy } from '../source/document.ts'
import { separateFootnotes } from '../source/footnotes.ts'
import { readFrontMatter } from '../source/front-matter.ts'
import { type History, readHistory } from '../source/git.ts'
import { formatOf, type Origin } from '../source/origin.ts'
import { flagOf, type Page } from '../source/page.ts'
import type { Node } from '../source/tree.ts'
import type { Builder } from './builder.ts'
import { Facts } from './facts.ts'
import { Listings } from './listing.ts'
import { type IndexData, SiteIndex } from './site-index.ts'

/** A template or include, read and parsed once for all pages. */
export interface SharedFile {
  origin: Origin
  data: Data
  start: number
  withEntities: boolean
  /** Without any plugin. */
  nodes: readonly Node[]
  messages: Message[]
}

/** A page's first paragraph, and what was read for it. */
export interface Summary {
  text: string
  reads: string[]
  isVolatile: boolean
}

// An include that only one page uses should not be held for the whole build.
const SHARED_FILES_KEPT = 500

/** The site as it was at one moment. After any change, index it again. */
export class Site {
  readonly builder: Builder
  readonly config: ResolvedConfig
  readonly index: SiteIndex
  readonly clock: Clock
  readonly facts: Facts = new Facts(this)
  readonly listings: Listings
  readonly summaries: Map<string, Summary> = new Map()
  readonly #shared = new Map<string, SharedFile | { thrown: unknown }>()
  /** The pages whose date could not be read when they were sorted. */
  readonly #dateFaults = new Map<Page, Message[]>()
  #history: History | undefined

  constructor(builder: Builder, data: IndexData, clock: Clock) {
    this.builder = builder
    this.config = builder.project.config
    this.index = new SiteIndex(data)
    this.clock = clock
    this.listings = new Listings(this.index.pages, (page, key) => this.#timeOf(page, key), this.config.locale)
  }

  /** Each output path, with its source. */
  outputs(): Map<string, string> {
    return this.index.outputs((asset) => this.builder.sourceOf(asset))
  }

  /** A listing, and the errors of any dates that it could not sort by. */
  list(query: ListQuery): { pages: Page[]; faults: Message[] } {
    const pages = this.listings.list(query)
    const usesDates = this.#dateFaults.size > 0 && /^(?:-?date)?$/.test(query.sort ?? '')
    return {
      pages,
      faults: usesDates ? this.listings.all(query).flatMap((page) => this.#dateFaults.get(page) ?? []) : [],
    }
  }

  /** Reads a file, and notes what was seen. A relative path counts from the project root. */
  read(path: string): SourceFile {
    const file = resolve(this.config.root, path)
    const read = readSource(file, this.config)
    this.facts.saw(this.facts.keyFor('file', file), hashOf(read.bytes))
    return read
  }

  shared(file: string): SharedFile {
    let known = this.#shared.get(file)
    if (!known) {
      try {
        known = this.#load(file)
      } catch (thrown) {
        known = { thrown }
      }
      if (this.#shared.size >= SHARED_FILES_KEPT) this.#shared.clear()
      this.#shared.set(file, known)
    }
    if ('thrown' in known) throw known.thrown
    return known
  }

  placeOfKey({ path, source }: Page, key: string): Place {
    return this.builder.placeOfKey(this.index.entryAt(path)?.file ?? source, source, key)
  }

  /** A date in a page's front matter; for `modified`, else its last commit or its file's time. */
  dateOf(page: Page, key: string): DateTime | undefined {
    const given = Object.hasOwn(page.data, key) ? page.data[key] : undefined
    const value = given ?? (key === 'modified' ? new Date(this.modifiedOf(page.path).time) : undefined)
    return value == null || value === ''
      ? undefined
      : readDate(value, this.clock.zone, () => this.placeOfKey(page, key))
  }

  modifiedOf(path: string): { time: number; warning?: Message } {
    const entry = this.index.entryAt(path)
    if (!entry || entry.value !== undefined) return { time: this.clock.instant }
    this.#history ??= readHistory(this.config.source)
    const seconds = this.#history.times.get(pathFrom(this.config.source, entry.file).normalize())
    const time = seconds === undefined ? Math.round(statOf(entry.file)?.mtimeMs ?? 0) : seconds * 1000
    if (!this.#history.isShallow) return { time }
    const message = 'This is a shallow clone, so &page.modified; is too recent for older files.'
    return {
      time,
      warning: warning('shallow-clone', message, 'Run `git fetch --unshallow`, or set fetch-depth: 0 in CI.'),
    }
  }

  #timeOf(page: Page, key: string): number | undefined {
    try {
      return this.dateOf(page, key)?.toMillis()
    } catch (thrown) {
      if (key === 'date') this.#dateFaults.set(page, messagesOf(thrown))
      return undefined
    }
  }

  #load(path: string): SharedFile {
    const { root, source, templates } = this.config
    const file = pathFrom(root, path)
    const format = formatOf(path) ?? 'html'
    const { text: decoded, messages } = this.read(path)
    const text = tidy(decoded, format)
    const isTemplate = isWithin(templates, path) && (!isWithin(templates, source) || !isWithin(source, path))
    const folder = isTemplate ? '' : folderOf(pathFrom(source, path)).normalize()
    const origin: Origin = { file, format, kind: isTemplate ? 'template' : 'include', text, folder }
    const { data, fences } = readFrontMatter(text, file)
    // An SVG file's XML declaration would make a page look like a whole document.
    const start = fences?.bodyStart ?? (/\.svg$/i.test(path) ? Math.max(0, text.indexOf('<svg')) : 0)
    const withEntities = flagOf(data.entities) !== false
    const nodes = parseSource(origin, start, withEntities)
    if (format === 'markdown') separateFootnotes(nodes, file)
    return { origin, data, start, withEntities, nodes, messages }
  }
}
