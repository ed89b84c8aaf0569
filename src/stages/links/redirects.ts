import type { Module, Page, ResolvedConfig } from 'htmledit/module'
import { escapeAttribute, escapeText } from 'htmledit/tree'
import { addressOf, linkFrom, outputOfAddress, outputOfPath } from 'htmledit/url'

/** Writes a redirect page at each of a page's `aliases`. */
export const redirects: Module = {
  name: 'htmledit:redirects',
  version: '1.0.0',
  pure: true,
  finish({ pages, files, config, emit, warn }) {
    for (const page of pages.filter(({ data }) => data.aliases != null)) {
      const made = new Set<string>()
      for (const alias of [page.data.aliases].flat()) {
        const at = { page, key: 'aliases' }
        const output = typeof alias === 'object' ? undefined : outputOfAddress(String(alias), /\.html?$/i)
        if (!output) {
          const fix = "Write a path from the site's root, such as /old/name/."
          warn(`The alias ${JSON.stringify(alias)} is not a path inside the output folder.`, {
            ...at,
            code: 'bad-path',
            fix,
          })
        } else if (made.has(output)) continue
        else if (
          output.split('/').some((_, depth, steps) => files.has(steps.slice(0, depth + 1).join('/')))
        ) {
          warn(`The alias ${alias} is not written, since the site already has ${output}.`, {
            ...at,
            code: 'alias-clash',
            fix: 'Remove the alias.',
          })
        } else {
          emit(output, redirectPage(output, page, config))
          made.add(output)
        }
      }
    }
  },
}

function redirectPage(output: string, { url, title }: Page, config: ResolvedConfig): string {
  const link = escapeAttribute(linkFrom(output, config.base === './' ? outputOfPath(url) : url, config))
  // The script keeps the #fragment, which a refresh drops.
  return `<!doctype html>
<html lang="${escapeAttribute(config.locale)}">
<meta charset="utf-8">
<title>${escapeText(title)}</title>
<link rel="canonical" href="${config.url ? escapeAttribute(addressOf(url, config)) : link}">
<meta http-equiv="refresh" content="0; url=${link}">
<p>This page has moved to <a href="${link}">${escapeText(title)}</a>.</p>
<script>location.replace(document.links[0].href + location.hash)</script>
</html>
`
}
