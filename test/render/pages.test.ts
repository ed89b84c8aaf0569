import fc from 'fast-check'
import { expect, test } from 'vitest'
import { buildSite, project, renderOne } from '../site.ts'

test('pages are made, other files copied, and hidden ones skipped', async () => {
  const copied = [
    'logo.png',
    'robots.txt',
    'llms-full.txt',
    'google0123456789abcdef.html',
    '.well-known/a.txt',
    '.htaccess',
    '.nojekyll',
    'raw/x.md',
    'a.txt',
  ]
  const skipped = ['.env', '.git/config', 'node_modules/x/index.html', 'old/x.md']
  const pages = ['a.md', 'b.markdown', 'c.txt', 'd.html', 'e.htm', 'F.MD']
  const site = await buildSite(
    Object.fromEntries([...copied, ...skipped, ...pages].map((name) => [`site/${name}`, '&date.year;'])),
    { copy: 'raw/**', ignore: ['old'] },
  )
  expect(site.files()).toEqual([...copied, 'a.html', 'b.html', 'c.html', 'd.html', 'e.htm', 'F.html'].sort())
  for (const name of copied) expect(site.read(name)).toBe('&date.year;')
  expect(site.messages).toEqual([])
})

test.each([
  [{ 'site/a.md': '', 'site/a.html': '' }, /site\/a\.html and site\/a\.md/],
  [{ 'site/a.md': '---\npermalink: /x.css\n---\n', 'site/x.css': '' }, /site\/x\.css and site\/a\.md/],
  [{ 'site/a.md': '---\npermalink: /x/\n---\n', 'site/x': '' }, /site\/x and site\/a\.md/],
])('a clash of outputs names both sources', async (files, names) => {
  const { ok, messages } = await buildSite(files)
  expect(ok).toBe(false)
  expect(messages).toMatchObject([{ code: 'output-clash', message: expect.stringMatching(names) }])
})

test.each([
  '<!DOCTYPE html>x',
  '<?xml version="1.0"?>\n<a/>',
  '<!-- c -->\n<HTML>',
  '<head>',
  '<body>',
  '<title>x</title>',
  '<meta name=a>',
  '<frameset>',
])('%j is a whole document, and is not wrapped', async (source) => {
  const site = await buildSite({ 'site/a.html': source, 'templates/layout.html': '[&content;]' })
  expect(site.read('a.html')).toBe(source)
})

test('layouts are named, nest, and can be turned off; a missing one is one warning', async () => {
  const site = await buildSite({
    'templates/layout.html': '[&content;]',
    'templates/blog/post.html': '---\nlayout: layout\n---\n(&content;)',
    'site/a.html': '<header>a</header>',
    'site/b.html': '+++\nlayout = "blog/post.html"\n+++\nb',
    'site/c.html': '---\nlayout: false\n---\nc',
    'site/d.html': '---\nlayout: blog.pots\n---\nd',
    'site/e.html': '---\nlayout: blog.pots\n---\ne',
  })
  expect(site.files().map(site.read)).toEqual(['[<header>a</header>]', '[(b)]', 'c', '[d]', '[e]'])
  expect(site.messages).toMatchObject([
    { code: 'missing-template', fix: 'Did you mean "blog.post"?', pages: 2 },
  ])
})

test('layouts that wrap each other are an error, and one without content a warning', async () => {
  const site = await buildSite({
    'templates/a.html': '---\nlayout: b\n---\n&content;',
    'templates/b.html': '---\nlayout: a\n---\n&content;',
    'templates/layout.html': 'nothing',
    'site/1.md': '---\nlayout: a\n---\nx',
    'site/2.md': 'x',
  })
  expect(site.codes).toEqual(['include-cycle', 'missing-content'])
})

