import { defineConfig, defineModule } from 'htmledit'

const chapters = [
  'quick-start',
  'pages',
  'entities',
  'blog',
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

/** The manual's files have no front matter, so that they also read well in the repository. */
const manual = defineModule({
  name: 'manual',
  version: '1.0.0',
  pure: true,
  prepare({ path }) {
    const name = /^docs\/(.+)\.md$/.exec(path)?.[1]
    return name ? { layout: 'chapter', sort: 'order', order: chapters.indexOf(name) } : undefined
  },
})

export default defineConfig({
  urls: 'pretty',
  highlight: true,
  site: { name: 'htmledit', tagline: 'A static site generator with nothing to learn but &name;' },
  keywords: { site: 'htmledit, static site generator, Vite' },
  modules: [manual],
})
