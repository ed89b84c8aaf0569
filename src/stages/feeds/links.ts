import { isHtmlPage, type ResolvedConfig, type StageContext } from 'htmledit/module'
import { afterCharset, escapeAttribute, isStartOf, mapUrls, type Node } from 'htmledit/tree'
import { decodePath, encodePath, isSitePath, resolvePath, splitUrl } from 'htmledit/url'
import { atom } from './atom.ts'
import { editionOf, FORMATS, isFor } from './editions.ts'

/** Links the feeds of the page's language, but for those that it links already. */
export function linkFeeds(nodes: Node[], context: StageContext): void {
  const { config, page } = context
  if (config.feeds.length === 0 || !isHtmlPage(page)) return
  if (hasPlainFeed(config) && nodes.some((node) => isFeedLink(node, config))) return
  const at = afterCharset(nodes)
  if (at < 0) return
  const { languages } = context
  const language = languages.find(({ code }) => code === page.localized?.code) ?? languages[0]
  const linked = alternatesIn(nodes)
  const value = config.feeds
    .filter((feed) => isFor(feed, language, languages))
    .map((feed) => editionOf(feed, language, config))
    .filter(({ path, address }) => !linked.has(path) && !linked.has(decodePath(address)))
    .map(
      ({ format, path, title }) =>
        `<link rel="alternate" type="${format.type}" href="/${encodePath(path)}" title="${escapeAttribute(title)}">`,
    )
    .join('')
  if (value) nodes.splice(at, 0, { type: 'raw', value })
}

export function isFeedLink(node: Node, config: ResolvedConfig): boolean {
  if (!isStartOf(node, 'link')) return false
  return (hasPlainFeed(config) ? [atom] : Object.values(FORMATS)).some(
    ({ type }) => node.get('type') === type,
  )
}

/** A site with just the usual Atom feed may link it by any address, such as a proxy's. */
function hasPlainFeed({ feed, languages }: ResolvedConfig): boolean {
  if (languages || Array.isArray(feed)) return false
  const { path, format, tag, where, content } = typeof feed === 'object' ? feed : {}
  return !(path || format || tag || where || content)
}

/** What the page's `alternate` links lead to: paths from the site's root, and full addresses. */
function alternatesIn(nodes: Node[]): Set<string> {
  const found = new Set<string>()
  const links = nodes.filter(
    (node) => isStartOf(node, 'link') && /\balternate\b/i.test(node.get('rel') ?? ''),
  )
  mapUrls(links, ({ url, origin }) => {
    const [path] = splitUrl(url)
    found.add(decodePath(isSitePath(url) ? resolvePath(encodePath(origin.folder), path) : path))
  })
  return found
}
