import { nameOfSite } from 'htmledit/module'
import { escapeText, isStartOf, stage } from 'htmledit/tree'

export default {
  name: 'htmledit-theme-blog',
  version: '1.0.0',
  pure: true,
  config: (config) => ({
    site: { title: nameOfSite(config) },
    urls: 'pretty',
    highlight: { light: 'github-light-high-contrast', dark: 'github-dark-default' },
    markdown: {},
    feed: !!config.url,
    labels: {
      skip: 'Skip to the content',
      archive: 'Archive',
      tags: 'Tags',
      feed: 'Feed',
      minutes: 'min read',
      newer: 'Newer',
      older: 'Older',
      turn: 'Newer and older posts',
      noPosts: 'There are no posts yet. A post is a page with a date.',
      notFound: 'Page not found',
      notFoundText: 'There is nothing at this address.',
    },
  }),
  values: {
    theme: ({ config, languages, languageOf }) => ({
      feed: config.feed === true ? `/${languageOf().folder}feed.xml` : undefined,
      seo: !!config.url,
      search: !!config.search,
      switcher: languages.length > 1,
    }),
  },
  stages: [stage(addTitle)],
}

/** A post may have its title in its front matter, or as its own h1. */
function addTitle({ children }, { page }) {
  const start = children.findIndex((node) => isStartOf(node, 'article') && node.get('class') === 'prose')
  if (start >= 0 && !children.some((node) => isStartOf(node, 'h1')))
    children.splice(start + 1, 0, { type: 'raw', value: `<h1>${escapeText(page.title)}</h1>` })
}
