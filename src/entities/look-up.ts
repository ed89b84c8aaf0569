import type { Data } from '../config/settings.ts'
import type { Origin } from '../markup/origin.ts'
import { didYouMean } from '../messages/suggest.ts'
import type { Page } from '../source/page.ts'
import { unlessBlank } from '../source/page.ts'
import { looseKey } from '../text/keys.ts'
import { absoluteUrl } from './absolute-url.ts'
import { dateForms, isPlainlyDate } from './dates.ts'
import type { Host, Scope } from './host.ts'

export interface Found {
  /** Undefined when it is missing. */
  value: unknown
  /** Set when the value is to be read as a date: the name's last parts, such as `long`. */
  form?: string
  /** The page whose front matter holds it, and under which key. */
  holder?: { page: Page; key: string } | undefined
  origin?: Origin | undefined
  /** It was worked out from reads that each page must record for itself. */
  isComputed?: boolean
  /** `.absolute` was asked for, and the config has no `url`. */
  lacksAddress?: boolean
  /** For a missing value. Most are missing on purpose, so it is worked out only when it is shown. */
  fix?: (() => string | undefined) | undefined
}

const DATA_ROOTS = new Set(['page', 'site', 'args', 'item'])
export const COMPUTED: string[] = 'modified summary previous next content excerpt words readingTime'.split(
  ' ',
)
export const PAGE_KEYS: string[] = ['title', 'url', 'source', 'lang', ...COMPUTED]
const DATE_KEYS = new Set(['date', 'modified', 'updated'])

const MOST_SEARCHED = 100
const spellingsOf = new WeakMap<object, Map<string, string>>()

