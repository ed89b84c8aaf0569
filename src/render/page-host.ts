import { resolve } from 'node:path'
import type { DateTime } from 'luxon'
import { VFile } from 'vfile'
import type { Language } from '../config/languages.ts'
import type { Data, ResolvedConfig } from '../config/settings.ts'
import type { EntityFunction, EntityResult, ListQuery, Template } from '../entities/context.ts'
import { type DateZone, nowOf } from '../entities/dates.ts'
import { Expander } from '../entities/expand.ts'
import type { Call, DataFound, Definition, Fragment, Scope } from '../entities/host.ts'
import { declaredLanguage, localeOf } from '../entities/language.ts'
import { COMPUTED } from '../entities/look-up.ts'
import { separateFootnotes } from '../markup/footnotes.ts'
import { parseMarkdownWith } from '../markup/markdown/parse.ts'
import type { Origin } from '../markup/origin.ts'
import { copyOf, type Node } from '../markup/tree.ts'
import { Failure, type Message, messagesOf, type Place } from '../messages/message.ts'
import { CONFIG_MODULE, Handover, type Instance } from '../modules/runtime.ts'
import type { Subject } from '../project/run-step.ts'
import type { Entry } from '../site/entries.ts'
import type { FactKind } from '../site/facts.ts'
import type { SharedFile } from '../site/shared-files.ts'
import type { SharedWork } from '../site/shared-work.ts'
import type { Site } from '../site/site.ts'
import { templateNameOf } from '../source/discover.ts'
import type { Original } from '../source/encoding/respell.ts'
import { isHtmlPage, type Page } from '../source/page.ts'
import type { SourceFile } from '../source/read-source.ts'
import { folderOf, pathFrom } from '../system/paths.ts'
import { append } from '../text/list.ts'
import { Memory } from './memory.ts'
import { type ContextHost, entityContext, pageContext, stageContext } from './page-context.ts'
import { builtInField, type Glimpse, type GlimpseKind } from './page-fields.ts'
import { takeMessages } from './plugin-messages.ts'
import { Previews } from './previews.ts'

export interface HostOptions {
  /** Throw `Handover` rather than run a module that is not pure. */
  pureOnly?: boolean | undefined
  /** The result goes only to the pipeline, so shared lists of links may be folded. */
  mayFold?: boolean
  /** Gives what the last build remembered of this page. Without it, nothing is remembered. */
  remembered?: (() => string | undefined) | undefined
  /** The page's nodes, if they are known and will only be read. */
  asParsed?: Node[] | undefined
  /** Front matter that wins over the page's own. */
  data?: Data | undefined
  glimpse?: (kind: GlimpseKind, page: Page, reader: PageHost) => Promise<Glimpse>
  /** The glimpses that this page is rendered for, outermost first. */
  within?: readonly string[]
}

/** One page's way to the rest of the site. It records every read, for the cache. */
export class PageHost implements ContextHost {
  readonly site: Site
  readonly entry: Entry
  readonly page: Page
  readonly config: ResolvedConfig
  readonly siteOrigin: Origin
  readonly options: HostOptions
  readonly expander: Expander = new Expander(this)
  readonly messages: Message[] = []
  reads: Set<string> = new Set()
  readonly sharedWork: SharedWork | undefined
  readonly memory: Memory | undefined
  readonly kept: Record<string, unknown> = {}
  readonly originals: Original[] = []
  /** It ran code that is not pure, and so is rendered in every build. */
  isVolatile = false
  /** The page as parsed. */
  ownNodes: readonly Node[] = []
  /** A copy that no stage has touched. A theme's layout shows the page's summary, which is then not parsed again. */
  asParsed: Node[] | undefined
  /** What plugins have left on the page's file. */
  fileData: Data = {}
  readonly #entered = new Set<Instance>()
  #previews: Previews | undefined
  #language: string | undefined

  constructor(site: Site, entry: Entry, options: HostOptions) {
    this.site = site
    this.entry = entry
    // Plugins add to `file.data.matter`, and that must not reach other pages.
    this.page = { ...entry.page, data: { ...entry.page.data, ...options.data } }
    this.config = site.config
    this.siteOrigin = site.origin
    this.options = options
    this.memory = options.remembered && new Memory(this, site.facts, options.remembered)
    this.sharedWork = options.mayFold && isHtmlPage(entry.page) ? site.sharedWork : undefined
  }

