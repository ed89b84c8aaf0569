import { defineConfig } from 'htmledit'

export default defineConfig({
  theme: 'docs',
  site: {
    title: 'My project',
    // links: [{ title: 'Source', url: 'https://example.com/repository' }],
    // editUrl: 'https://example.com/repository/edit/main/',
  },
})
