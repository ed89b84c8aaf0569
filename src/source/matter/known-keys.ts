/** These show that text is front matter, and are kept in lower case only. */
const OWN_KEYS = new Set(
  `aliases author convert date description draft entities footer header keywords lang layout listed modified
  paginate permalink sort summary tags text title`.split(/\s+/),
)
/** A site may have these for its own ends, so they are kept as typed too. */
const BORROWED_KEYS =
  `authors cascade expiryDate feed headless lastmod pubDate publishDate published redirect_from
  search sitemap unpublishDate url`.split(/\s+/)
const SPELLINGS = new Map([...OWN_KEYS, ...BORROWED_KEYS].map((key) => [key.toLowerCase(), key]))

/** The proper spelling of a key that means something to htmledit. Such a key may be typed in any case. */
export function knownKey(typed: string): string | undefined {
  return SPELLINGS.get(typed.toLowerCase())
}

export function isOwnKey(typed: string): boolean {
  return OWN_KEYS.has(typed.toLowerCase())
}

/** The value that keeps a page unpublished, if this key can. */
export function holdingValueOf(typed: string): boolean | undefined {
  const key = typed.toLowerCase()
  return key === 'draft' ? true : key === 'published' ? false : undefined
}
