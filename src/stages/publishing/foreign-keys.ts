import {
  didYouMean,
  flagOf,
  isIndexPage,
  isYes,
  type Page,
  type PrepareContext,
  unlessBlank,
} from 'htmledit/module'

type Data = Page['data']
type Advice = (value: unknown, page: Page, config: PrepareContext['config']) => string | false | undefined

const AS_DRAFT = 'To hold the page back, write `draft: true`.'
const AS_UNLISTED = 'To keep the page out of listings, write `listed: false`; to hold it back, `draft: true`.'

const hides: Advice = (value, { data }) => flagOf(value) && data.listed === undefined && AS_UNLISTED
const holds: Advice = (value) => flagOf(value) && AS_DRAFT
const shows: Advice = (value) => flagOf(value) === false && AS_DRAFT
const dateFor =
  (key: string, effect: string): Advice =>
  (value, { data }) =>
    data[key] === undefined && /\d{4}/.test(String(value)) && `To ${effect} then, write \`${key}\`.`
const ends = dateFor('expiryDate', 'take the page down')

/** Keys that hide or move a page elsewhere and do nothing here, in lower case and without `-` or `_`. */
const adviceByName = new Map<string, Advice>(
  Object.entries({
    hidden: hides,
    unlisted: hides,
    private: holds,
    isdraft: holds,
    unpublished: holds,
    public: shows,
    status: (value) => /^(?:draft|hidden|private)$/i.test(String(value)) && AS_DRAFT,
    expirydate: ends,
    expiredate: ends,
    expirationdate: ends,
    expires: ends,
    expiry: ends,
    unpublishdate: ends,
    publishdate: dateFor('publishDate', 'publish the page'),
    redirectto: () =>
      'Put <meta http-equiv="refresh" content="0; url=…"> in the page, or list its address in the `aliases` of the page that it leads to.',
    redirectfrom: (_value, { data }) => data.redirect_from === undefined && 'Write `aliases`.',
    build: (value) =>
      (value as Data).list === 'local' && 'For `list: local`, write `listed: false` or nothing.',
    cascade: (value, page, config) =>
      typeof value === 'object' &&
      !(isIndexPage(page, config) && [value].flat().every(isOnlyDraft)) &&
      "Only `draft`, in a folder's index and with no `target`, is passed down. Put the rest under `defaults` in the config.",
  } satisfies Record<string, Advice>),
)
const HONOURED = /^(?:draft|published|unpublishDate)$/i
const adviceByKey = new Map<string, Advice | undefined>()

function isOnlyDraft(rule: unknown): boolean {
  return Object.keys(rule ?? {}).every((key) => key === 'draft')
}

function adviceFor(key: string): Advice | undefined {
  if (!adviceByKey.has(key)) {
    const name = key.toLowerCase().replace(/[-_]/g, '')
    const isSlipFor = (meant: string) => name[0] === meant[0] && didYouMean(name, [meant])
    const slip = isSlipFor('draft')
      ? holds
      : isSlipFor('published') || name === 'ispublished'
        ? shows
        : undefined
    adviceByKey.set(key, HONOURED.test(key) ? undefined : (adviceByName.get(name) ?? slip))
  }
  return adviceByKey.get(key)
}

/** A site may have its own use for any of these keys, so they are only noted. */
export function noteForeignKey(key: string, page: Page, { warn, config }: PrepareContext): void {
  const advice = adviceFor(key)
  const value = advice && unlessBlank(page.data[key])
  const fix = value !== undefined && advice?.(value, page, config)
  if (!fix) return
  const isPartly = /^_?(?:cascade|build)$/i.test(key)
  warn(`${isPartly ? 'Part of ' : ''}\`${key}\` has no effect here.`, {
    code: 'ignored-value',
    key,
    fix,
    severity: 'note',
    // Each page that may be published by mistake is named.
    once: fix !== AS_DRAFT,
  })
}

/** The key that says when a page is published. Hugo has three names for it. */
export function publishingKeyOf(page: Page, dateOf: PrepareContext['dateOf']): string | undefined {
  const { data } = page
  const isDate = (key: string) => {
    try {
      return typeof data[key] === 'string' && /\d{4}/.test(data[key]) && dateOf(page, key) !== undefined
    } catch {
      // Any other value, such as a journal's name and year, is the site's own.
      return false
    }
  }
  const given = unlessBlank(data.publishDate)
  const alias = ['pubDate', 'published'].find((key) => (given ?? data[key]) === data[key] && isDate(key))
  return alias ?? (given === undefined ? undefined : 'publishDate')
}

/** The keys of our own that other generators' keys stand for. */
export function translatedKeys(page: Page, { dateOf }: PrepareContext): Data | undefined {
  const { data } = page
  let own: Data | undefined
  const key = publishingKeyOf(page, dateOf)
  if (key && key !== 'publishDate') own = { publishDate: data[key] }
  const list = (data.build ?? data._build)?.list
  const isUnlisted = list === 'never' || flagOf(list) === false || flagOf(data.eleventyExcludeFromCollections)
  if (isUnlisted && !isYes(data.listed)) own = { ...own, listed: false, sitemap: data.sitemap ?? false }
  return own
}
