import type { DateTime } from 'luxon'
import type { Options } from 'mdast-util-to-hast'
import type { PluggableList } from 'unified'
import type { Data, ResolvedConfig, Settings } from '../config/settings.ts'
import type { Entity, PageContext, SiteContext, WarnOptions } from '../entities/context.ts'
import type { Origin } from '../markup/origin.ts'
import type { Node } from '../markup/tree.ts'
import type { Page } from '../source/page.ts'

type Awaitable<T> = T | Promise<T>
// biome-ignore lint/suspicious/noConfusingVoidType: a hook may simply have no return statement.
type Optional<T> = Awaitable<T | undefined | void>

type Content = string | Uint8Array

export interface Requirements {
  /** A semver range. */
  htmledit?: string
  /** A semver range. */
  node?: string
  /** Values of `process.platform`. */
  platform?: string | string[]
  /** Held against the heap limit. */
  memoryMB?: number
}

export interface Log {
  /** Prints a line, unless the build is quiet. */
  (message: string): void
  info(message: string): void
  /** Adds a warning to the build's messages. */
  warn(message: string): void
}

export interface ModuleContext extends Pick<SiteContext, 'use' | 'resolve' | 'config'> {
  readonly log: Log
}

export type GeneratedPage = {
  /** From the source folder. Its ending gives the format. */
  path: string
  /** Merged over its front matter. */
  data?: Data
} & ({ value: string } | { copyOf: Page })

export interface BuildWarnOptions extends WarnOptions {
  page?: Page
  /** The front matter key at fault. */
  key?: string
  /** The file at fault, from the project root, and the place in its text. Default: the page's. */
  file?: string
  offset?: number
  length?: number
}

export interface PrepareContext extends ModuleContext, Pick<BuildContext, 'now' | 'dateOf' | 'warn'> {}

/** A file that stands in the way of another. */
export interface Clash {
  file: string
  /** False when the names differ in case, and the output folder's disk tells them apart. */
  isCertain: boolean
}

export interface BuildContext extends SiteContext {
  /** The drafts that this build leaves out, and the pages that wait with them, which have no `draft`. */
  readonly heldBack: readonly Page[]
  /** The files and folders that are left out as backups: each one's path from the source folder, and its absolute path. */
  readonly leftovers: ReadonlyMap<string, string>
  /** Every file of the site so far, from the output folder: pages, copies and emitted files. */
  readonly files: ReadonlySet<string>
  warn(message: string, options?: BuildWarnOptions): void
}

export interface RenderedBuildContext extends BuildContext {
  /** What this module's stage passed to `keep` for a page. */
  kept<Value = unknown>(page: Page): Promise<Value | undefined>
}

export interface FinishContext extends RenderedBuildContext {
  /**
   * Adds a file to the site. `path` is from the output folder. A function is called only when the content is
   * needed, and not at all if this version of the module has made content of that `identity` before.
   */
  emit(path: string, content: Content | (() => Awaitable<Content>), identity?: string): void
  /** What the site already has at that path, or where the path needs a folder. */
  clashAt(path: string): Clash | undefined
  /** Leaves out a copied file in the folder of a page that is held back. False if `copy` names it. */
  holdBack(path: string): boolean
  /** A page's own content as HTML, rendered without its layout. */
  contentOf(page: Page): Promise<string>
  /** A page's summary as text, as `&item.summary;` has it. */
  summaryOf(page: Page): Promise<string>
  /** The pages that meet a condition such as `item.featured`, as in a list's `where=`. */
  select(pages: readonly Page[], where: string): Promise<Page[]>
}

export interface CommandContext extends ModuleContext {
  /** The words after the command's name. */
  readonly args: string[]
  /** Indexes the site, and gives its pages. */
  loadPages(): Promise<readonly Page[]>
}

export interface Command {
  description?: string
  /** A number that it returns is the exit code. */
  run(context: CommandContext): Awaitable<unknown>
}

export interface StageWarnOptions extends WarnOptions {
  /** The file at fault, from the project root. Default: the page's. Pages that give the same warning share it. */
  file?: string
  /** The front matter key at fault. */
  key?: string
  /** The place at fault, in the text of a node's origin. */
  at?: { origin: Origin; offset: number; length?: number }
}

/** A page or a copied file that goes by some name. */
export interface NamedFile {
  /** From the source folder. */
  readonly path: string
  /** Its folders and the name by which it was found, in lower case, with no sign of its language. */
  readonly name: string
  /** The name is one of its `aliases`, or that of the folder whose index it is. */
  readonly isAlias: boolean
  readonly language?: string | undefined
}

export interface OpenedFile {
  size(): number
  /** Its last commit, or else the file's time. */
  modified(): DateTime
  /** Its text, as part of this page: URLs in it count from the page. `start` is past any front matter. */
  read(): { origin: Origin; start: number }
}

