import { type Config, defineConfig } from 'htmledit'

const italicsToBold = () => (tree) => {
  for (const node of tree.children.flatMap((block) => block.children ?? [])) {
    if (node.type === 'emphasis') node.type = 'strong'
  }
}

// No folder has its usual name, so that a key which is ignored shows. small/ has the defaults.
export default defineConfig({
  source: 'pages',
  templates: 'parts',
  plugins: 'addons',
  out: 'www',
  url: 'https://example.com/',
  base: '/club/',
  urls: 'pretty',
  locale: 'de-DE',
  timeZone: 'Europe/Berlin',
  site: { title: 'Fish & Co', rooms: [{ name: 'Bar' }, { name: 'Garden' }], days: ['Fri', 'Sat'] },
  entities: {
    copyright: '&copy; &date.year; &site.title;',
    rule: { html: '<hr title="&page.title;">' },
    motto: { file: 'lib/motto.txt' },
    shout: async ({ args }) => args.value.toUpperCase(),
    bold: ({ args }) => ({ html: `<b>${args.value}</b>` }),
    twice: ({ args }) => ({ template: 'day', items: [args.value, args.value] }),
    nothing: () => undefined,
  },
  keywords: { site: ['fish'], attribute: 'http-equiv' },
  text: { paragraphs: 'block', unwrap: true },
  convert: true,
  tables: { default: { '€': 'EUR' }, preprocess: { '§': '&#167;' }, house: { '♥': 'love' } },
  copy: ['raw/**'],
  ignore: ['private', '!private/open.css'],
  encoding: { 'mac.txt': 'macintosh' },
  modules: [
    { name: 'inline', version: '1.0.0', entities: { inline: 'object' } },
    './lib/early.js',
    'htmledit-greeting',
  ],
  userModules: true,
  remark: [italicsToBold],
  // One plugin here would have every page serialised again, so small/other.config.mjs has it.
  rehype: [],
  highlight: { light: 'vitesse-light', dark: 'nord' },
  feed: { from: 'blog', limit: 2, title: 'News', author: 'The club' },
  checkLinks: true,
} satisfies Config)
