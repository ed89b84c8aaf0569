import type { Language } from '../config/languages.ts'
import type { Data, ResolvedConfig } from '../config/settings.ts'
import type { EntityNode } from '../markup/entity-spans.ts'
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

export type Call = Pick<
  EntityContext,
  'args' | 'warn' | 'lookUp' | 'content' | 'repeats' | 'filters' | 'select' | 'valuesOf'
> & { entity: EntityNode; hasBody: boolean }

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
  /** A template's file as it was read, or nothing if there is none. */
  sourceOf(file: string): Origin | string
  /** `scope` is the one in which its entities will be expanded. */
  /** Set where markup that many pages share may be folded. */
  readonly sharedWork?:
    | { folded(nodes: readonly Node[]): readonly Node[]; part(html: string, origin: Origin): Node[] }
    | undefined
  fragment(file: string, scope: Scope): Fragment | Promise<Fragment>
  language(): string
  /** The site's data and labels, as the page's language has them. */
  words(): Pick<Language, 'site' | 'labels'>
  /** A page's URL, by its source or its output. */
  urlOf(path: string): string | undefined
  /** The language, as a tag that Intl accepts. */
  locale(): string
  formatNow(form: string, pattern: string | undefined): string
  isPage(value: unknown): value is Page
  originOf(page: Page): Origin
  placeOfKey(page: Page, key: string): Place
  /** The `file.data` that plugins have left for a page. */
  pluginData(page: Page): Data | Promise<Data> | undefined
  /** Gives a module's group of values, if there is one of this name. */
  groupNamed(name: string): (() => unknown) | undefined
  /** Whether this key has a value that is worked out, for a page whose front matter does not give it. */
  computes(key: string): boolean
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
  /** What lists have named: `loop`, `group`, and any name that `as=` gives. */
  locals?: ReadonlyMap<string, { value: unknown; origin: Origin | undefined }> | undefined
  /** Gives the page in a layout, and the body in a template that has one. */
  content?: ((isText: boolean | undefined) => Value | Promise<Value>) | undefined
  /** The files and entities being expanded, outermost first. */
  chain: readonly string[]
}

/** `isLookedUp` is for a name's data, as opposed to what a function or the config gives. */
export type Value =
  | { text: string; origin?: Origin | undefined; data?: unknown; isLookedUp?: boolean; nodes?: undefined }
  | { nodes: Node[]; isProse?: boolean; isFromCode?: boolean; rounds?: Rounds; text?: undefined }

/** How often an entity's body is shown, and what it sees each time. */
export interface Rounds {
  scopes: Scope[]
  separator?: string | undefined
}

/** What stands between an opener and its closer, before and after any `&else;`. */
export interface Body {
  nodes: readonly Node[]
  otherwise: readonly Node[] | undefined
}

/** An entity that has been taken out of a body, or has had its own taken out. */
export interface BoundEntity extends EntityNode {
  /** `value` is set when it has been evaluated already. */
  readonly bound?: { entity: EntityNode; scope: Scope; body?: Body | undefined; value?: Value | undefined }
}

/** Text with entities in it. */
export type Phrase = readonly (string | EntityNode)[]

/** The expansion of one page. */
export interface Expansion {
  readonly host: Host
  expand(nodes: readonly Node[], scope: Scope): Promise<Node[]>
  /** Text stays text, unless one of its entities is markup. */
  say(phrase: Phrase, scope: Scope): Promise<Value>
  /** Reports a fault and goes on. Undefined for a name that nothing defines. */
  valueOf(entity: EntityNode, scope: Scope): Promise<Value | undefined>
  /** Counts towards the page's expansion limit. */
  spend(bytes: number, entity: EntityNode): void
  /** The script URLs that have come from data. */
  readonly tainted: Set<string>
}

/** A value, or what to suggest for a missing one. */
export type Outcome = Value | { missing: string | undefined | (() => string | undefined) }

export type Args = Record<string, string>

/** What one entity counts for, so that millions of tiny or empty ones also reach the expansion limit. */
export const ENTITY_COST = 256

/** One use of an entity. */
export interface Use {
  entity: EntityNode
  args: Args
  /** That of the place where it stands. */
  scope: Scope
  body?: Body | undefined
  /** Takes the names of the arguments that something reads. */
  argsRead?: Set<string> | undefined
  /** For a function that `lists`. */
  list?: ListOptions | undefined
}

export interface ListOptions {
  /** Those of the arguments that are the list's, and not its template's own. */
  args: Args
  where: Phrase | undefined
  /** Its body has something to show for each item. */
  hasBody: boolean
}
