import {
  type FinishContext,
  flagOf,
  isHtmlPage,
  isNotFoundPage,
  type Module,
  type Page,
} from 'htmledit/module'
import { escapeXml } from 'htmledit/tree'
import { addressOf } from 'htmledit/url'

const FILE = 'sitemap.xml'
// The protocol's limit for one file.
const MOST_URLS = 50_000

export const sitemap: Module = {
  name: 'htmledit:sitemap',
  version: '1.0.0',
  pure: true,
  finish(build) {
    const { config, emit } = build
    if (!config.url || build.files.has(FILE)) return
    const root = escapeXml(addressOf('/', config))
    const entries = build.pages
      .filter(isMapped)
      .map(
        (page) => `<url><loc>${root}${escapeXml(page.url.slice(1))}</loc>${lastModified(page, build)}</url>`,
      )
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
  return (
    isHtmlPage(page) &&
    !isNotFoundPage(page) &&
    !flagOf(page.data.draft) &&
    flagOf(page.data.sitemap) !== false
  )
}

/** Only from front matter: a file's time changes with every checkout, and a wrong date is worse than none. */
function lastModified(page: Page, { dateOf }: FinishContext): string {
  try {
    const date = dateOf(page, page.data.modified == null ? 'date' : 'modified')
    return date ? `<lastmod>${date}</lastmod>` : ''
  } catch {
    // A date that cannot be read is reported where it is shown.
    return ''
  }
}

function documentOf(root: string, entries: string[]): string {
  const opening = `<${root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">`
  return `<?xml version="1.0" encoding="utf-8"?>\n${opening}\n${entries.join('\n')}\n</${root}>\n`
}
