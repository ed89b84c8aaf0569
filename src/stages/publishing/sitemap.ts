import {
  type FinishContext,
  flagOf,
  isHtmlPage,
  isNotFoundPage,
  isYes,
  lastChangeOf,
  type Module,
  type Page,
  unlessBlank,
} from 'htmledit/module'
import { escapeXml, stage } from 'htmledit/tree'
import { addressOf } from 'htmledit/url'
import { hreflangOf, pointsAway, versionsOf } from './search-engines.ts'

const FILE = 'sitemap.xml'
// The protocol's limits for one file. Its 50 MB leave room for what stands around the entries.
const MOST_URLS = 50_000
const MOST_BYTES = 50_000_000 - 1000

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
    const mapped = new Set<Page>()
    for (const page of build.pages) if (isMapped(page) && !(await build.kept(page))) mapped.add(page)
    const addressOfPage = ({ url }: Page) => root + escapeXml(url.slice(1))
    const entries = Array.from(mapped, (page) => {
      const links = versionsOf(page, build, (other) => mapped.has(other)).map(
        (version) =>
          `<xhtml:link rel="alternate" hreflang="${escapeXml(hreflangOf(version))}" href="${addressOfPage(version)}"/>`,
      )
      return `<url><loc>${addressOfPage(page)}</loc>${lastModified(page, build)}${links.join('')}</url>`
    })
    const files = inFiles(entries)
    if (files.length <= 1) return emit(FILE, documentOf('urlset', entries))

    const parts = files.map((part, index) => {
      const name = `sitemap-${index + 1}.xml`
      emit(name, documentOf('urlset', part))
      return `<sitemap><loc>${root}${name}</loc></sitemap>`
    })
    emit(FILE, documentOf('sitemapindex', parts))
  },
}

function inFiles(entries: string[]): string[][] {
  const files: string[][] = []
  let bytes = 0
  for (const entry of entries) {
    const size = Buffer.byteLength(entry) + 1
    const last = files.at(-1)
    if (last && last.length < MOST_URLS && bytes + size <= MOST_BYTES) {
      last.push(entry)
      bytes += size
    } else {
      files.push([entry])
      bytes = size
    }
  }
  return files
}

function isMapped(page: Page): boolean {
  const { draft, sitemap: wish } = page.data
  const optsOut = flagOf(wish) === false || flagOf(wish?.disable ?? wish?.exclude)
  return isHtmlPage(page) && !isNotFoundPage(page) && !isYes(draft) && !optsOut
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
  const xhtml = entries.some((entry) => entry.includes('<xhtml:'))
    ? ' xmlns:xhtml="http://www.w3.org/1999/xhtml"'
    : ''
  const opening = `<${root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9"${xhtml}>`
  return `<?xml version="1.0" encoding="utf-8"?>\n${opening}\n${entries.join('\n')}\n</${root}>\n`
}
