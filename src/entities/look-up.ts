import type { Data } from '../config/settings.ts'
import type { Origin } from '../markup/origin.ts'
import { didYouMean } from '../messages/suggest.ts'
import type { Page } from '../source/page.ts'
import { unlessBlank } from '../source/page.ts'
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
  /** For a missing value. Most are missing on purpose, so it is worked out only when it is shown. */
  fix?: (() => string | undefined) | undefined
}

const DATA_ROOTS = new Set(['page', 'site', 'args', 'item', 'data'])
const COMPUTED = ['modified', 'summary', 'previous', 'next']
export const PAGE_KEYS: string[] = ['title', 'url', 'source', 'lang', ...COMPUTED]
const DATE_KEYS = new Set(['date', 'modified', 'updated'])

const MOST_SEARCHED = 100
const spellingsOf = new WeakMap<object, Map<string, string>>()

export function isDataName(name: string): boolean {
  return DATA_ROOTS.has(name.split('.', 1)[0] as string)
}

/** Follows a dotted name through the data. Only a value's own keys count, never its prototype's. */
export async function lookUp(name: string, scope: Scope, host: Host): Promise<Found> {
  const steps = name.split('.')
  const roots: Record<string, unknown> = {
    page: host.page,
    site: host.config.site,
    args: scope.args ?? {},
    item: scope.item,
  }
  const root = steps[0] as string
  let value = DATA_ROOTS.has(root) ? roots[root] : undefined
  let origin = root === 'args' ? scope.caller : root === 'site' ? host.siteOrigin : scope.itemOrigin
  let holder: Found['holder']
  if (root === 'args') scope.argsRead?.add(steps[1]?.toLowerCase() ?? '*')

  let first = 1
  if (root === 'data') {
    const found = host.data(steps.slice(1))
    if (found.value === undefined) return { value: undefined, fix: found.fix }
    value = found.value
    origin = host.siteOrigin
    first += found.used
  }
  for (let index = first; index < steps.length && value != null; index++) {
    const key = steps[index] as string
    const parent = value
    if (host.isPage(parent)) {
      value = fieldOf(parent, key, host)
      if (value instanceof Promise) value = await value
      holder = { page: parent, key }
      origin = host.originOf(parent)
    } else if (typeof parent === 'object' && !isPlainlyDate(parent)) value = ownValue(parent, key)
    else {
      const form = steps.slice(index).join('.')
      if (dateForms.includes(form)) return { value, form, holder }
      return { value: undefined, fix: () => suggest(steps.slice(0, index), form, dateForms) }
    }
    if (value != null) continue
    const fix = () => {
      const keys = host.isPage(parent) ? [...PAGE_KEYS, ...Object.keys(parent.data)] : Object.keys(parent)
      return keys.includes(key) ? undefined : suggest(steps.slice(0, index), key, keys)
    }
    return { value: undefined, fix }
  }
  const isDate = isPlainlyDate(value)
    ? root !== 'args'
    : typeof value === 'string' && DATE_KEYS.has(holder?.key ?? '')
  return { value: value ?? undefined, holder, origin, ...(isDate ? { form: '' } : {}) }
}

function suggest(before: string[], typed: string, keys: string[]): string | undefined {
  return didYouMean(typed, keys, (key) => `&${[...before, key].join('.')};`)
}

function fieldOf(page: Page, key: string, host: Host): unknown {
  if (key === 'url' || key === 'title') return page[key]
  const given = ownValue(page.data, key)
  if (given != null && (unlessBlank(given) !== undefined || !PAGE_KEYS.includes(key))) return given
  if (key === 'source') return page.source
  const left = key === 'matter' || key === 'htmledit' ? undefined : host.pluginData(page)
  if (!left) return builtInField(page, key, given, host)
  const pick = (data: Data) =>
    ownValue(data, key) ??
    unlessBlank(ownValue(data.matter ?? {}, key)) ??
    builtInField(page, key, given, host)
  return left instanceof Promise ? left.then(pick) : pick(left)
}

function builtInField(page: Page, key: string, given: unknown, host: Host): unknown {
  if (key === 'lang') return page === host.page ? host.language() : given
  return COMPUTED.includes(key) ? host.computed(page, key) : undefined
}

/** A key's value, in whichever case the key was typed. */
export function ownValue(data: object, key: string): unknown {
  if (Object.hasOwn(data, key)) return (data as Record<string, unknown>)[key]
  let spellings = spellingsOf.get(data)
  if (!spellings) {
    spellings = new Map(
      Object.keys(data)
        .reverse()
        .map((own) => [own.toLowerCase(), own]),
    )
    // A small group may be front matter, to which a plugin can still add.
    if (spellings.size > MOST_SEARCHED) spellingsOf.set(data, spellings)
  }
  const spelled = spellings.get(key.toLowerCase())
  return spelled === undefined ? undefined : (data as Record<string, unknown>)[spelled]
}
