import { defineConfig } from 'htmledit'

export default defineConfig({
  // Your site's address, for the feed and the sitemap.
  url: 'https://example.com/',
  urls: 'pretty',
  markdown: {},
  site: { title: 'My site', tagline: 'Notes, written by hand.' },
  feed: { from: 'blog' },
})
