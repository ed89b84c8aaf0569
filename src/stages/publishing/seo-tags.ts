import { escapeAttribute } from 'htmledit/tree'
import type { Facts } from './seo-facts.ts'
import type { OwnTags } from './seo-own-tags.ts'

type Value = string | undefined

const SCHEMA_TYPES = { home: 'WebSite', list: 'CollectionPage', article: 'BlogPosting', page: 'WebPage' }

/** The tags for those of the facts that have a value, and that the page does not give itself. */
export function tagsOf(facts: Facts, own: OwnTags): string {
  const { kind, title, description, address, versions, authors } = facts
  const end = own.isXhtml ? ' />' : '>'
  const tags = (key: string, opening: string, values: Value[]) =>
    own.has(key)
      ? []
      : values.flatMap((value) => (value ? `<${opening}="${escapeAttribute(value)}"${end}` : []))
  const named = (name: string, value: Value) => tags(name, `meta name="${name}" content`, [value])
  const property = (name: string, ...values: Value[]) => tags(name, `meta property="${name}" content`, values)
  const alternate = (lang: string, href: Value) =>
    tags(`hreflang ${lang}`, `link rel="alternate" hreflang="${escapeAttribute(lang)}" href`, [href])
  // Twitter falls back to Open Graph, so a tag of ours would hide the page's own.
  const twitter = (name: string, value: Value) =>
    own.has(`og:${name}`) ? [] : named(`twitter:${name}`, value)
  const image = own.has('og:image') ? undefined : facts.image
  const hasImage = image || own.get('og:image') || own.get('twitter:image')
  const locale = localeOf(facts.lang)
  const otherLocales = new Set(versions.map(({ lang }) => localeOf(lang)).filter((each) => each !== locale))
  return [
    ...named('description', description),
    ...named('author', authors.map(({ name }) => name).join(', ')),
    // Of two robots tags the stricter counts, so the layout's does not stand in for this one.
    ...(facts.isNoindex && !own.hasNoindex ? [`<meta name="robots" content="noindex"${end}`] : []),
    ...tags('rel canonical', 'link rel="canonical" href', [address]),
    ...versions.flatMap((version) => alternate(version.lang, version.address)),
    ...alternate('x-default', versions[0]?.address),
    ...property('og:type', kind === 'article' ? 'article' : 'website'),
    ...property('og:title', title),
    ...property('og:description', description),
    ...property('og:url', address),
    ...property('og:site_name', facts.siteName),
    ...property('og:locale', locale),
    ...property('og:locale:alternate', ...otherLocales),
    ...property('og:image', image?.address),
    ...property('og:image:alt', image?.alt),
    ...property('article:published_time', facts.published),
    ...property('article:modified_time', facts.modified === facts.published ? undefined : facts.modified),
    ...property('article:tag', ...facts.tags),
    ...named('twitter:card', hasImage ? 'summary_large_image' : 'summary'),
    ...twitter('title', title),
    ...twitter('description', description),
    ...twitter('image', image?.address),
    ...twitter('image:alt', own.has('twitter:image') ? undefined : image?.alt),
    ...(own.hasJsonLd ? [] : [`<script type="application/ld+json">${jsonLdOf(facts)}</script>`]),
  ].join('\n')
}

/** Open Graph wants a territory, so a language that names none gets its likeliest. */
function localeOf(lang: string): Value {
  try {
    const { language, region } = new Intl.Locale(lang).maximize()
    return region ? `${language}_${region}` : language
  } catch {
    return undefined
  }
}

function jsonLdOf({ kind, title, siteName, authors, tags, ...facts }: Facts): string {
  const people = authors.map((author) => ({ '@type': 'Person', ...author }))
  const json = JSON.stringify({
    '@context': 'https://schema.org',
    '@type': SCHEMA_TYPES[kind],
    [kind === 'article' ? 'headline' : 'name']: kind === 'home' ? (siteName ?? title) : title,
    description: facts.description,
    url: facts.address,
    inLanguage: facts.lang,
    image: facts.image?.address,
    author: people.length > 1 ? people : people[0],
    datePublished: facts.published,
    dateModified: facts.modified,
    keywords: tags.length > 0 ? tags : undefined,
  })
  // `</script>` or `<!--` would derail the element, and `&` an XML parser.
  return json.replace(
    /[<>&\u2028\u2029]/g,
    (unsafe) => `\\u${unsafe.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}