export function rootOf(name: string): string {
  const end = name.search(/[.[]/)
  return end < 0 ? name : name.slice(0, end)
}

/** Whether a name reads data: that of every page, or what a list has named in this scope. */
export function isDataName(name: string, scope?: Scope, host?: Host): boolean {
  const root = rootOf(name)
  return (
    DATA_ROOTS.has(root) ||
    (name !== root && (root === 'data' || root === 'labels' || !!host?.groupNamed(root))) ||
    !!scope?.locals?.has(root)
  )
}

/** Follows a dotted name through the data. Only a value's own keys count, never its prototype's. */
export async function lookUp(name: string, scope: Scope, host: Host): Promise<Found> {
  const keyed = name.includes('[') ? await stepsOf(name, scope, host) : { steps: name.split('.') }
  if (!('steps' in keyed)) return keyed
  const { steps } = keyed
  const root = steps[0] as string
  let { value, origin, used = 0, fix: noRoot } = startOf(steps, scope, host)
  if (value instanceof Promise) value = await value
  if (value == null) return { value: undefined, fix: noRoot }
  let holder: Found['holder']
  let isComputed = false

  for (let index = 1 + used; index < steps.length; index++) {
    const key = steps[index] as string
    const parent: unknown = value
    const url = key === 'absolute' && index === steps.length - 1 ? urlIn(parent, host) : undefined
    if (url !== undefined) {
      const full = absoluteUrl(url, origin, host)
      return { value: full ?? url, origin, holder, isComputed: true, lacksAddress: full === undefined }
    }
    if (host.isPage(parent)) {
      value = key === 'url' || key === 'title' ? parent[key] : ownValue(parent.data, key)
      if (key === 'title' && parent === host.page && unlessBlank(parent.data.title) === undefined)
        value = unlessBlank((await host.pluginData(parent))?.title) ?? value
      if (value == null || (unlessBlank(value) === undefined && PAGE_KEYS.includes(key))) {
        const left = key === 'matter' || key === 'htmledit' ? undefined : host.pluginData(parent)
        isComputed ||= left !== undefined || host.computes(key)
        value = await fieldOf(parent, key, value, await left, host)
      }
      holder = { page: parent, key }
      origin = host.originOf(parent)
    } else if (typeof parent === 'object' && !isPlainlyDate(parent))
      value =
        ownValue(parent as object, key) ??
        (keyed.languages?.has(key) ? inLanguage(parent as object, key) : undefined)
    else {
      const form = steps.slice(index).join('.')
      if (dateForms.includes(form)) return { value, form, holder, isComputed }
      return { value: undefined, isComputed, fix: () => suggest(steps.slice(0, index), form, dateForms) }
    }
    if (value != null) continue
    const fix = () => {
      const keys = host.isPage(parent)
        ? [...PAGE_KEYS, ...Object.keys(parent.data)]
        : Object.keys(parent as object)
      return keys.includes(key) ? undefined : suggest(steps.slice(0, index), key, keys)
    }
    return { value: undefined, isComputed, fix }
  }
  const isDate = isPlainlyDate(value)
    ? root !== 'args'
    : typeof value === 'string' && DATE_KEYS.has(holder?.key ?? '')
  return { value, holder, origin, isComputed, ...(isDate ? { form: '' } : {}) }
}

/** The URL that a value is, or that a page or a tag has. A key of its own called `absolute` wins. */
function urlIn(value: unknown, host: Host): string | undefined {
  if (typeof value !== 'object' || value === null) return typeof value === 'string' ? value : undefined
  const {
    src,
    url = src,
    absolute,
  } = (host.isPage(value) ? { ...value.data, url: value.url } : value) as Data
  return absolute === undefined && typeof url === 'string' ? url : undefined
}

/** `used` is how many steps after the first it has taken. */
function startOf(steps: string[], scope: Scope, host: Host): Found & { used?: number } {
  const root = steps[0] as string
  const local = scope.locals?.get(root)
  if (local) return local
  if (root === 'page') return { value: host.page }
  if (root === 'site') return { value: host.words().site, origin: host.siteOrigin }
  if (root === 'labels') return { value: host.words().labels, origin: host.siteOrigin }
  if (root === 'item') return { value: scope.item, origin: scope.itemOrigin }
  if (root === 'data') return { ...host.data(steps.slice(1)), origin: host.siteOrigin }
  if (root !== 'args')
    return { value: steps.length > 1 ? host.groupNamed(root)?.() : undefined, origin: host.siteOrigin }
  scope.argsRead?.add(steps[1]?.toLowerCase() ?? '*')
  return { value: scope.args ?? {}, origin: scope.caller }
}

/** A name's steps, with each `[name]` replaced by its value, which is one step whatever it holds. */
async function stepsOf(
  name: string,
  scope: Scope,
  host: Host,
): Promise<{ steps: string[]; languages?: Set<string> } | Found> {
  const steps: string[] = []
  const languages = new Set<string>()
  let depth = 0
  let from = 0
  for (const { 0: bracket, index } of name.matchAll(/[[\]]/g)) {
    depth += bracket === '[' ? 1 : -1
    if (depth !== Number(bracket === '[')) continue
    const part = name.slice(from, index)
    from = index + 1
    if (bracket === '[') steps.push(...part.split('.').filter(Boolean))
    else if (/^\d+$/.test(part)) steps.push(part)
    else {
      const { value, fix } = await lookUp(part, scope, host)
      const [key, more] = [value].flat()
      const why = isDataName(part, scope, host)
        ? `${part} is missing, or is not one key.`
        : `Write .${part} for that key itself.`
      if (key == null || more !== undefined || (typeof key === 'object' && !Object.hasOwn(key, 'toString')))
        return { value: undefined, isComputed: true, fix: () => fix?.() ?? why }
      steps.push(String(key))
      if (part.endsWith('.lang')) languages.add(String(key))
    }
  }
  return { steps: [...steps, ...name.slice(from).split('.').filter(Boolean)], languages }
}

/** Words that are given for `en` serve a page in `en-US`. */
function inLanguage(data: object, tag: string): unknown {
  return ownValue(data, tag.replaceAll('-', '_')) ?? ownValue(data, tag.split(/[-_]/, 1)[0] as string)
}

function suggest(before: string[], typed: string, keys: string[]): string | undefined {
  return didYouMean(typed, keys, (key) => `&${[...before, key.replace(/\s+/g, '-')].join('.')};`)
}

/** A key that front matter does not give. `left` is what plugins have left on the page's file. */
function fieldOf(page: Page, key: string, given: unknown, left: Data | undefined, host: Host): unknown {
  if (key === 'source') return page.source
  if (key === 'root') return '../'.repeat(page.path.split('/').length - 1)
  const fromPlugin = left && (ownValue(left, key) ?? unlessBlank(ownValue(left.matter ?? {}, key)))
  if (fromPlugin != null) return fromPlugin
  if (key === 'lang') return page === host.page ? host.language() : given
  if (key === 'title' || key === 'url') return given
  return host.computes(key) ? host.computed(page, key) : undefined
}

/** A key's value, in whichever case the key was typed. In a name, `-` or `_` stands for a key's space. */
export function ownValue(data: object, key: string): unknown {
  if (Object.hasOwn(data, key)) return (data as Record<string, unknown>)[key]
  let spellings = spellingsOf.get(data)
  if (!spellings) {
    spellings = new Map()
    const keys = Object.keys(data).reverse()
    for (const own of keys) if (/\s/.test(own)) spellings.set(` ${looseKey(own)}`, own)
    for (const own of keys) spellings.set(own.toLowerCase(), own)
    // A small group may be front matter, to which a plugin can still add.
    if (spellings.size > MOST_SEARCHED) spellingsOf.set(data, spellings)
  }
  const spelled =
    spellings.get(key.toLowerCase()) ?? (/[-_]/.test(key) ? spellings.get(` ${looseKey(key)}`) : undefined)
  return spelled === undefined ? undefined : (data as Record<string, unknown>)[spelled]
}
