import { resolve } from 'node:path'
import type { DateTime } from 'luxon'
import type { Language } from '../config/languages.ts'
import type { Data, ResolvedConfig } from '../config/settings.ts'
import type { EntityContext, ListQuery, PageContext, Template } from '../entities/context.ts'
import { moduleMessage } from '../entities/context.ts'
import { isoOf } from '../entities/dates.ts'
import type { Expander } from '../entities/expand.ts'
import type { Call } from '../entities/host.ts'
import { lookUp } from '../entities/look-up.ts'
import type { Origin } from '../markup/origin.ts'
import type { Node } from '../markup/tree.ts'
import { type Message, type Place, placeOf } from '../messages/message.ts'
import type { StageContext } from '../modules/module.ts'
import type { Instance } from '../modules/runtime.ts'
import { templateNameOf } from '../source/discover.ts'
import { placeOfMatter } from '../source/front-matter.ts'
import { type Page, unlessBlank } from '../source/page.ts'
import { detached } from '../system/fingerprint.ts'
import { charsetOf } from './encoding/kept-encoding.ts'
import { openForSplicing, type SplicingHost } from './ssi/spliced-files.ts'

/** What a page's contexts are made of. Each read is recorded. */
export interface ContextHost extends SplicingHost {
  readonly expander: Expander
  /** What each module's stage has kept. */
  readonly kept: Record<string, unknown>
  pages(): readonly Page[]
  now(): DateTime
  list(query: ListQuery): Page[]
  hasSource(path: string): boolean
  template(name: string): Template | undefined
  templateNames(): string[]
  recordFile(file: string): void
}

// Getters, because reading `pages` or `now` is itself a dependency, and because a context is made for
// each stage of each page while few of its parts are used. They can all be destructured.
class Context implements PageContext {
  readonly page: Page
  readonly site: Data
  readonly config: ResolvedConfig
  readonly #host: ContextHost
  readonly #instance: Instance

  constructor(host: ContextHost, instance: Instance) {
    this.page = host.page
    this.site = host.config.languages ? host.words().site : host.config.site
    this.config = host.config
    this.#host = host
    this.#instance = instance
  }

  get pages(): readonly Page[] {
    return this.#host.pages()
  }

  get languages(): readonly Language[] {
    if (this.config.languages) this.#host.record('languages')
    return this.#host.site.languages.all
  }

  get languageOf(): PageContext['languageOf'] {
    return (page = this.page) => {
      // Without `languages`, a page may have its language from its layout.
      const declared = this.languages.length === 0 && page === this.page ? this.#host.language() : undefined
      return this.#host.site.languages.of(page, declared)
    }
  }

  get translationsOf(): PageContext['translationsOf'] {
    return (page) => {
      if (page.localized) this.#host.record('translations', page.path)
      return this.#host.site.languages.translationsOf(page)
    }
  }

  get now(): DateTime {
    return this.#host.now()
  }

  get dateOf(): PageContext['dateOf'] {
    return (page, key) => {
      const host = this.#host
      const doubts: Message[] = []
      host.record('zone')
      if (key === 'modified' && unlessBlank(page.data.modified) === undefined) host.record(key, page.path)
      const date = host.site.dates.dateOf(page, key, doubts)
      for (const doubt of doubts) host.report(doubt)
      return date && isoOf(date)
    }
  }

  get read(): PageContext['read'] {
    return (path) => this.#host.text(path)
  }

  get use(): PageContext['use'] {
    return this.#instance.context.use
  }

  get resolve(): PageContext['resolve'] {
    return (path) => {
      const file = this.#instance.resolve(path)
      this.#host.recordFile(file)
      return file
    }
  }

  get list(): PageContext['list'] {
    return (query = {}) => this.#host.list(query)
  }

  get urlOf(): PageContext['urlOf'] {
    return (path) => this.#host.urlOf(path)
  }

  get hasSource(): PageContext['hasSource'] {
    return (path) => this.#host.hasSource(path)
  }

  get template(): PageContext['template'] {
    return (name) => this.#host.template(name)
  }

