import {
  isHtmlPage,
  isNotFoundPage,
  isYes,
  lastChangeOf,
  listOf,
  type Page,
  type ResolvedConfig,
  type StageContext,
  unlessBlank,
} from 'htmledit/module'
import { addressOf } from 'htmledit/url'
import { hreflangOf, isElsewhere, versionsOf } from './search-engines.ts'
import type { OwnTags } from './seo-own-tags.ts'

type Data = Page['data']

export interface CardImage {
  address: string
  /** As the owner's `image` has it. */
  typed: string
  owner: 'page' | 'site'
}

/** What there is to say of a page. Addresses are full, and dates are ISO 8601. */
export interface Facts {
  kind: 'home' | 'list' | 'article' | 'page'
  title: string | undefined
  description: string | undefined
  siteName: string | undefined
  lang: string
  address: string | undefined
  isNoindex: boolean
  /** Its own included. The first is the default. */
  versions: { lang: string; address: string | undefined }[]
  image: (CardImage & { alt: string | undefined }) | undefined
  authors: { name: string; url: string | undefined }[]
  published: string | undefined
  modified: string | undefined
  tags: string[]
}

export async function factsOf(context: StageContext, own: OwnTags): Promise<Facts> {
  const { page, site, config, lookUp } = context
  const { data } = page
  const published = dateOr(context, 'date', () => context.dateOf(page, 'date'))
  const kind = kindOf(context, published)
  const address = await canonicalOf(context, own)
  const isListed =
    !own.hasNoindex &&
    mayBeListed(page, config) &&
    !(address && config.url && isElsewhere(address, page, config))
  const versions = isListed ? versionsOf(page, context, (other) => mayBeListed(other, config)) : []
  const authors = peopleOf(unlessBlank(data.authors) ?? data.author, config)
  return {
    kind,
    title: textOf(await lookUp('page.title')),
    description:
      textOf(data.description) ??
      own.get('description') ??
      textOf(await lookUp('page.summary')) ??
      (kind === 'home' ? textOf(site.description) : undefined),
    siteName: textOf(site.title) ?? textOf(site.name),
    lang: String(await lookUp('page.lang')).replaceAll('_', '-'),
    address,
    isNoindex: isYes(data.noindex),
    versions: versions.map((each) => ({
      lang: hreflangOf(each),
      address: config.url && addressOf(each.url, config),
    })),
    image:
      data.image === false
        ? undefined
        : ((await imageOf('page', context)) ?? (await imageOf('site', context))),
    authors: authors.length > 0 ? authors : peopleOf(site.author ?? site.authors, config),
    published: kind === 'article' ? published : undefined,
    modified: kind === 'article' ? dateOr(context, 'modified', () => lastChangeOf(page, context)) : undefined,
    tags: kind === 'article' ? listOf(data.tags) : [],
  }
}

function kindOf({ page, languageOf }: StageContext, published: string | undefined): Facts['kind'] {
  const { data, url } = page
  if (url === '/' || url === `/${languageOf().folder}`) return 'home'
  if (data.paginate || (typeof data.tag === 'string' && data.listed === false)) return 'list'
  return published && !isNotFoundPage(page) ? 'article' : 'page'
}

function textOf(value: unknown): string | undefined {
  const isText = typeof value === 'string' || typeof value === 'number'
  return isText
    ? unlessBlank(
        String(value)
          .replace(/[\t\n\r ]+/g, ' ')
          .trim(),
      )
    : undefined
}

function webAddressOf(value: unknown): string | undefined {
  return typeof value === 'string' && /^https?:\/\//i.test(value) && URL.canParse(value)
    ? new URL(value).href
    : undefined
}

/** A site may have its own use for a key, so a value that is no date fails no page. */
function dateOr({ warn }: StageContext, key: string, read: () => string | undefined): string | undefined {
  try {
    return read()
  } catch (thrown) {
    warn('&seo; leaves out this date.', {
      code: 'bad-date',
      key,
      fix: (thrown as Error).message,
      severity: 'note',
    })
    return undefined
  }
}

/** The later pages of a pagination have the first one's front matter, but are not that page. */
function canonicalKeyOf({ data }: Page): string | undefined {
  if (data.paginate?.number > 1) return undefined
  return ['canonical', 'canonical_url'].find((key) => unlessBlank(data[key]) !== undefined)
}

async function canonicalOf(context: StageContext, own: OwnTags): Promise<string | undefined> {
  const { page, config, lookUp, warn } = context
  if (isNotFoundPage(page)) return undefined
  const key = canonicalKeyOf(page)
  if (key && page.data[key] === false) return undefined
  const given = key && webAddressOf(await lookUp(`page.${key}.absolute`))
  if (key && !given && config.url)
    warn(`&seo; cannot use this value of \`${key}\`.`, {
      code: 'ignored-value',
      key,
      fix: 'Give an address, such as https://example.com/a/ or /a/.',
      severity: 'note',
    })
  return webAddressOf(own.get('rel canonical')) ?? given ?? (config.url && addressOf(page.url, config))
}

/** As far as its front matter tells, which is all that its translations can know of it. */
function mayBeListed(page: Page, config: ResolvedConfig): boolean {
  const key = canonicalKeyOf(page)
  const typed: unknown = key && page.data[key]
  const isCopy =
    typeof typed === 'string' && !!config.url && isElsewhere(fromRoot(typed, config), page, config)
  return isHtmlPage(page) && !isNotFoundPage(page) && !isYes(page.data.noindex) && !isCopy
}

function fromRoot(url: string, config: ResolvedConfig): string {
  return config.url && /^\/(?!\/)/.test(url) ? addressOf(url, config) : url
}

/** An image is a URL, or a group that has one. Of a list, the first counts. */
async function imageOf(
  owner: 'page' | 'site',
  { lookUp, config, warn }: StageContext,
): Promise<Facts['image']> {
  const name = Array.isArray(await lookUp(`${owner}.image`)) ? `${owner}.image.0` : `${owner}.image`
  const image = unlessBlank(await lookUp(name)) as Data | string | undefined
  if (!image) return undefined
  const group = typeof image === 'object' ? image : {}
  const key = ['src', 'path', 'url'].find((each) => textOf(group[each]))
  const holder = key ? `${name}.${key}` : name
  const found = await lookUp(`${holder}.absolute`)
  const address = webAddressOf(found)
  if (address) return { address, typed: String(await lookUp(holder)).trim(), owner, alt: textOf(group.alt) }
  if (config.url || typeof found !== 'string')
    warn(`&seo; cannot use this value of \`${owner === 'site' ? 'site.' : ''}image\`.`, {
      code: 'ignored-value',
      ...(owner === 'page' ? { key: 'image' } : { file: '', once: true }),
      fix: 'Give a path or a web address, or { src, alt }.',
      severity: 'note',
    })
  return undefined
}

function peopleOf(people: unknown, config: ResolvedConfig): Facts['authors'] {
  return [people].flat().flatMap((person) => {
    const { name = person, url } = (person ?? {}) as Data
    const text = textOf(name)
    return text
      ? { name: text, url: typeof url === 'string' ? webAddressOf(fromRoot(url, config)) : undefined }
      : []
  })
}
