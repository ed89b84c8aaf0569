import {
  didYouMean,
  type FeedOptions,
  type FinishContext,
  flagOf,
  isHtmlPage,
  isIndexPage,
  listOf,
  type Module,
  type Page,
  type ResolvedConfig,
  unlessBlank,
} from 'htmledit/module'
import {
  afterCharset,
  bodyOf,
  escapeAttribute,
  escapeXml,
  isStartOf,
  mapUrls,
  type Node,
  parse,
  serialize,
  stage,
} from 'htmledit/tree'
import { addressOf, folderOf } from 'htmledit/url'
import { lastChangeOf } from './last-change.ts'

const FILE = 'feed.xml'
const TYPE = 'application/atom+xml'
const DEFAULT_LIMIT = 20

function optionsOf({ feed, site, url }: ResolvedConfig): Required<FeedOptions> {
  const given = typeof feed === 'object' ? feed : {}
  const title = given.title ?? String(site.title ?? site.name ?? new URL(url as string).host)
  const author = given.author ?? namesOf(site.author)[0] ?? title
  return { from: given.from ?? '', limit: given.limit ?? DEFAULT_LIMIT, title, author }
}

/** Writes an Atom feed (RFC 4287), and links it from every page's head. */
export const feed: Module = {
  name: 'htmledit:feed',
  version: '1.0.0',
  pure: true,

  stages: [
    stage(({ children }, { config }) => {
      if (!config.feed || children.some(isFeedLink)) return
      const at = afterCharset(children)
      const value = `<link rel="alternate" type="${TYPE}" href="/${FILE}" title="${escapeAttribute(optionsOf(config).title)}">`
      if (at >= 0) children.splice(at, 0, { type: 'raw', value })
    }),
  ],

  async finish(build) {
    const { config } = build
    if (!config.feed || build.files.has(FILE)) return
    const { from, limit, title, author } = optionsOf(config)
    const listed = build
      .list({ from, sort: '-date' })
      .filter((page) => isHtmlPage(page) && flagOf(page.data.feed) !== false)
    const entries: string[] = []
    const changes: string[] = []
    let undated: Page | undefined
    for (const page of listed) {
      if (entries.length >= limit) break
      const changed = lastChangeOf(page, build)
      if (!changed) undated ??= isIndexPage(page, build.config) && !from ? undefined : page
      if (!changed) continue
      entries.push(await entryOf(page, changed, build))
      changes.push(changed)
    }
    if (undated && (from || entries.length === 0))
      build.warn('The feed leaves out pages that have no date, such as this one.', {
        code: 'left-out',
        page: undated,
        fix: 'Give it a `date`, or `feed: false`.',
        severity: 'note',
      })
    if (listed.length === 0 && from)
      build.warn(`The feed is empty, since there are no pages in "${from}".`, {
        code: 'left-out',
        fix:
          didYouMean(from, new Set(build.pages.map(({ path }) => folderOf(path).slice(0, -1)))) ??
          'Check `feed.from`.',
        severity: 'note',
      })
    // From the entries, so that a build which changes nothing does not change the feed.
    const [updated = '1970-01-01T00:00:00Z'] = changes.sort((a, b) => Date.parse(b) - Date.parse(a))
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

function isFeedLink(node: Node): boolean {
  return isStartOf(node, 'link') && node.get('type') === TYPE
}

function element(name: string, text: string): string {
  return `<${name}>${escapeXml(text)}</${name}>`
}

/** A person may be a name, or a group of values that has one. */
function namesOf(people: unknown): string[] {
  return listOf([people].flat().map((person) => (person as { name?: unknown } | undefined)?.name ?? person))
}

async function entryOf(page: Page, updated: string, build: FinishContext): Promise<string> {
  const { title, data } = page
  const address = addressOf(page.url, build.config)
  const published = build.dateOf(page, 'date')
  const summary = unlessBlank(data.summary) ?? unlessBlank(data.description)
  const lang = typeof data.lang === 'string' && data.lang.trim().replaceAll('_', '-')
  return [
    lang && lang !== build.config.locale ? `<entry xml:lang="${escapeXml(lang)}">` : '<entry>',
    element('title', title),
    element('id', address),
    `<link rel="alternate" type="text/html" href="${escapeXml(address)}"/>`,
    ...(published ? [element('published', published)] : []),
    element('updated', updated),
    ...namesOf(data.authors ?? data.author).map((name) => `<author>${element('name', name)}</author>`),
    ...listOf(data.tags).map((tag) => `<category term="${escapeXml(tag)}"/>`),
    ...(typeof summary === 'string' ? [element('summary', summary)] : []),
    `<content type="html">${escapeXml(withAbsoluteUrls(await build.contentOf(page), address))}</content>`,
    '</entry>',
  ].join('\n')
}

function withAbsoluteUrls(html: string, address: string): string {
  const nodes = bodyOf(parse(html).filter((node) => !isFeedLink(node)))
  mapUrls(nodes, ({ url, attribute }) =>
    (attribute === 'href' || !url.startsWith('#')) && !URL.canParse(url) && URL.canParse(url, address)
      ? new URL(url, address).href
      : undefined,
  )
  return serialize(nodes)
}