  get lookUp(): PageContext['lookUp'] {
    return async (name) => (await lookUp(name, { chain: [] }, this.#host)).value
  }
}

class ContextOfStage extends Context implements StageContext {
  readonly #host: ContextHost
  readonly #name: string
  readonly #version: string
  readonly #isBuiltIn: boolean
  readonly #origin: Origin

  constructor(host: ContextHost, instance: Instance, origin: Origin) {
    super(host, instance)
    this.#host = host
    this.#name = instance.module.name
    this.#version = instance.module.version
    this.#isBuiltIn = instance.isBuiltIn
    this.#origin = origin
  }

  get expand(): StageContext['expand'] {
    return async (nodes) =>
      nodes.some(hasEntities)
        ? this.#host.expander.expand(nodes, { chain: [this.#origin.file] }, true)
        : [...nodes]
  }

  get applyTemplate(): StageContext['applyTemplate'] {
    return (name, content) => this.#host.expander.applyTemplate(templateNameOf(name), content, this.#origin)
  }

  get templateNames(): StageContext['templateNames'] {
    return () => this.#host.templateNames()
  }

  get examine(): StageContext['examine'] {
    return async (path, purpose, look) => {
      const host = this.#host
      const { index, facts, derived } = host.site
      const asset = host.hasSource(path) ? index.assetAt(path) : undefined
      const hash = asset && facts.get(host.record('hash', asset.file))
      if (!asset || !hash) return undefined
      const { file, source } = asset
      const value = await derived.finding(file, hash, `${this.#name} ${this.#version} ${purpose}`, () =>
        look(file),
      )
      return { value: detached(value) as never, hash, source }
    }
  }

  get filesNamed(): StageContext['filesNamed'] {
    return (name) => {
      this.#host.record('named', name)
      return this.#host.site.index.filesNamed(name)
    }
  }

  get open(): StageContext['open'] {
    return (path, at) => openForSplicing(path, at, this.#host)
  }

  get charset(): StageContext['charset'] {
    return charsetOf(this.#host.originals[0])
  }

  get keep(): StageContext['keep'] {
    return (value) => {
      // As JSON, so that a hook gets the same value from the cache as from the stage.
      this.#host.kept[this.#name] = this.#isBuiltIn ? value : detached(value)
    }
  }

  get warn(): StageContext['warn'] {
    return (message, options = {}) => {
      const { key, at, file = at?.origin.file ?? this.#origin.file } = options
      let place: Place = file ? { file } : {}
      if (at && at.offset >= 0) place = placeOf(file, at.origin.text, at.offset, at.length)
      else if (key && file === this.#origin.file)
        place = this.#borrowedPlace(key) ?? placeOfMatter(file, this.#origin.text, key)
      this.#host.report(moduleMessage(message, options, place))
    }
  }

  /** Where a key stands that the page has from its item or from `defaults`. */
  #borrowedPlace(key: string): Place | undefined {
    const { site, entry, config } = this.#host
    const place = this.#origin.kind === 'page' ? site.places.ifBorrowed(entry, key) : undefined
    // The message is cached with its line, which moves when a row is inserted.
    if (place?.file) this.#host.recordFile(resolve(config.root, place.file))
    return place
  }
}

function hasEntities(node: Node): boolean {
  return node.type === 'entity' || ((node.type === 'startTag' || node.type === 'verbatim') && !!node.entities)
}

export function stageContext(host: ContextHost, instance: Instance, origin: Origin): StageContext {
  return new ContextOfStage(host, instance, origin)
}

export function pageContext(host: ContextHost, instance: Instance): PageContext {
  return new Context(host, instance)
}

export function entityContext(host: ContextHost, instance: Instance, call: Call): EntityContext {
  const { args, warn, lookUp, repeats, filters, select, valuesOf, hasBody } = call
  const context = Object.assign(new Context(host, instance), {
    args,
    warn,
    repeats,
    filters,
    select,
    valuesOf,
    content: undefined,
  })
  if (hasBody) Object.defineProperty(context, 'content', { get: () => call.content })
  return Object.defineProperty(context, 'lookUp', { value: lookUp })
}
