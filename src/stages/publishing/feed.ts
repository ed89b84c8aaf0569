import {
  type FeedOptions,
  type FinishContext,
  flagOf,
  listOf,
  type Module,
  type Page,
  type ResolvedConfig,
} from 'htmledit/module'
import {
  afterCharset,
  bodyOf,
  escapeAttribute,
  escapeXml,
  isStartOf,
  mapUrls,
  parse,
  serialize,
  stage,
} from 'htmledit/tree'
import { addressOf } from 'htmledit/url'

const FILE = 'feed.xml'
const TYPE = 'application/atom+xml'
const DEFAULT_LIMIT = 20

function optionsOf({ feed, site, url }: ResolvedConfig): Required<FeedOptions> {
  const given = typeof feed === 'object' ? feed : {}
  const title = given.title ?? String(site.title ?? site.name ?? new URL(url as string).host)
  const author = given.author ?? listOf([site.author?.name ?? site.author])[0] ?? title
  return { from: given.from ?? '', limit: given.limit ?? DEFAULT_LIMIT, title, author }
}

/** Writes an Atom feed (RFC 4287), and links it from every page's head. */
export const feed: Module = {
  name: 'htmledit:feed',
  version: '1.0.0',
  pure: true,

  stages: [
    stage(({ children }, { config }) => {
      if (!config.feed || children.some((node) => isStartOf(node, 'link') && node.get('type') === TYPE))
        return
      const at = afterCharset(children)
      const value = `<link rel="alternate" type="${TYPE}" href="/${FILE}" title="${escapeAttribute(optionsOf(config).title)}">`
      if (at >= 0) children.splice(at, 0, { type: 'raw', value })
    }),
  ],

  async finish(build) {
    const { config } = build
    if (!config.feed || build.files.has(FILE)) return
    const { from, limit, title, author } = optionsOf(config)
    const pages = build
      .list({ from, sort: '-date' })
      .filter(({ data }) => flagOf(data.feed) !== false)
      .slice(0, limit)
    const entries: string[] = []
    for (const page of pages) entries.push(await entryOf(page, build))
    // From the entries, so that a build which changes nothing does not change the feed.
    const [updated = '1970-01-01T00:00:00Z'] = pages
      .map((page) => updatedOf(page, build))
      .sort((a, b) => Date.parse(b) - Date.parse(a))
    const self = escapeXml(addressOf(`/${FILE}`, config))
    const lines = [
      '<?xml version="1.0" encoding="utf-8"?>',
      `<feed xmlns="http://www.w3.org/2005/Atom" xml:lang="${escapeXml(config.locale)}">`,
      element('title', title),
      `<id>${self}</id>`,
      `<link rel="self" type="${TYPE}" href="${self}"/>`,
      `<link rel="alternate" type="text/html" href="${escapeXml(addressOf('/', config))}"/>`,
      element('updated', updated),
      `<author>${element('name', author)}</author>`,
      ...entries,
      '</feed>\n',
    ]
    build.emit(FILE, lines.join('\n'))
  },
}

function element(name: string, text: string): string {
  return `<${name}>${escapeXml(text)}</${name}>`
}

function updatedOf(page: Page, { dateOf }: FinishContext): string {
  return (
    ((page.data.modified == null && dateOf(page, 'date')) || dateOf(page, 'modified')) ??
    '1970-01-01T00:00:00Z'
  )
}

async function entryOf(page: Page, build: FinishContext): Promise<string> {
  const { title, data } = page
  const address = addressOf(page.url, build.config)
  const published = build.dateOf(page, 'date')
  const summary = data.summary ?? data.description
  return [
    '<entry>',
    element('title', title),
    element('id', address),
    `<link rel="alternate" type="text/html" href="${escapeXml(address)}"/>`,
    ...(published ? [element('published', published)] : []),
    element('updated', updatedOf(page, build)),
    ...listOf([data.authors ?? data.author].flat()).map(
      (name) => `<author>${element('name', name)}</author>`,
    ),
    ...listOf(data.tags).map((tag) => `<category term="${escapeXml(tag)}"/>`),
    ...(typeof summary === 'string' ? [element('summary', summary)] : []),
    `<content type="html">${escapeXml(withAbsoluteUrls(await build.contentOf(page), address))}</content>`,
    '</entry>',
  ].join('\n')
}

function withAbsoluteUrls(html: string, address: string): string {
  const nodes = bodyOf(parse(html))
  mapUrls(nodes, ({ url, attribute }) =>
    attribute && !URL.canParse(url) && URL.canParse(url, address) ? new URL(url, address).href : undefined,
  )
  return serialize(nodes)
}
