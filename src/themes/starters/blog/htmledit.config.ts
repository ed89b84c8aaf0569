import { defineConfig } from 'htmledit'

export default defineConfig({
  theme: 'blog',
  // Your site's address, for the feed, the sitemap and sharing cards.
  url: 'https://example.com/',
  site: { title: 'My blog', description: 'Notes, written by hand.' },
})