test('the built-in layout puts the masters around the content', async () => {
  const site = await buildSite({
    'templates/header.md': 'Head',
    'templates/footer.txt': 'Foot',
    'templates/plain.html': '<i>Plain</i>',
    'site/a.md': '---\ntitle: A <&> B\nlang: de\n---\nText',
    'site/b.md': '---\nheader: plain\nfooter: false\n---\nText',
    'site/c.html': '&header;Text',
  })
  expect(site.read('a.html')).toMatch(
    /^<!doctype html>\n<html lang="de">\n<head>\n<meta charset="utf-8">\n<meta name="viewport".*<title>A &lt;&amp;&gt; B<\/title>.*Head.*<h1[^>]*>A &lt;&amp;&gt; B<\/h1>\n<p>Text.*Foot/s,
  )
  expect(site.read('b.html')).toMatch(/<body>\n<i>Plain<\/i><main>\n<p>Text<\/p>\n<\/main>\n<\/body>/)
  expect(site.read('c.html').match(/Head/g)).toHaveLength(1)
})

test('a master header that starts a document is the whole layout', async () => {
  const site = await buildSite({
    'templates/header.html': '<html lang=de>',
    'templates/footer.html': '</html>',
    'site/a.html': '&date.long;',
  })
  expect(site.read('a.html')).toBe('<html lang=de>Sonntag, 23. April 1995</html>')
})

test('the title is the front matter’s, else the title’s, else the first h1’s, else the file’s', async () => {
  const { pages } = await buildSite({
    'site/1.html': '---\ntitle: Matter\n---\n<title>No</title>',
    'site/2.html': '<TITLE> A &amp;\n B </TITLE><h1>No</h1>',
    'site/3.md': '```\n# no\n```\n\nA *b* `c`\n===',
    'site/4 four.txt': '# no',
    'site/5.html': '<title>&page.title;</title><h1>In &date.year;</h1>',
    'site/6.html': '<svg><title>Icon</title></svg><h1>Six</h1>',
  })
  expect(pages.map(({ title }) => title)).toEqual(['Matter', 'A & B', 'A b c', '4 four', 'In 1995', 'Six'])
})

test('Markdown has GFM, raw HTML and GitHub’s heading ids', async () => {
  const { html } = await renderOne(
    'a.md',
    '# A & B!\n# A & B!\n<h2 class=x>Raw</h2><a id=c></a>\n\n## C\n\n~~x~~ www.a.com\n\n|a|\n|-:|\n|1|',
  )
  expect(html).toContain(
    '<h1 id="a--b">A &amp; B!</h1>\n<h1 id="a--b-1">A &amp; B!</h1>\n<h2 class=x>Raw</h2><a id=c></a>\n<h2 id="c-1">C</h2>',
  )
  expect(html).toContain('<del>x</del> <a href="http://www.a.com">')
  expect(html).toContain('<td style="text-align: right">1</td>')
})

const pieces = [
  '<P ALIGN=center>',
  '</P >',
  "<a  href = 'x'\r\n>",
  '<!-- <b> -->',
  '&copy',
  '&#169;',
  '<?php echo "a>b"; ?>',
  '<svg viewBox="0 0 1 1"><path/></svg>',
  '<b @click="a<b" :x=y>',
  '<script>if(a<b)"</p>"</script>',
  ' < ',
  '\r',
  'é',
  '</>',
  '<![CDATA[x]]>',
  '<br/>',
]

test('in a changed document, only the changed spans differ', async () => {
  const bodies = fc
    .sample(fc.array(fc.constantFrom(...pieces), { maxLength: 20 }), { seed: 1, numRuns: 100 })
    .map((list) => list.join(' '))
  const page = (body, middle) => `<!DOCTYPE html>${body}${middle}${body}`
  const site = await buildSite(
    Object.fromEntries(
      bodies.flatMap((body, index) => [
        [`site/${index}.html`, page(body, '&date.year;')],
        [`site/same${index}.html`, page(body, '')],
      ]),
    ),
  )
  for (const [index, body] of bodies.entries()) {
    expect(site.read(`${index}.html`)).toBe(page(body, '1995'))
    expect(site.read(`same${index}.html`)).toBe(page(body, ''))
  }
})

