import { defineConfig } from 'htmledit'

export default defineConfig({
  urls: 'pretty',
  markdown: {},
  site: { title: 'My site' },
})
