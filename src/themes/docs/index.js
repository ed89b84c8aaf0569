import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { nameOfSite } from 'htmledit/module'
import { escapeAttribute, escapeText, headingsOf, isEndOf, isStartOf, stage } from 'htmledit/tree'
import { encodePath } from 'htmledit/url'

export default {
  name: 'htmledit-theme-docs',
  version: '1.0.0',
  pure: true,
  config: (config) => ({
    site: { title: nameOfSite(config) },
    highlight: { light: 'github-light-high-contrast', dark: 'github-dark-default' },
    search: true,
    markdown: { math: true, containers: true, diagrams: 'auto', ...(isVault(config) && { wikilinks: true }) },
    labels: {
      skip: 'Skip to the content',
      onThisPage: 'On this page',
      colours: 'Dark colours',
      close: 'Close',
      copy: 'Copy',
      copied: 'Copied',
      edit: 'Edit this page',
      updated: 'Last changed',
      links: 'Links',
      turn: 'Previous and next page',
      notFound: 'Page not found',
      notFoundText: 'There is nothing at this address. Try the search, or start again.',
    },
  }),
  values: {
    theme: ({ config, languages, page, site }) => ({
      edit: site.editUrl && String(site.editUrl).replace(/\w$/, '$&/') + encodePath(page.source),
      seo: !!config.url,
      search: !!config.search,
      switcher: languages.length > 1,
    }),
  },
  // A home page with no title would be called "index".
  prepare: ({ path, title, data }, { config }) =>
    data.title === undefined && path === `${title}.md` && /^(?:index|readme)$/i.test(title)
      ? { title: data.hero?.name ?? config.site.title }
      : undefined,
  stages: [stage(finishHeadings)],
}

/** Obsidian marks the folders that it keeps. */
function isVault({ source, root }) {
  return [source, root].some((folder) => existsSync(join(folder, '.obsidian')))
}

/** Gives the article an h1 if it has none, and each of its sections a link to itself. */
function finishHeadings(tree, { page }) {
  const nodes = tree.children
  const start = nodes.findIndex((node) => isStartOf(node, 'article') && node.get('class') === 'prose')
  if (start < 0) return
  const end = nodes.findLastIndex((node) => isEndOf(node, 'article'))
  const headings = headingsOf(nodes).filter(({ index }) => index > start && index < end)
  const added = new Map()
  if (!headings.some(({ level }) => level === 1)) added.set(start, `<h1>${escapeText(page.title)}</h1>`)
  const above = [1]
  for (const { tag, index, level } of headings) {
    while (above.at(-1) >= level) above.pop()
    // A screen reader's outline must have no gap, although the author skipped a level for its looks.
    if (above.push(level) !== level && !tag.get('aria-level')) tag.set('aria-level', String(above.length))
    const id = tag.get('id')
    if (level === 1 || !id || id.includes('footnote-label')) continue
    const href = escapeAttribute(`#${id.replace(/[%\s]/g, encodeURIComponent)}`)
    // The contents lead there too, so a keyboard and a screen reader are spared a stop at every heading.
    added.set(index, `<a class="anchor" href="${href}" aria-hidden="true" tabindex="-1"></a>`)
  }
  tree.children = nodes.flatMap((node, index) =>
    added.has(index) ? [node, { type: 'raw', value: added.get(index) }] : node,
  )
}
