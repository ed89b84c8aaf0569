import type { Module, Page } from 'htmledit/module'
import { type FinishContext, unlessBlank } from 'htmledit/module'
import { escapeAttribute, escapeText } from 'htmledit/tree'
import { addressOf, linkFrom, outputOfAddress, outputOfPath } from 'htmledit/url'

const IS_FILE = /\.html?$/i

/** Writes a redirect page at each of a page's `aliases`, and at any address that it had in an earlier release. */
export const redirects: Module = {
  name: 'htmledit:redirects',
  version: '1.0.0',
  pure: true,
  finish(build) {
    const moved = build.pages.filter(({ data, formerly }) => data.aliases ?? data.redirect_from ?? formerly)
    const made = new Map<string, Page>()
    const write = (output: string, page: Page) => {
      build.emit(output, redirectPage(output, page, build))
      made.set(output, page)
    }
    const optional: [output: string, page: Page][] = []
    for (const page of moved) {
      for (const key of ['aliases', 'redirect_from']) {
        for (const alias of [page.data[key]].flat().filter((each) => unlessBlank(each) !== undefined)) {
          // To Obsidian, an alias is another name for links to use.
          if (key === 'aliases' && build.config.markdown?.wikilinks && !/\/|\.html?$/i.test(String(alias)))
            continue
          const output = outputOfAlias(alias, page, key, build)
          if (!output || made.get(output) === page) continue
          if (isFree(output, alias, page, key, build)) write(output, page)
          // Jekyll writes /old as old.html.
          if (key === 'redirect_from' && !/\/$|\.\w+$/.test(alias))
            optional.push([output.replace(/\/index\.html$/, '.html'), page])
        }
      }
      if (page.formerly?.output) optional.push([page.formerly.output, page])
    }
    // Where the default language has a folder, nothing else may stand at the root.
    const home = `${build.languages[0]?.folder ?? ''}index.html`
    const homePage = home === 'index.html' ? undefined : build.pages.find(({ output }) => output === home)
    if (homePage) optional.push(['index.html', homePage])
    for (const [output, page] of optional) if (!build.clashAt(output)?.isCertain) write(output, page)
  },
}

function outputOfAlias(alias: unknown, page: Page, key: string, { warn }: FinishContext): string | undefined {
  const isText = typeof alias === 'string' || typeof alias === 'number'
  const hasQuery = isText && /[?#]/.test(String(alias))
  const output = isText && !hasQuery ? outputOfAddress(String(alias), IS_FILE) : undefined
  const problem = hasQuery
    ? 'has a ? or #, which no file of a static site can answer to'
    : 'is not a path inside the output folder'
  const fix = "Write a path from the site's root, such as /old/name/."
  if (!output) warn(`The alias ${JSON.stringify(alias)} ${problem}.`, { page, key, code: 'bad-path', fix })
  return output
}

function isFree(
  output: string,
  alias: string,
  page: Page,
  key: string,
  { clashAt, warn }: FinishContext,
): boolean {
  const clash = clashAt(output)
  if (!clash) return true
  // Jekyll takes a page's own address among them, and writes the page.
  const isOwn = key === 'redirect_from' && clash.file === page.output
  const message = clash.isCertain
    ? `The alias ${alias} is not written, since the site already has ${clash.file}.`
    : `On a disk that ignores case, the alias ${alias} would take the place of ${clash.file}.`
  warn(message, {
    page,
    key,
    code: 'alias-clash',
    fix: 'Remove the alias.',
    severity: clash.isCertain && !isOwn ? 'warning' : 'note',
  })
  return !clash.isCertain
}

function redirectPage(output: string, page: Page, { config, languageOf }: FinishContext): string {
  const { url, title, localized } = page
  const language = languageOf(localized && page)
  const [before, after = ''] = (language.labels.moved ?? '').split('{link}').map(escapeText)
  const isRightToLeft = localized && language.dir === 'rtl'
  const link = escapeAttribute(linkFrom(output, config.base === './' ? outputOfPath(url) : url, config))
  // The script keeps the query and the #fragment, which a refresh drops.
  return `<!doctype html>
<html lang="${escapeAttribute(language.code)}"${isRightToLeft ? ' dir="rtl"' : ''}>
<meta charset="utf-8">
<title>${escapeText(title)}</title>
<link rel="canonical" href="${config.url ? escapeAttribute(addressOf(url, config)) : link}">
<meta http-equiv="refresh" content="0; url=${link}">
<p>${before}${language.labels.moved?.includes('{link}') ? '' : ' '}<a href="${link}">${escapeText(title)}</a>${after}</p>
<script>location.replace(document.links[0].href + location.search + location.hash)</script>
</html>
`
}
