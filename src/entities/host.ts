import type { Data, ResolvedConfig } from '../config/settings.ts'
import type { Origin } from '../markup/origin.ts'
import type { Node } from '../markup/tree.ts'
import type { Message, Place } from '../messages/message.ts'
import type { Page } from '../source/page.ts'
import type { Entity, EntityContext, EntityResult } from './context.ts'
import type { DateZone } from './dates.ts'

/** A parsed template or include. Its nodes are shared between pages, and must be copied. */
export interface Fragment {
  nodes: readonly Node[]
  origin: Origin
  data: Data
}

/** What a name stands for. A template is `{ file }`, and a file's path is absolute. */
export interface Definition {
  entity: Entity
  /** The config or module that defines it. */
  origin: Origin
  /** The module's name. */
  owner?: string
}

/** What the data folder has for the steps of a name. */
export interface DataFound {
  /** A file's content, or a folder as a map of its files. Undefined when there is neither. */
  value: unknown
  /** How many of the steps led to it. */
  used: number
  /** What to suggest when it is missing. */
  fix?: () => string | undefined
}

export type Call = Pick<EntityContext, 'args' | 'warn' | 'lookUp'>

/** What expansion needs from the page's build, which records every read. */
export interface Host {
  readonly page: Page
  readonly config: ResolvedConfig
  readonly zone: DateZone
  /** The origin of URLs that are relative to the site's root. */
  readonly siteOrigin: Origin
  report(message: Message): void
  definitionOf(name: string): Definition | undefined
  definedNames(): string[]
  call(name: string, definition: Definition, call: Call): EntityResult | Promise<EntityResult>
  /** `steps` are those that follow `data`. */
  data(steps: readonly string[]): DataFound
  exists(file: string): boolean
  /** A file's text, as `read` gives it. */
  text(file: string): string
  /** `scope` is the one in which its entities will be expanded. */
  fragment(file: string, scope: Scope): Fragment | Promise<Fragment>
  language(): string
  /** The language, as a tag that Intl accepts. */
  locale(): string
  formatNow(form: string, pattern: string | undefined): string
  isPage(value: unknown): value is Page
  originOf(page: Page): Origin
  placeOfKey(page: Page, key: string): Place
  /** The `file.data` that plugins have left for a page. */
  pluginData(page: Page): Data | Promise<Data> | undefined
  /** `modified`, `summary`, `previous` or `next`, when front matter does not give it. */
  computed(page: Page, key: string): unknown
}

/** What the entities of one template or include can see. */
export interface Scope {
  args?: Readonly<Record<string, string>>
  /** Takes the names of the arguments that something reads, or `*` when it may read any. */
  argsRead?: Set<string> | undefined
  /** What is expanded here will be taken as text, so it is spelled as HTML in any kind of page. */
  isText?: boolean | undefined
  /** Where the arguments were written. */
  caller?: Origin | undefined
  item?: unknown
  /** Where the item was written. */
  itemOrigin?: Origin | undefined
  /** In a layout: gives the page. */
  content?: (() => Node[]) | undefined
  /** The files and entities being expanded, outermost first. */
  chain: readonly string[]
}

export type Value =
  | { text: string; origin?: Origin | undefined; data?: unknown; nodes?: undefined }
  | { nodes: Node[]; isProse?: boolean; isFromCode?: boolean; text?: undefined }

/** A value, or what to suggest for a missing one. */
export type Outcome = Value | { missing: string | undefined | (() => string | undefined) }