  once<Value>(subject: object, key: string, work: () => Value): Value {
    return this.site.sharedWork.once(subject, key, work, this)
  }

  get zone(): DateZone {
    this.record('zone')
    return this.site.clock
  }

  record(kind: FactKind, subject?: string): string {
    const key = this.site.facts.keyFor(kind, subject)
    this.note(key)
    return key
  }

  note(key: string): void {
    this.reads.add(key)
    this.memory?.note(key)
  }

  /** Records a file that a module will read by itself. */
  recordFile(file: string): void {
    this.site.facts.get(this.record('file', file))
  }

  report(message: Message): void {
    this.messages.push(message)
  }

  /** Notes that a module's code is about to have a say in this page. */
  enter(instance: Instance): void {
    if (instance.isBuiltIn) return
    if (!instance.isPure && this.options.pureOnly) throw new Handover()
    this.isVolatile ||= !instance.isPure
    this.#entered.add(instance)
  }

  /** Records the files that the modules used here found for themselves, as in `init`. */
  close(): void {
    for (const instance of this.#entered) {
      for (const file of instance.resolved) this.recordFile(file)
      for (const dependency of instance.dependencies) this.#entered.add(dependency)
    }
  }

  pages(): readonly Page[] {
    this.record('pages')
    return this.site.index.pages
  }

  now(): DateTime {
    this.record('instant')
    return nowOf({ ...this.zone, instant: this.site.clock.instant }, this.locale())
  }

  list(asked: ListQuery): Page[] {
    const { localized } = this.page
    const query = localized ? { ...asked, usualLang: asked.usualLang ?? localized.code } : asked
    const { pages, faults } = this.site.list(query)
    this.record('list', JSON.stringify(query))
    append(this.messages, faults)
    return pages
  }

  urlOf(path: string): string | undefined {
    this.record('url', path)
    return this.site.index.urlOf(path)
  }

  hasSource(path: string): boolean {
    this.record('source', path)
    return this.site.index.hasSource(path)
  }

  template(name: string): Template | undefined {
    const shared = this.#sharedTemplate(name)
    return shared && { source: shared.origin.file, data: shared.data }
  }

  templateNames(): string[] {
    this.record('templates')
    return [...this.site.index.data.templates.keys()]
  }

  templateFile(name: string): string | undefined {
    this.record('template', name)
    return this.site.index.data.templates.get(name)
  }

  definitionOf(name: string): Definition | undefined {
    const defined = this.site.definitions.get(name)
    if (defined?.owner === CONFIG_MODULE) return defined
    const file = this.templateFile(name)
    return file ? { entity: { file }, origin: this.siteOrigin } : defined
  }

  definedNames(): string[] {
    return [...this.templateNames(), ...this.site.definitions.keys()]
  }