test('a fault in a shared template is reported once', async () => {
  const { messages } = await buildSite({
    'templates/footer.html': '\n<p>&dtae;',
    'site/a.md': '',
    'site/b.md': '',
  })
  expect(messages).toMatchObject([
    {
      file: 'templates/footer.html',
      line: 2,
      column: 4,
      excerpt: '<p>&dtae;',
      pages: 2,
      firstPage: 'site/a.md',
    },
  ])
})

test('a project folder may have any name', async () => {
  const site = await project(
    { 'htmledit.config.ts': 'export default { site: { a: 1 as number } }', 'site/a.md': '&site.a;' },
    'é [x] #1 %20 ',
  ).build()
  expect(site.messages).toEqual([])
  expect(site.read('a.html')).toContain('<p>1</p>')
})

const onEach = (name, change) => () => (tree, file) => {
  const visit = (node) => {
    if (node.tagName === name) change(node, file)
    node.children?.forEach(visit)
  }
  visit(tree)
}
const linksStress = onEach('em', (node) =>
  Object.assign(node.properties, { style: 'background: url(p.png)' }),
)
const faultsItems = onEach('li', (node, file) => file.message('An item.', node))
const leavesData = onEach('p', (node) => Object.assign(node, { data: { seen: true } }))
const showsData = onEach('p', (node) => Object.assign(node.properties, { hidden: node.data?.seen }))
const addsRule = () => (tree) =>
  void tree.children.push({ type: 'element', tagName: 'hr', properties: {}, children: [] })

test.each([
  ['no plugin', {}],
  [
    'coloured code',
    { highlight: { engine: 'fast' }, rehype: [onEach('span', (node) => node.children.reverse())] },
  ],
  ['plugins that change or fault some pages', { rehype: [linksStress, faultsItems] }],
  ['data that one plugin leaves for the next', { rehype: { content: [leavesData], document: [showsData] } }],
  ['a plugin that adds to the content', { rehype: { content: [addsRule] } }],
])(
  'with %s, a site is the same whether or not a module makes htmledit split out every tag',
  async (_, config) => {
    const parts = [
      '<p>',
      '</p>',
      '<em>x</em>',
      '<h2>A <code>b</code><br>c</h2>',
      '<a href="a.md#x" download>',
      '</a>',
      '<div>&owner;</div>',
      'a &owner;',
      '\n\n',
      '\n',
      '&toc;',
      '<img alt="&date;" src="p.png">',
      '## H *i*',
      '`<b>`',
      '<!-- c -->',
      '<!-->',
      '<!-- <a href="a.md"> &owner; --!>',
      '-->',
      ' < ',
      '\n\n```js\nlet a = "{{ b }}" < 1\n```\n\n',
      '\n\n```js {1}\nlet a\n```\n\n',
      '\n\n- a\n- *b*\n\n',
    ]
    const bodies = fc.sample(fc.array(fc.constantFrom(...parts), { maxLength: 8 }), { seed: 2, numRuns: 300 })
    const files = {
      ...Object.fromEntries(
        bodies.map((body, index) => [`site/${index}.${index % 2 ? 'md' : 'html'}`, body.join('')]),
      ),
      'site/a.md': '',
      'templates/owner.md': '**Me**',
      'templates/layout.html': config.rehype
        ? '<!doctype html><html><head></head><body>&content;</body></html>'
        : '<title>&content;</title><nav>&content;</nav>',
    }
    const skimmed = await buildSite(files, { urls: 'pretty', ...config })
    const split = await buildSite(files, {
      urls: 'pretty',
      ...config,
      modules: [{ name: 'm', version: '1.0.0', stages: [() => () => {}] }],
    })
    expect(skimmed.files().map(skimmed.read)).toEqual(split.files().map(split.read))
    expect(skimmed.messages).toEqual(split.messages)
  },
)
