import { defineConfig } from 'htmledit'

export default defineConfig({
  theme: 'docs',
  urls: 'pretty',
  site: { title: 'htmledit', logo: 'icon.svg', links: { Manual: 'docs/quick-start.md' } },
  keywords: { site: 'htmledit, static site generator, Vite' },
})