/** A stage's view of the build, at `file.data.htmledit`. */
export interface StageContext extends PageContext {
  /** The nodes with their entities expanded. */
  expand(nodes: Node[]): Promise<Node[]>
  /** A template, expanded, with `content` at its `&content;`. Undefined if there is none of that name. */
  applyTemplate(name: string, content?: readonly Node[]): Promise<Node[] | undefined>
  /** The names of all templates. */
  templateNames(): string[]
  /**
   * What `look` finds in a copied file, as JSON, with the file's SHA-1 and its path from the project root. `path`
   * is from the source folder. It is looked at once for each content and `purpose`, in this build or an earlier one.
   */
  examine<Value>(
    path: string,
    purpose: string,
    look: (file: string) => Awaitable<Value>,
  ): Promise<{ value: Value; hash: string; source: string } | undefined>
  /** The pages and copied files of this name, in any folder and any case. A page's ending may be left out. */
  filesNamed(name: string): readonly NamedFile[]
  /** Any file, by its path from the source folder, or undefined. One that may not be published is an error at `at`. */
  open(path: string, at?: StageWarnOptions['at']): OpenedFile | undefined
  /** Text to bytes and back, in the encoding of the page's file. */
  readonly charset: { encode(text: string): Buffer; decode(bytes: Buffer): string }
  /** What `work` gave for the first page that asked with this object and key. Each page depends on what it read. Not async. */
  once<Value>(subject: object, key: string, work: () => Value): Value
  /** The JSON that `work` gave for this page and key in the last build, if all that it read is the same. */
  remember<Value>(key: string, work: () => Awaitable<Value>): Promise<Value>
  /** Stores JSON for this module's `finish` and `check` hooks. It is cached with the page. */
  keep(value: unknown): void
  warn(message: string, options?: StageWarnOptions): void
}

declare module 'vfile' {
  interface DataMap {
    matter: Data
    htmledit: StageContext
  }
}

export interface RehypePlugins {
  /** These get the page's own content, with its entities expanded, before heading ids and the layout. */
  content?: PluggableList
  /** These get the whole page. */
  document?: PluggableList
}

export interface Module<Api = unknown> {
  name: string
  /** In semver form, such as `1.2.0`. */
  version: string
  description?: string
  requires?: Requirements
  /** Modules that must load, by semver range. They are initialised, and their stages run, first. */
  dependencies?: Record<string, string>
  /** Order only, where these are present. */
  after?: string[]
  before?: string[]
  /** With `false`, `init` waits until the module is first used. Default: `true`. */
  loadAtBoot?: boolean
  /** Promises that the output depends only on the page and on what is read through the context. */
  pure?: boolean
  /** What it returns is the API that `use` gives. */
  init?(context: ModuleContext): Awaitable<Api>
  exit?(): Awaitable<unknown>
  entities?: Record<string, Entity>
  /** Values that are worked out for a page whose front matter lacks them, read as `&page.key;` and `&item.key;`. */
  fields?: Record<string, (page: Page, context: PageContext) => unknown>
  /** Groups of values under a name of their own, read as `&name.key;`. They are worked out for each page that asks. */
  values?: Record<string, (context: PageContext) => unknown>
  /** In a theme: defaults for the project's config, or a function of that config which gives them. */
  config?: Settings | ((config: ResolvedConfig) => Settings)
  remark?: PluggableList
  /** The options of remark-rehype, such as `handlers`. */
  remarkRehype?: Options
  /** A plain list is `document`. */
  rehype?: PluggableList | RehypePlugins
  /** unified plugins on the light tree. */
  stages?: PluggableList
  /** Returns front matter to merge before the site is indexed, `false` to leave the page out, or `draft`. */
  prepare?(page: Page, context: PrepareContext): Optional<Data | 'draft' | false | null>
  generate?(build: BuildContext): Optional<GeneratedPage[]>
  finish?(build: FinishContext): Awaitable<unknown>
  /** A folder, with its final slash, outside which `finish` emits nothing. The preview waits until it is asked for. */
  emitsInto?: string
  /** Runs for every page, cached or not, once the whole site is known. */
  check?(page: Page, build: RenderedBuildContext): Awaitable<unknown>
  commands?: Record<string, Command>
}

/** Gives a module its types. A plain object works as well. */
export function defineModule<Api>(module: Module<Api>): Module<Api> {
  return module
}

/** In order of precedence, for equal versions. */
export const ORIGINS = ['config', 'project', 'user', 'built-in'] as const

/** One version of a module, as it was found. */
export interface Candidate {
  module: Module
  origin: (typeof ORIGINS)[number]
  /** The file that exports it. */
  file?: string | undefined
}

export function labelOf({ module }: Candidate): string {
  return `${module.name} ${module.version}`
}
