import { defListHastHandlers } from 'remark-definition-list'
import { visit } from 'unist-util-visit'

export interface Case {
  /** The package under test, and its options. */
  plugin: string
  options?: unknown
  /** What sets this case apart, where a plugin has several. */
  about?: string
  /** Markdown. The stock pipeline gets it with the value of `&site.name;` typed in. */
  page: string
  /** Plugins that it needs around it, by name or as they are. */
  before?: { remark?: unknown[]; rehype?: unknown[] }
  after?: { remark?: unknown[]; rehype?: unknown[] }
  remarkRehype?: object
  /** There is raw HTML, in the page or from the plugin, so the stock pipeline needs rehype-raw. */
  raw?: boolean
  /** Other files beside the page. */
  files?: Record<string, string>
}

/** remark-directive only parses. As in its readme, a small plugin says what the nodes become. */
const directivesToElements = () => (tree) =>
  visit(tree, (node) => {
    if (node.type.endsWith('Directive')) node.data = { hName: node.name, hProperties: node.attributes }
  })
const markQuotes = (node) => {
  if (node.tagName === 'blockquote') node.properties.className = ['quote']
}

const fence = (info: string, code = 'const a = 1 < 2\nlet b') => `\`\`\`${info}\n${code}\n\`\`\``
const outline = '# Guide\n\n## Set up\n\nOne.\n\n### On *Linux*\n\nTwo.\n\n## Set up\n\nThree.'
const table = '| a | b |\n|:-:|--:|\n| 1 | 2 |'
const math = 'Inline $a_1 < b_2$.\n\n$$\n\\frac{1}{\\sqrt{x}}\n$$'
const afterMath = { remark: ['remark-math'] }
const asElements = { remark: [directivesToElements] }
const theme = 'github-light'
const repository = 'acme/tool'