  call(name: string, { entity, owner }: Definition, call: Call): EntityResult | Promise<EntityResult> {
    const instance = this.site.runtime.named(owner as string) as Instance
    this.enter(instance)
    const run = () =>
      instance.call(`entity &${name};`, this.page.source, () =>
        (entity as EntityFunction)(entityContext(this, instance, call)),
      )
    if (!this.#previews) return run()
    const { origin, offset } = call.entity
    return this.#previews.result(JSON.stringify([name, call.args, origin.file, offset]), run)
  }

  data(steps: readonly string[]): DataFound {
    return this.site.data.find(steps, this)
  }

  exists(file: string): boolean {
    return this.site.facts.get(this.record('exists', file)) !== ''
  }

  text(path: string): string {
    const { text, messages } = this.source(path)
    this.messages.push(...messages)
    return text
  }

  source(path: string): SourceFile {
    this.record('file', resolve(this.config.root, path))
    return this.#orFailure(path, () => this.site.files.read(path))
  }

  sourceOf(file: string): Origin | string {
    return this.exists(file) ? this.shared(file).origin : ''
  }

  shared(file: string): SharedFile {
    this.record('file', file)
    const shared = this.#orFailure(file, () => this.site.files.parsed(file))
    this.messages.push(...shared.messages)
    return shared
  }

  fragment(file: string, scope: Scope): Fragment | Promise<Fragment> {
    const shared = this.shared(file)
    const { origin, data, start, withEntities } = shared
    if (origin.format !== 'text' && !this.site.pipeline.needsMdast(origin)) return shared
    const subject = this.subject(file, { origin, start, withEntities }, { ...data }, scope)
    return this.parse(subject, start, () => shared.nodes.map(copyOf)).then(async (parsed) => {
      const nodes = origin.format === 'text' ? await this.site.pipeline.runText(parsed, subject) : parsed
      if (origin.format === 'markdown') separateFootnotes(nodes, origin.file)
      return { nodes, origin, data }
    })
  }

  /** Parses with the site's remark plugins where they apply, and else takes `plain`. */
  async parse(subject: Subject, start: number, plain: () => Node[]): Promise<Node[]> {
    const { pipeline } = this.site
    if (!pipeline.needsMdast(subject.origin)) return plain()
    return parseMarkdownWith(await pipeline.remarkFor(subject), subject.origin, start, subject.withEntities)
  }

  subject(
    path: string,
    { origin, start, withEntities }: Pick<SharedFile, 'origin' | 'start' | 'withEntities'>,
    matter: Data,
    scope: Scope,
  ): Subject {
    const file = new VFile({
      cwd: this.config.root,
      history: [path],
      value: origin.text.slice(start),
      data: { matter },
    })
    return {
      file,
      origin,
      withEntities,
      isHtml: isHtmlPage(this.page),
      enter: (instance) => {
        this.enter(instance)
        return stageContext(this, instance, origin)
      },
      leave: (instance, placeAt) =>
        append(this.messages, takeMessages(file, instance, { origin, start, placeAt })),
      report: (message) => this.report(message),
      peek: (entity) => {
        this.#previews ??= new Previews(this)
        return this.#previews.textOf(entity, scope)
      },
    }
  }

  language(): string {
    const { data } = this.page
    const peek = (name: string) => this.#sharedTemplate(name)
    this.#language ??=
      (typeof data.lang === 'string' && data.lang.trim()) ||
      declaredLanguage(this.ownNodes, data, peek) ||
      this.config.locale
    return this.#language
  }

  words(): Language {
    return this.site.languages.of(this.page)
  }

  locale(): string {
    return localeOf(this.language()) ?? localeOf(this.config.locale) ?? 'en-US'
  }

  formatNow(form: string, pattern: string | undefined): string {
    return this.site.facts.get(this.record('now', JSON.stringify([this.locale(), form, pattern])))
  }

  isPage(value: unknown): value is Page {
    return value === this.page || this.site.index.entryAt((value as Page).path)?.page === value
  }

  originOf({ source, path }: Page): Origin {
    return {
      file: source,
      format: 'markdown',
      kind: 'page',
      text: '',
      folder: this.site.index.entryAt(path)?.folder ?? folderOf(path),
    }
  }

  placeOfKey(page: Page, key: string): Place {
    this.record('body', page.path)
    return this.site.placeOfKey(page, key)
  }

  pluginData(page: Page): Data | Promise<Data> | undefined {
    const { hasRemark, isBuiltIn } = this.site.pipeline
    if (page.path === this.page.path) return hasRemark || !isBuiltIn ? this.fileData : undefined
    return hasRemark ? this.glimpse('summary', page)?.then(({ data }) => data) : undefined
  }

  glimpse(kind: GlimpseKind, page: Page): Promise<Glimpse> | undefined {
    return this.options.glimpse?.(kind, page, this)
  }

  groupNamed(name: string): (() => unknown) | undefined {
    const instance = this.site.values.get(name)
    if (!instance) return undefined
    return () => {
      this.enter(instance)
      return instance.call(`values ${name}`, this.page.source, () =>
        instance.module.values?.[name]?.(pageContext(this, instance)),
      )
    }
  }

  computes(key: string): boolean {
    return COMPUTED.includes(key) || this.site.fields.has(key)
  }

  computed(page: Page, key: string): unknown {
    const instance = this.site.fields.get(key)
    if (instance) {
      this.enter(instance)
      const field = instance.module.fields?.[key]
      return instance.call(`field ${key}`, this.page.source, () => field?.(page, pageContext(this, instance)))
    }
    return builtInField(page, key, this)
  }

  #sharedTemplate(name: string): SharedFile | undefined {
    const file = this.templateFile(templateNameOf(name))
    return file ? this.shared(file) : undefined
  }

  #orFailure<T>(path: string, read: () => T): T {
    try {
      return read()
    } catch (thrown) {
      const failure = new Failure(
        messagesOf(thrown, pathFrom(this.config.root, resolve(this.config.root, path))),
      )
      // A module may test for a missing file by its code.
      throw Object.assign(failure, { code: (thrown as NodeJS.ErrnoException).code })
    }
  }
}
