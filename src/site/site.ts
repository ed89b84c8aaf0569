import type { ResolvedConfig } from '../config/settings.ts'
import type { ListQuery } from '../entities/context.ts'
import type { Clock } from '../entities/dates.ts'
import type { Definition } from '../entities/host.ts'
import type { Origin } from '../markup/origin.ts'
import type { Message, Place } from '../messages/message.ts'
import type { Instance, Runtime } from '../modules/runtime.ts'
import type { Pipeline } from '../project/pipeline.ts'
import type { RunningProject } from '../project/running-project.ts'
import type { Page } from '../source/page.ts'
import { DataFiles } from './data-files.ts'
import { Derived } from './derived.ts'
import { type IndexData, SiteIndex } from './entries.ts'
import { type FactSource, factReaders } from './fact-readers.ts'
import { Facts } from './facts.ts'
import { KeyPlaces } from './key-places.ts'
import { LanguageOrders } from './language-orders.ts'
import { PageDates } from './page-dates.ts'
import { SharedFiles } from './shared-files.ts'
import { SiteLanguages } from './site-languages.ts'

/** The site as it was at one moment, with the modules that render it. After any change, index it again. */
export class Site implements FactSource {
  readonly config: ResolvedConfig
  readonly runtime: Runtime
  readonly pipeline: Pipeline
  /** The entities of the config and the modules. */
  readonly definitions: ReadonlyMap<string, Definition>
  /** Stands for the config, whose URLs are relative to the site's root. */
  readonly origin: Origin
  readonly hasCustomIndex: boolean
  readonly index: SiteIndex
  readonly clock: Clock
  readonly facts: Facts = new Facts((kind, subject) => factReaders[kind](subject, this))
  readonly files: SharedFiles
  readonly data: DataFiles
  readonly derived: Derived
  readonly places: KeyPlaces
  readonly dates: PageDates
  readonly order: LanguageOrders
  readonly languages: SiteLanguages
  /** The module that works out each of these keys of a page. */
  readonly fields: ReadonlyMap<string, Instance>
  /** The module that gives each of these groups of values. */
  readonly values: ReadonlyMap<string, Instance>

  constructor(running: RunningProject, data: IndexData, clock: Clock) {
    const { config } = running
    this.config = config
    this.runtime = running.runtime
    this.pipeline = running.pipeline
    this.definitions = running.definitions
    this.fields = running.fields
    this.values = running.values
    this.origin = running.siteOrigin
    this.hasCustomIndex = running.hasCustomIndex
    this.index = new SiteIndex(data)
    this.clock = clock
    this.files = new SharedFiles(config, this.facts, this.pipeline.dialect)
    this.data = new DataFiles(config, this.files, this.facts)
    this.derived = new Derived(config.root)
    this.places = new KeyPlaces(config, running.project.configFile, this.data)
    this.dates = new PageDates(this.index, clock, config, (page, key) => this.placeOfKey(page, key))
    this.languages = new SiteLanguages(config, this.index)
    this.order = new LanguageOrders(
      this.index.pages,
      (page, key, doubts) => this.dates.dateOf(page, key, doubts)?.toMillis(),
      config,
    )
  }

  /** A listing, and what kept it from being sorted as it was asked. */
  list(query: ListQuery): { pages: Page[]; faults: readonly Message[] } {
    return this.order.list(query)
  }

  placeOfKey(page: Page, key: string): Place {
    const { source, path } = page
    return this.places.of({ file: source, ...this.index.entryAt(path), source }, key)
  }
}
