import { resolve } from 'node:path'
import { moduleMessage } from '../entities/context.ts'
import { isoOf, nowOf } from '../entities/dates.ts'
import { type Message, type Place, placeOf } from '../messages/message.ts'
import type { BuildContext, BuildWarnOptions } from '../modules/module.ts'
import type { Instance } from '../modules/runtime.ts'
import type { Site } from '../site/site.ts'
import { templateNameOf } from '../source/discover.ts'
import { readSource } from '../source/read-source.ts'
import { append } from '../text/list.ts'

// A page's messages go back and forth between it and its templates.
const MOST_TEXTS_KEPT = 32

/** What `generate`, `finish` and `check` see. They run in every build, so nothing is recorded. */
export function buildContext(
  site: Site,
  instance: Instance,
  known: ReadonlySet<string> | undefined,
  messages: Message[],
): BuildContext {
  const { config, index } = site
  let files = known
  const texts = new Map<string, string>()
  const reported = new Set<readonly Message[]>()

  function read(path: string): string {
    const text = texts.get(path) ?? readSource(resolve(config.root, path), config).text
    if (texts.size > MOST_TEXTS_KEPT) texts.clear()
    texts.set(path, text)
    return text
  }

  function placeFor({ page, key, file = page?.source, offset, length }: BuildWarnOptions): Place {
    if (page && key) return site.placeOfKey(page, key)
    if (!file) return {}
    return offset === undefined ? { file } : placeOf(file, read(file), offset, length)
  }

  return {
    pages: index.pages,
    heldBack: index.data.heldBack,
    leftovers: index.data.leftovers ?? new Map(),
    site: config.site,
    languages: site.languages.all,
    languageOf: (page) => site.languages.of(page),
    translationsOf: (page) => site.languages.translationsOf(page),
    config,
    get files() {
      files ??= new Set(site.index.outputs().keys())
      return files
    },
    get now() {
      return nowOf(site.clock, config.locale)
    },
    read,
    use: instance.context.use,
    resolve: (path) => instance.resolve(path),
    list(query = {}) {
      const { pages, faults } = site.list(query)
      if (!reported.has(faults)) append(messages, faults)
      reported.add(faults)
      return pages
    },
    urlOf: (path) => index.urlOf(path),
    hasSource: (path) => index.hasSource(path),
    template(name) {
      const file = index.data.templates.get(templateNameOf(name))
      const shared = file ? site.files.parsed(file) : undefined
      return shared && { source: shared.origin.file, data: shared.data }
    },
    dateOf(page, key) {
      const date = site.dates.dateOf(page, key, messages)
      return date && isoOf(date)
    },
    warn(message, options = {}) {
      messages.push(moduleMessage(message, options, placeFor(options)))
    },
  }
}
