import { formatOf, type Page, type StageContext } from 'htmledit/module'
import { decodePath, outputOfAddress, outputOfPath } from 'htmledit/url'

const ENDINGS = ['.md', '.markdown', '.html', '.htm', '.txt', '/index.md', '/_index.md']
const redirects = new WeakMap<readonly Page[], Set<string | undefined>>()

/**
 * The URL of the page that a link names without its ending. `paths` are the link's readings, the likeliest first.
 * Undefined if the site answers to that one as it is. HTML that links to HTML was written for a server that adds
 * the ending, and keeps its bytes.
 */
export function pageWithoutEnding(
  paths: string[],
  isInHtml: boolean,
  context: StageContext,
): string | undefined {
  const { urlOf, hasSource } = context
  const [path = ''] = paths
  if (path === '' || path.endsWith('/') || formatOf(path)) return undefined
  const files = [path, `${path}/index.html`, `${path}/index.htm`]
  if (files.some((file) => hasSource(file) || urlOf(file))) return undefined
  for (const reading of new Set(paths)) {
    for (const ending of ENDINGS) {
      const url = urlOf(reading + ending)
      const staysPut =
        url && outputOfPath(decodePath(url.slice(1))) === path + ending && hasSource(path + ending)
      if (isInHtml && staysPut) return undefined
      // Asked last, since it makes the page depend on the whole index.
      if (url) return files.some((file) => redirectsOf(context.pages).has(file)) ? undefined : url
    }
  }
  return undefined
}

function redirectsOf(pages: readonly Page[]): Set<string | undefined> {
  const outputsOf = ({ data, formerly }: Page) => [
    formerly?.output,
    ...[data.aliases, data.redirect_from]
      .flat()
      .map((alias) => (alias == null ? undefined : outputOfAddress(String(alias), /\.html?$/i))),
  ]
  const outputs = redirects.get(pages) ?? new Set(pages.flatMap(outputsOf))
  redirects.set(pages, outputs)
  return outputs
}
