import {
  didYouMean,
  flagOf,
  isYes,
  type Module,
  type Page,
  type PrepareContext,
  unlessBlank,
} from 'htmledit/module'
import type { DateTime } from 'luxon'
import { publishingKeyOf } from './foreign-keys.ts'

const DAY_MS = 86_400_000
const lastPastDays = new WeakMap<DateTime, string>()

/** Holds back a page that is not plainly meant to be published now, and so keeps it out of everything. */
export const drafts: Module = {
  name: 'htmledit:drafts',
  version: '1.0.0',
  pure: true,
  prepare(page, context) {
    if (page.data.permalink === false) return false
    return isMarked(page, context) || hasExpired(page, context) || isEarly(page, context)
      ? 'draft'
      : undefined
  },
}

function isMarked({ data, path }: Page, { warn }: PrepareContext): boolean {
  const hold = (key: string | undefined, why: string, fix: string, severity: 'note' | 'warning' = 'note') => {
    warn(`This page is taken for a draft, since ${why}.`, { code: 'held-back', key, fix, severity })
    return true
  }
  const doubt = (key: string) =>
    hold(
      key,
      `${JSON.stringify(data[key])} is neither yes nor no`,
      `Write ${key}: true or ${key}: false.`,
      'warning',
    )
  const { draft, published } = data
  if (isYes(draft)) return flagOf(draft) ?? (String(draft) === '1' || doubt('draft'))
  if (unlessBlank(published) !== undefined && !isYes(published)) return true
  // Any other value, such as a date or a journal's name, is the site's own.
  const word = typeof published === 'string' ? published.replace(/["'“”‘’\s.,;]/g, '') : ''
  if (
    word &&
    (flagOf(word) === false ||
      /^(?:n|draft)$/i.test(word) ||
      (word.length > 3 && didYouMean(word, ['false'])))
  )
    return doubt('published')
  if (flagOf(data.headless)) return hold('headless', 'it is headless', 'Remove the key to publish it.')
  const render = (data.build ?? data._build)?.render
  if (render === false || render === 'never' || render === 'link')
    return hold(undefined, 'its `build` says not to render it', 'Remove the key to publish it.')
  return /(?:^|\/)_drafts\//.test(path) && flagOf(draft) !== false && !flagOf(published)
}

function hasExpired(page: Page, { now, dateOf, warn }: PrepareContext): boolean {
  const key = unlessBlank(page.data.expiryDate) === undefined ? 'unpublishDate' : 'expiryDate'
  if (unlessBlank(page.data[key]) === undefined) return false
  const date = dateOf(page, key) as string
  if (Date.parse(date) > now.toMillis()) return false
  warn(`This page is taken for a draft, since it expired on ${date.slice(0, 10)}.`, {
    code: 'held-back',
    key,
    fix: 'Change or remove the date to publish it again.',
    severity: 'note',
  })
  return true
}

function isEarly(page: Page, { now, dateOf, warn, config }: PrepareContext): boolean {
  const key = publishingKeyOf(page, dateOf) ?? 'date'
  const typed = unlessBlank(page.data[key])
  if (typed === undefined || isPlainlyPast(typed, now)) return false
  const holdsBack = config.future === false
  let date: string
  try {
    date = dateOf(page, key) as string
  } catch (thrown) {
    // Where nothing hangs on it, a date is at fault only once it is used.
    if (holdsBack) throw thrown
    return false
  }
  if (Date.parse(date) <= now.toMillis()) return false
  const [what, fix] = holdsBack
    ? [
        'taken for a draft, since',
        'Build again once that has come. Until then, only `serve` and --drafts show it.',
      ]
    : ['published, and', 'Correct the date, or set `future: false` to hold such pages back.']
  warn(`This page is ${what} its date, ${date.slice(0, 10)}, is still to come.`, {
    code: 'future-date',
    key,
    fix,
    severity: 'note',
  })
  return holdsBack
}

/** Most dates need not be parsed: they are past in every zone. */
function isPlainlyPast(typed: unknown, now: DateTime): boolean {
  const last = lastPastDays.get(now) ?? new Date(now.toMillis() - 2 * DAY_MS).toISOString().slice(0, 10)
  lastPastDays.set(now, last)
  return typeof typed === 'string' && /^\d{4}-\d\d-\d\d/.test(typed) && typed.slice(0, 10) <= last
}
