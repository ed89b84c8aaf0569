import { resolve } from 'node:path'
import { moduleMessage } from '../entities/context.ts'
import { nowOf } from '../entities/dates.ts'
import { type Message, type Place, placeOf } from '../messages/message.ts'
import type { BuildContext, BuildWarnOptions } from '../modules/module.ts'
import type { Instance } from '../modules/runtime.ts'
import type { Site } from '../site/site.ts'
import { templateNameOf } from '../source/discover.ts'
import { readSource } from '../source/read-source.ts'

/** What `generate`, `finish` and `check` see. They run in every build, so nothing is recorded. */
export function buildContext(
  site: Site,
  instance: Instance,
  known: ReadonlySet<string> | undefined,
  messages: Message[],
): BuildContext {
  const { config, index } = site
  let files = known
  let last = { path: '', text: '' }

  function read(path: string): string {
    if (last.path !== path) last = { path, text: readSource(resolve(config.root, path), config).text }
    return last.text
  }

  function placeFor({ page, key, file = page?.source, offset, length }: BuildWarnOptions): Place {
    if (page && key) return site.placeOfKey(page, key)
    if (!file) return {}
    return offset === undefined ? { file } : placeOf(file, read(file), offset, length)
  }

  return {
    pages: index.pages,
    site: config.site,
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
      messages.push(...faults)
      return pages
    },
    urlOf: (path) => index.urlOf(path),
    template(name) {
      const file = index.data.templates.get(templateNameOf(name))
      const shared = file ? site.files.parsed(file) : undefined
      return shared && { source: shared.origin.file, data: shared.data }
    },
    dateOf: (page, key) =>
      site.dates.dateOf(page, key)?.startOf('second').toISO({ suppressMilliseconds: true }) ?? undefined,
    warn(message, options = {}) {
      messages.push(moduleMessage(message, options, placeFor(options)))
    },
  }
}
