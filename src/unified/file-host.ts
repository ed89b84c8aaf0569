import type { VFile } from 'vfile'
import type { Data, ResolvedConfig, Settings } from '../config/settings.ts'
import type { EntityContext, EntityFunction, EntityResult } from '../entities/context.ts'
import { formatDate, nowOf, readClock } from '../entities/dates.ts'
import { Expander } from '../entities/expand.ts'
import type { Host } from '../entities/host.ts'
import { localeOf } from '../entities/language.ts'
import { isBuiltIn } from '../entities/names.ts'
import { NO_ORIGIN, type Origin } from '../markup/origin.ts'
import type { Node } from '../markup/tree.ts'
import { error, Failure, type Message, reasonOf } from '../messages/message.ts'
import { type Page, unlessBlank } from '../source/page.ts'
import { matterOf } from './file.ts'

/** What an entity's function gets where there is no site. */
interface Context extends Pick<EntityContext, 'args' | 'site' | 'now' | 'lookUp' | 'warn'> {
  readonly page: Pick<Page, 'source' | 'data'> & Partial<Pick<Page, 'title' | 'url'>>
}

interface Callable extends Pick<EntityFunction, 'takes'> {
  (context: Context): EntityResult | Promise<EntityResult>
}

export interface EntitiesOptions extends Pick<Settings, 'site' | 'locale' | 'timeZone'> {
  /** Text, markup or a function for each name. */
  entities?: Record<string, string | number | { html: string } | Callable>
}

/** The evaluator, for one file that belongs to no site. */
export interface Evaluator {
  isKnown(name: string): boolean
  expand(nodes: Node[]): Promise<Node[]>
}

const DAY = 86_400_000
const OPTIONS_ORIGIN: Origin = { ...NO_ORIGIN, file: 'options', kind: 'template' }

function refuseFiles(): never {
  const fix = 'Give its text in the `entities` option.'
  throw new Failure(error('missing-file', 'A file can be included only in an htmledit build.', fix))
}

/** `declared` is the language of the html element. */
export function evaluatorFor(
  file: VFile,
  { entities = {}, site = {}, locale = 'en-US', timeZone }: EntitiesOptions,
  declared: string | undefined,
  report: (message: Message) => void,
): Evaluator {
  const data = withDaysAsTyped(matterOf(file)) as Data
  const page = { title: data.title, url: data.url, source: file.path, path: '', output: 'page.html', data }
  const usual = locale === 'system' ? new Intl.DateTimeFormat().resolvedOptions().locale : locale
  const config = { root: '', templates: '', site, locale: usual, timeZone } as ResolvedConfig
  const clock = readClock(config)
  const defined = new Map(Object.entries({ include: refuseFiles, ...entities }))
  const now = () => nowOf(clock, host.locale())

  const host: Host = {
    page,
    config,
    zone: clock,
    siteOrigin: OPTIONS_ORIGIN,
    report,
    definitionOf(name) {
      const entity = defined.get(name)
      return entity === undefined ? undefined : { entity, origin: OPTIONS_ORIGIN }
    },
    definedNames: () => Object.keys(entities),
    async call(name, { entity }, call) {
      try {
        return await (entity as Callable)(Object.assign(call, { page, site, now: now() }))
      } catch (thrown) {
        if (thrown instanceof Failure) throw thrown
        const message = `The function for &${name}; failed: ${reasonOf(thrown)}`
        throw new Failure(error('module-error', message, 'Correct it in the `entities` option.'))
      }
    },
    data: () => ({ value: undefined, used: 0, fix: () => 'Give it in the `site` option.' }),
    exists: refuseFiles,
    text: refuseFiles,
    sourceOf: refuseFiles,
    fragment: refuseFiles,
    language: () => (typeof data.lang === 'string' && data.lang.trim()) || declared || usual,
    words: () => ({ site, labels: {} }),
    urlOf: () => undefined,
    locale: () => localeOf(host.language()) ?? localeOf(usual) ?? 'en-US',
    formatNow: (form, pattern) => formatDate(now(), host.locale(), form, pattern),
    isPage: (value): value is Page => value === page,
    originOf: () => OPTIONS_ORIGIN,
    // The front matter may no longer be in the file, so a fault in it is shown at the entity.
    placeOfKey: () => ({}),
    pluginData: () => file.data,
    groupNamed: () => undefined,
    computes: (key) => key === 'summary',
    computed: (_page, key) => (key === 'summary' ? unlessBlank(data.description) : undefined),
  }
  const expander = new Expander(host)
  return {
    isKnown: (name) => defined.has(name) || isBuiltIn(name) || /^(?:if$|else$|\/)/.test(name),
    expand: (nodes) => expander.expand(nodes, { chain: [] }, true),
  }
}

/** Astro's YAML parser makes midnight UTC of `1995-04-23`, which is the day before in the Americas. */
function withDaysAsTyped(value: unknown, copies = new Map<unknown, object>()): unknown {
  if (value instanceof Date) return value.getTime() % DAY === 0 ? value.toISOString().slice(0, 10) : value
  const isGroup = Array.isArray(value) || (!!value && Object.getPrototypeOf(value) === Object.prototype)
  if (!isGroup || copies.has(value)) return copies.get(value) ?? value
  const copy: Data = Array.isArray(value) ? [...value] : { ...value }
  copies.set(value, copy)
  for (const key of Object.keys(copy)) copy[key] = withDaysAsTyped(copy[key], copies)
  return copy
}