/** Plugins for `remark` and `rehype.content`. */
// biome-ignore format: one case a line
export const contentCases: Case[] = [
  { plugin: 'remark-breaks', page: 'One\ntwo' },
  { plugin: 'remark-code-import', options: { allowImportingFromOutside: true }, page: '```js file=./x.js\n```', files: { 'x.js': 'let x\n' } },
  { plugin: 'remark-definition-list', page: 'Term\n: One *def*\n: Two', remarkRehype: { handlers: defListHastHandlers } },
  { plugin: 'remark-directive', page: ':::aside{.tip}\nA :abbr[CSS]{title="Sheets"} tip.\n:::\n\n::hr{#end}', after: asElements },
  { plugin: 'remark-directive', about: 'entities in a directive', page: 'Updated :b[&site.name;]{title="&site.name;"}', after: asElements },
  { plugin: 'remark-emoji', options: { accessible: true }, page: 'Good :dog: `:cat:`', raw: true },
  { plugin: 'remark-flexible-markers', page: 'A ==marked== and =r=red== word' },
  { plugin: 'remark-gemoji', page: '# Ship :rocket:\n\n:+1:' },
  { plugin: 'remark-gfm', options: { singleTilde: false }, page: `~one~ ~~two~~ www.example.com\n\n- [x] done\n\n${table}` },
  { plugin: 'remark-github', options: { repository }, page: 'Fixes #12, thanks @ada, in 1f2a4fb8f88a0a98ea9d0c0522cd538a9898f921.' },
  { plugin: 'remark-github', about: 'an entity as the user', options: { repository }, page: 'Ask @&site.name;.' },
  { plugin: 'remark-github-blockquote-alert', page: '> [!WARNING]\n> Mind the *gap*.' },
  { plugin: 'remark-heading-id', page: '# One {#first}\n\n## Two' },
  { plugin: 'remark-math', page: math },
  { plugin: 'remark-sectionize', page: outline },
  { plugin: 'remark-smartypants', page: '"Quoted" -- it\'s... `"code"`' },
  { plugin: 'remark-smartypants', about: 'around an entity', page: '"&site.name;" is &site.name;\'s' },
  { plugin: 'remark-toc', page: `## Contents\n\n${outline}` },
  { plugin: 'remark-toc', about: 'an entity in a heading', page: '## Contents\n\n## About &site.name;' },
  { plugin: 'remark-wiki-link', page: 'See [[Other Page]] and [[Real:an alias]].' },
  { plugin: 'remark-wiki-link', about: 'an entity in the name', page: '[[About &site.name;]]' },

  { plugin: '@shikijs/rehype', options: { theme, langs: ['js'] }, page: fence('js') },
  { plugin: 'rehype-attr', options: { properties: 'attr' }, page: 'A *word*<!--rehype:title=Hello-->.', raw: true },
  { plugin: 'rehype-autolink-headings', options: { behavior: 'wrap' }, page: outline, before: { rehype: ['rehype-slug'] } },
  { plugin: 'rehype-class-names', options: { 'h1,h2': 'title', 'td:first-child': 'key' }, page: `${outline}\n\n${table}` },
  { plugin: 'rehype-code-titles', page: fence('js:app.js') },
  { plugin: 'rehype-external-links', options: { target: '_blank' }, page: '[out](https://example.com/?a=1&b=2) [in](#top) <a href="//example.org">raw</a>', raw: true },
  { plugin: 'rehype-external-links', about: 'remarkRehype footnotes', page: 'A[^n]\n\n[^n]: <https://example.com>', remarkRehype: { footnoteLabel: 'Notes', clobberPrefix: 'n-' } },
  { plugin: 'rehype-github-alerts', page: '> [!NOTE]\n> Mind the *gap*.' },
  { plugin: 'rehype-highlight', page: fence('js') },
  { plugin: 'rehype-katex', page: `${math}\n\n${fence('math', 'e^{i\\pi}')}`, before: afterMath },
  { plugin: 'rehype-mathjax', page: math, before: afterMath },
  { plugin: 'rehype-minify-whitespace', page: `One   *two*\nthree\n\n- a\n- b\n\n${fence('', 'a   b')}` },
  { plugin: 'rehype-pretty-code', options: { theme }, page: fence('js title="a.js" {2} showLineNumbers') },
  { plugin: 'rehype-pretty-code', about: 'imported code keeps its meta', options: { theme }, page: '```js file=./x.js title="x.js"\n```', files: { 'x.js': 'let x\n' }, before: { remark: [['remark-code-import', { allowImportingFromOutside: true }]] } },
  { plugin: 'rehype-prism-plus', page: fence('js {2} showLineNumbers') },
  { plugin: 'rehype-raw', page: '<div class="note">\n\nA *mix* of <kbd>both</kbd>.\n\n</div>' },
  { plugin: 'rehype-remove-comments', page: 'One<!-- secret --> two\n\n<!--[if IE]>kept<![endif]-->', raw: true },
  { plugin: 'rehype-rewrite', options: { rewrite: markQuotes }, page: '> Quoted' },
  { plugin: 'rehype-sanitize', page: '# Hi\n\n<script>a()</script>\n\n<b onclick="a()" id="b">bold</b> [x](javascript:a())', raw: true },
  { plugin: 'rehype-sanitize', about: 'an aligned table and footnotes', page: `${table}\n\nA[^n]\n\n[^n]: Note.` },
  { plugin: 'rehype-shift-heading', options: { shift: 1 }, page: outline },
  { plugin: 'rehype-slug', options: { prefix: 'h-' }, page: `${outline}\n\n## About &site.name;` },
  { plugin: 'rehype-toc', page: outline, before: { rehype: ['rehype-slug'] } },
  { plugin: 'rehype-unwrap-images', page: '![A cat](https://example.com/cat.png)\n\nText ![b](https://example.com/b.png)' },
]

const article = `# Hello &site.name;\n\nOne   *two*<!-- note --> & three.\n\n- a\n- b\n\n${table}\n\n${fence('', 'a   b')}`

/** Plugins for `rehype.document`. Those that exist to respell a page must give the stock bytes too. */
// biome-ignore format: one case a line
export const documentCases: (Case & { sameBytes?: boolean })[] = [
  { plugin: 'rehype-external-links', page: '[out](https://example.com/)' },
  { plugin: 'rehype-format', page: article },
  { plugin: 'rehype-meta', options: { og: true, twitter: true, name: 'Acme', description: 'A & B' }, page: article },
  { plugin: 'rehype-infer-description-meta', page: article, after: { rehype: ['rehype-meta'] } },
  { plugin: 'rehype-minify-whitespace', page: article },
  { plugin: 'rehype-preset-minify', page: article, sameBytes: true },
  { plugin: 'rehype-remove-comments', page: article },
]
