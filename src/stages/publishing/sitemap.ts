import {
  type FinishContext,
  flagOf,
  isHtmlPage,
  isNotFoundPage,
  isYes,
  type Module,
  type Page,
  type ResolvedConfig,
  unlessBlank,
} from 'htmledit/module'
import { escapeXml, type StartTag, stage } from 'htmledit/tree'
import { addressOf, decodePath } from 'htmledit/url'
import { lastChangeOf } from './last-change.ts'

const FILE = 'sitemap.xml'
// The protocol's limit for one file.
const MOST_URLS = 50_000

export const sitemap: Module = {
  name: 'htmledit:sitemap',
  version: '1.0.0',
  pure: true,
  stages: [
    stage(({ children }, { config, page, keep }) => {
      if (config.url && children.some((node) => node.type === 'startTag' && pointsAway(node, page, config)))
        keep(true)
    }),
  ],
  async finish(build) {
    const { config, emit } = build
    if (!config.url || build.files.has(FILE)) return
    const root = escapeXml(addressOf('/', config))
    const entries: string[] = []
    for (const page of build.pages) {
      if (isMapped(page) && !(await build.kept(page)))
        entries.push(
          `<url><loc>${root}${escapeXml(page.url.slice(1))}</loc>${lastModified(page, build)}</url>`,
        )
    }
    if (entries.length <= MOST_URLS) return emit(FILE, documentOf('urlset', entries))

    const parts = Array.from({ length: Math.ceil(entries.length / MOST_URLS) }, (_, index) => {
      const name = `sitemap-${index + 1}.xml`
      emit(name, documentOf('urlset', entries.slice(index * MOST_URLS, (index + 1) * MOST_URLS)))
      return `<sitemap><loc>${root}${name}</loc></sitemap>`
    })
    emit(FILE, documentOf('sitemapindex', parts))
  },
}

function isMapped(page: Page): boolean {
  const { draft, sitemap: wish } = page.data
  const optsOut = flagOf(wish) === false || flagOf(wish?.disable ?? wish?.exclude)
  return isHtmlPage(page) && !isNotFoundPage(page) && !isYes(draft) && !optsOut
}

/** Whether a tag tells search engines not to list its page: by noindex, a redirect, or another canonical address. */
function pointsAway(tag: StartTag, { url }: Page, config: ResolvedConfig): boolean {
  if (tag.name === 'meta') {
    const content = tag.get('content') ?? ''
    if (/^robots$/i.test(tag.get('name') ?? ''))
      return /(?:^|[\s,])(?:noindex|none)(?:$|[\s,])/i.test(content)
    return /^refresh$/i.test(tag.get('http-equiv') ?? '') && /^\s*0+[\s;,]+\S/.test(content)
  }
  const href = tag.name === 'link' && /^canonical$/i.test(tag.get('rel') ?? '') && tag.get('href')
  const own = href && addressOf(url, config)
  if (!own || !URL.canParse(href, own)) return false
  const essenceOf = ({ pathname, host }: URL) =>
    host.replace(/^www\./, '') + decodePath(pathname).replace(/(?:\/index)?(?:\.html?)?\/?$/, '')
  return essenceOf(new URL(href, own)) !== essenceOf(new URL(own))
}

function lastModified(page: Page, build: FinishContext): string {
  try {
    const date = lastChangeOf(page, build)
    return date ? `<lastmod>${date}</lastmod>` : ''
  } catch (thrown) {
    const key = unlessBlank(page.data.modified) === undefined ? 'date' : 'modified'
    const message = 'The sitemap gives no date for this page.'
    build.warn(message, { code: 'bad-date', page, key, fix: (thrown as Error).message, severity: 'note' })
    return ''
  }
}

function documentOf(root: string, entries: string[]): string {
  const opening = `<${root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">`
  return `<?xml version="1.0" encoding="utf-8"?>\n${opening}\n${entries.join('\n')}\n</${root}>\n`
}
