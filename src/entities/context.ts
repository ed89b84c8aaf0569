import type { DateTime } from 'luxon'
import type { Language } from '../config/languages.ts'
import type { Data, ResolvedConfig } from '../config/settings.ts'
import { type Message, note, type Place, warning } from '../messages/message.ts'
import type { Page } from '../source/page.ts'

export interface ListQuery {
  /** A folder under the source. Default: the whole site. */
  from?: string | undefined
  /** A front matter key, `title` or `path`; with a leading `-`, descending. Default: `-date`. */
  sort?: string | undefined
  tag?: string | undefined
  /** The front matter key in which `tag` is looked for. Default: `tags`. */
  taxonomy?: string | undefined
  /** A language's code, or `all`. Default: the one that `from` starts with, else `usualLang`. */
  lang?: string | undefined
  /** Default: the language of the page being rendered, and in a build hook all. */
  usualLang?: string | undefined
  /** Only the pages whose front matter has this key. */
  having?: string | undefined
  /** How many folders deep. With 1, the folder's own pages and the indexes of its subfolders. */
  depth?: number | undefined
  /** Gives every page the same array, which must not be changed. What is selected from it is then remembered. */
  shared?: boolean | undefined
  offset?: number | undefined
  limit?: number | undefined
}

export interface Template {
  /** Its file, from the project root. */
  readonly source: string
  /** Its front matter. */
  readonly data: Data
}

export interface WarnOptions {
  fix?: string | undefined
  /** Default: `module-message`. */
  code?: string
  /** `note` is for what may well be meant, and never fails a strict build. Default: `warning`. */
  severity?: 'warning' | 'note'
  /** List it once for the site, at the first place where it is met. */
  once?: boolean
}

/** The message for a module's call of `warn`. */
export function moduleMessage(text: string, options: WarnOptions | undefined, place: Place): Message {
  const { fix, code = 'module-message', severity, once } = options ?? {}
  return {
    ...(severity === 'note' ? note : warning)('module-message', text, fix, place),
    code,
    ...(once ? { once } : {}),
  }
}

/** What a module may know of the site, in any hook that runs once the site is indexed. */
export interface SiteContext {
  /** The site's index, by path. */
  readonly pages: readonly Page[]
  /** The config's `site` data, with that of the page's language over it. */
  readonly site: Data
  /** The config's `languages`, the default first. Empty on a site that has none. */
  readonly languages: readonly Language[]
  /** A page's language, with its labels. Default: that of the page being rendered, else the site's. */
  languageOf(page?: Page): Language
  /** The same page in the other languages. */
  translationsOf(page: Page): Page[]
  readonly config: ResolvedConfig
  /** The build's one instant, in the site's zone. */
  readonly now: DateTime
  /** One of a page's dates, such as `date` or `modified`, as ISO 8601 with an offset. */
  dateOf(page: Page, key: string): string | undefined
  /** A file's text. A relative path counts from the project root. */
  read(path: string): string
  /** The API of a module that this one lists in its `dependencies`. */
  // biome-ignore lint/suspicious/noExplicitAny: an API is untyped unless the caller names its type.
  use<Api = any>(name: string): Promise<Api>
  /** The absolute path of one of this module's own files. */
  resolve(path: string): string
  /** The pages that a listing would show. */
  list(query?: ListQuery): Page[]
  /** The URL of the page whose source, or else whose output, is this path. */
  urlOf(path: string): string | undefined
  /** Whether the source folder has this page or copied file. */
  hasSource(path: string): boolean
  template(name: string): Template | undefined
}

/** Everything read through this is recorded, and the page is rendered again when it changes. */
export interface PageContext extends SiteContext {
  readonly page: Page
  /** The data behind a name such as `site.team` or `page.lang`. */
  lookUp(name: string): Promise<unknown>
}

/** A list, or a map, whose keys are then `loop.key`. */
export type Items = readonly unknown[] | ReadonlyMap<string, unknown>

export interface Selection {
  /** A key of the items; with a leading `-`, descending. */
  sort?: string | undefined
  offset?: number | undefined
  limit?: number | undefined
  /** With `false`, `where=` is not applied. */
  where?: boolean
}

export interface EntityContext extends PageContext {
  /** The positional argument is `value`. */
  readonly args: Readonly<Record<string, string>>
  /** The entity's body as HTML, with its entities expanded. Undefined when it has none. */
  readonly content: string | undefined
  /** In a function that `lists`: whether there is a body or a `template=` to show for each item. */
  readonly repeats: boolean
  /** In a function that `lists`: whether it has a `where=`. */
  readonly filters: boolean
  /** In a function that `lists`: the items that meet its `where=`, sorted and cut as asked. */
  select<Item>(items: readonly Item[], selection?: Selection): Promise<readonly Item[]>
  select<Item>(items: ReadonlyMap<string, Item>, selection?: Selection): Promise<ReadonlyMap<string, Item>>
  /** Each item's value for a key such as `author` or `date.year`. It is the same array while they are the same. */
  valuesOf(items: readonly unknown[], key: string): Promise<readonly unknown[]>
  /** Reports a warning at the entity. */
  warn(message: string, options?: WarnOptions): void
}

/** Items to show, each by the entity's body or by a template. */
export interface Listing {
  items: Items
  template?: string | undefined
  separator?: string | undefined
  /** What each is called. Default: `item`. */
  name?: string | undefined
}

/** Text, markup, or a listing. Undefined and null mean a missing value. */
export type EntityResult = string | number | { html: string | readonly string[] } | Listing | undefined | null

export interface EntityFunction {
  (context: EntityContext): EntityResult | Promise<EntityResult>
  /** The arguments that it reads. With this, any other that its template does not read gets a warning. */
  takes?: readonly string[]
  /** It returns items. Its body is then their template, and `template=`, `where=`, `join=` and `as=` work. */
  lists?: boolean
}

export type Entity = string | number | { html: string } | { file: string } | EntityFunction
