import type { Data, ResolvedConfig } from '../config/settings.ts'
import { moduleMessage } from '../entities/context.ts'
import { type Clock, isoOf, nowOf, readDate } from '../entities/dates.ts'
import type { Message, Place } from '../messages/message.ts'
import type { ModuleContext, PrepareContext } from '../modules/module.ts'
import type { Instance } from '../modules/runtime.ts'
import type { KeyPlaces, KeySources } from '../site/key-places.ts'
import { codeFor, languageOfPath, neutralPath, suffixOf, topLanguageOf } from '../source/language-paths.ts'
import { isYes, type Page, unlessBlank } from '../source/page.ts'
import { folderOf } from '../system/paths.ts'
import { urlOfOutput } from '../text/url.ts'
import type { Addressed } from './permalinks.ts'
import { type AddressRules, outputOf } from './permalinks.ts'
import { givenTitle, type SourcePage } from './scan-page.ts'

/** A page's file, and what is known of it before any module has a say. */
export interface Unprepared extends SourcePage, KeySources {
  data: Data
  /** For when front matter gives none. */
  title: string
  /** It is a README that stands for its folder. */
  asIndex?: boolean | undefined
}

/** Gives pages their addresses, and lets the modules' `prepare` hooks change them or hold them back. */
export class Preparer {
  languageFolders: Record<string, string> = {}
  readonly #config: ResolvedConfig
  readonly #rules: AddressRules
  readonly #hooks: { instance: Instance; context: PrepareContext }[]
  readonly #places: KeyPlaces
  #current: Unprepared | undefined

  constructor(
    instances: readonly Instance[],
    config: ResolvedConfig,
    clock: Clock,
    messages: Message[],
    places: KeyPlaces,
  ) {
    this.#places = places
    this.#config = config
    this.#rules = { urls: config.urls, bundles: config.bundles === true, locale: config.locale, zone: clock }
    const own: Omit<PrepareContext, keyof ModuleContext> = {
      now: nowOf(clock, config.locale),
      dateOf: ({ data }, key) =>
        unlessBlank(data[key]) === undefined
          ? undefined
          : isoOf(readDate(data[key], clock, () => this.#placeOf(key))),
      warn: (text, options) => {
        const place = options?.key
          ? this.#placeOf(options.key)
          : { file: options?.file ?? this.#current?.source }
        messages.push(moduleMessage(text, options, place))
      },
    }
    this.#hooks = instances
      .filter(({ module }) => module.prepare)
      .map((instance) => ({ instance, context: { ...instance.context, ...own } }))
  }

  /** Undefined for a page that is left out. */
  async prepare(given: Unprepared): Promise<{ page: Page; isDraft: boolean } | undefined> {
    const { data, source } = given
    const { languages } = this.#config
    if (languages && unlessBlank(data.lang) === undefined) data.lang = languageOfPath(given.path, languages)
    this.#current = given
    let isDraft = false
    let fault: unknown
    // A permalink may have a token whose value a later hook gives.
    const provisional = () => {
      try {
        fault = undefined
        return this.pageOf(given)
      } catch (thrown) {
        fault = thrown
        return { ...this.pageOf({ ...given, data: { title: data.title } }), data }
      }
    }
    let page = provisional()
    for (const { instance, context } of this.#hooks) {
      const pending = instance.isBuiltIn
        ? instance.module.prepare?.(page, context)
        : instance.call('prepare', source, () => instance.module.prepare?.(page, context))
      const more = pending instanceof Promise ? await pending : pending
      if (more === false) return undefined
      isDraft ||= more === 'draft'
      if (more !== 'draft') Object.assign(data, more)
      else if (!isYes(data.draft)) data.draft = true
      if (more || !instance.isBuiltIn) page = provisional()
    }
    if (fault && (!isDraft || this.#config.drafts)) throw fault
    return { page, isDraft }
  }

  pageOf(given: Unprepared): Page {
    const { path, source, data, title, item } = given
    const { localized, ...placed } = this.#placeInLanguage(given)
    const role = given.asIndex && !item ? { isIndex: true as const } : {}
    const { output, former } = outputOf(
      {
        ...placed,
        ...role,
        source,
        data,
        isItem: item !== undefined,
        isByDefault: given.defaulted?.permalink !== undefined && !item?.keys.includes('permalink'),
        placeOf: (key) => this.#places.of(given, key),
        placeOfItem: () => item && this.#places.ofItem(item),
      },
      this.#rules,
    )
    const page = {
      title: givenTitle(data.title) ?? title,
      url: urlOfOutput(output),
      source,
      path,
      output,
      data,
      ...role,
      ...(localized ? { localized } : {}),
    }
    return former ? { ...page, formerly: { output: former } } : page
  }

  /** The folder of the output whose index a file would be. */
  outputFolderOf(file: SourcePage): string {
    return folderOf(this.#placeInLanguage({ ...file, data: {}, title: '' }).path)
  }

  /** `path` is the one from which its address is made: `about.fr.md` is published as if it were `fr/about.md`. */
  #placeInLanguage({
    path,
    item,
    data,
  }: Unprepared): Pick<Addressed, 'path' | 'languageFolder'> & Pick<Page, 'localized'> {
    const { languages } = this.#config
    const file = item?.of ?? path
    if (!languages) return { path: file }
    const tag = String(unlessBlank(data.lang) ?? languageOfPath(path, languages)).trim()
    const code = codeFor(tag, languages) ?? tag
    const localized = { code, path: neutralPath(path, code, languages) }
    const suffix = suffixOf(file, languages)
    const top = topLanguageOf(file, languages)
    if (!suffix && !top) return { path: file, localized }
    const languageFolder = this.languageFolders[top ?? code] ?? `${code}/`
    return { path: (top ? '' : languageFolder) + (suffix?.path ?? file), languageFolder, localized }
  }

  #placeOf(key: string): Place {
    return this.#places.of(this.#current as Unprepared, key)
  }
}
