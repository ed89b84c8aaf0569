import { defineConfig } from 'htmledit'

const chapters = [
  'quick-start',
  'pages',
  'entities',
  'lists',
  'blog',
  'languages',
  'sharing',
  'pictures',
  'text-commands',
  'plugins',
  'modules',
  'stages',
  'unified',
  'vite',
  'config',
  'command-line',
  'messages',
  'limits',
  'performance',
  'architecture',
  'migrating',
]

export default defineConfig({
  urls: 'pretty',
  highlight: true,
  search: true,
  site: { name: 'htmledit', tagline: 'A static site generator with nothing to learn but &name;' },
  keywords: { site: 'htmledit, static site generator, Vite' },
  // The manual's files have no front matter, so that they also read well in the repository.
  defaults: {
    docs: { layout: 'chapter' },
    'docs/index.md': { sort: 'order' },
    ...Object.fromEntries(chapters.map((name, order) => [`docs/${name}.md`, { order }])),
  },
})
