import { expect, test } from 'vitest'
import { buildSite, renderOne } from '../site.ts'

const html = async (...args) => (await renderOne(...args)).html

test('a header may open what the footer closes', async () => {
  const site = await buildSite({
    'templates/header.html': '<!doctype html><main>',
    'templates/footer.html': '</main>',
    'site/index.html': '&header;<p>Hi</p>&footer;',
  })
  expect(site.read('index.html')).toBe('<!doctype html><main><p>Hi</p></main>')
  expect(site.messages).toEqual([])
})

test.each([
  ['<p>&x;</p>', '<p>a&lt;b &amp; "c" \'d\'</p>'],
  ['<a title="&x;">', '<a title="a&lt;b &amp; &quot;c&quot; \'d\'">'],
  ["<a title='&x;'>", '<a title=\'a&lt;b &amp; "c" &#39;d&#39;\'>'],
  ['<a title=&x; id=y>', '<a title="a&lt;b &amp; &quot;c&quot; \'d\'" id=y>'],
  ['<a title=&page.no(default=""); id=y>', '<a title="" id=y>'],
  ['<a title="&page.no(default="a > b");" id="&n;">', '<a title="a &gt; b" id="7">'],
  ['<textarea>&bold;</textarea>', '<textarea>&lt;b&gt;B&lt;/b&gt;</textarea>'],
  ['<title>&bold; &n;</title>', '<title>B 7</title>'],
  ['<img alt="&bold;">', '<img alt="B">'],
  ['<table>&rows;</table>', '<table><tr><td>1</td></tr></table>'],
  ['&copyright; &notes; &copy; &amp;n;', 'mine N &copy; &amp;n;'],
  ['&again;', '&amp;n;'],
  ['&nested;', '© 7 &amp;n;'],
  [
    '<script type="application/ld+json">{"a":"&x;","b":&site.count;,"c":&n;}</script>',
    '<script type="application/ld+json">{"a":"a\\u003cb \\u0026 \\"c\\" \'d\'","b":3,"c":"7"}</script>',
  ],
])('%s gives %s', async (source, expected) => {
  const entities = {
    x: () => `a<b & "c" 'd'`,
    n: '7',
    bold: { html: '<b>B</b>' },
    rows: { html: '<tr><td>1</td></tr>' },
    copyright: 'mine',
    notes: async () => 'N',
    again: () => '&n;',
    nested: '&copy; &n; &amp;n;',
  }
  const { html, messages } = await renderOne('a.html', source, { entities, site: { count: 3 } })
  expect([html, messages]).toEqual([expected, []])
})

test.each([
  '<!-- &date; -->',
  '<script>a &date; b</script>',
  '<style>a{&date;}</style>',
  '<a onclick="f(&date;)">',
  '<iframe srcdoc="&date;"></iframe>',
  '<?php echo 1 > 2, "&date;" ?>',
  '<a href="<?= "&date;" ?>" &date;>',
])('nothing is expanded in %s', async (source) => {
  expect(await html('a.html', source)).toBe(source)
})

test.each([
  ['Year &date.year;', '<p>Year 1995</p>\n'],
  ['`&date;` \\&date; &amp;date;', '<p><code>&amp;date;</code> &amp;date; &amp;date;</p>\n'],
  ['é😀 `&date;` &date.year;', '<p>é😀 <code>&amp;date;</code> 1995</p>\n'],
  [
    '```\n&date;\n```\n\n    &date;',
    '<pre><code>&amp;date;\n</code></pre>\n<pre><code>&amp;date;\n</code></pre>\n',
  ],
  ['`&a(` and `);`', '<p><code>&amp;a(</code> and <code>);</code></p>\n'],
  ['[a](/&date(yyyy MM);/ "&date.year;")', '<p><a href="/1995 04/" title="1995">a</a></p>\n'],
  ['&page.no(default="*a* `b`");', '<p>*a* `b`</p>\n'],
  ['<&date.year;>', '<p>&lt;1995&gt;</p>\n'],
  ['<div title="&date.year;"><!-- &date; --></div>', '<div title="1995"><!-- &date; --></div>\n'],
  ['# In &date.year;', '<h1 id="in-1995">In 1995</h1>\n'],
  ['&box;', '<div>B</div>\n'],
  ['&icon;', '<i>I</i>\n'],
  ['a\n&box;\nb', '<p>a</p>\n<div>B</div>\n<p>b</p>\n'],
  ['&box;\n&box;', '<div>B</div>\n<div>B</div>\n'],
  ['a\n&icon;\nb', '<p>a\n<i>I</i>\nb</p>\n'],
  ['a &owner; b', '<p>a <strong>Me</strong> b</p>\n'],
  ['*a* &owner;', '<p><em>a</em> <strong>Me</strong></p>\n'],
  ['- &box;\n\n- b', '<ul>\n<li>\n<div>B</div>\n</li>\n<li>\n<p>b</p>\n</li>\n</ul>\n'],
  ['1. &owner;', '<ol>\n<li><strong>Me</strong></li>\n</ol>\n'],
  ['> a &page.no(default=b\n> c\\|d);', '<blockquote>\n<p>a b\nc|d</p>\n</blockquote>\n'],
  ['&box(if=page.no);', '\n'],
  ['---\nentities: false\n---\n&date;', '<p>&amp;date;</p>\n'],
])('in Markdown, %j gives %j', async (source, expected) => {
  const templates = {
    'templates/box.html': '<div>B</div>',
    'templates/icon.html': '<i>I</i>',
    'templates/owner.md': '**Me**\n',
  }
  const { html, messages } = await renderOne('a.md', source, {}, templates)
  expect([html, messages]).toEqual([expected, []])
})

test.each([
  ['&show(a, b, c);', { value: 'a, b, c' }],
  ['&show(a, b, k=1, l=two words);', { value: 'a, b', k: '1', l: 'two words' }],
  ['&show(k="x, l=y) \\"z\\"", m=\'n\');', { k: 'x, l=y) "z"', m: 'n' }],
  ['&show(k="quoted, &page.title;", t=&page.title;);', { k: 'quoted, a', t: 'a' }],
  ['&show(k="&page.no(default="x, y=z");");', { k: 'x, y=z' }],
  ["&show(it's (nested) https://a.b/?c=d);", { value: "it's (nested) https://a.b/?c=d" }],
  ['&show("a=b",\n  k=);', { value: 'a=b', k: '' }],
  ['&show();', {}],
])('%s has the arguments %j', async (source, expected) => {
  const seen = []
  await renderOne('a.html', source, { entities: { show: ({ args }) => seen.push(args) } })
  expect(seen).toEqual([expected])
})

test('an entity function gets the page, the index, the data and the clock', async () => {
  const probe = ({ page, pages, site, now, read }) =>
    [page.title, page.url, page.source, page.data.k, pages.length, site.a, now.year, read('n.txt')].join()
  const source = '---\ntitle: T\nk: v\n---\n&probe;'
  expect(await html('d/a.html', source, { site: { a: 1 }, entities: { probe } }, { 'n.txt': 'N' })).toBe(
    'T,/d/a.html,site/d/a.html,v,1,1,1995,N',
  )
})

test('front matter wins over a computed value, except for url, and prints as typed', async () => {
  const source =
    '---\nurl: https://example.com/\nsource: S\nv: 1.10\nzip: 007\nl: [a, b]\no: { p: q }\n---\n&page.url; &page.source; &page.v; &page.zip; &page.l; &page.o.p;'
  expect(await html('a.html', source)).toBe('/a.html S 1.10 007 a, b q')
})

test('a missing value is empty, and an unknown name stays, each with a place and a suggestion', async () => {
  const { html, messages } = await renderOne(
    'a.html',
    '---\ncolour: red\n---\n[&page.color;]\n  &dtae.long; &page.constructor;',
  )
  expect(html).toBe('[]\n  &dtae.long; ')
  expect(messages).toMatchObject([
    { code: 'missing-value', file: 'site/a.html', line: 4, column: 2, fix: 'Did you mean &page.colour;?' },
    { code: 'unknown-entity', line: 5, column: 3, fix: 'Did you mean &date.long;?' },
    { code: 'missing-value' },
  ])
})

test('a bare key is taken for a slip', async () => {
  expect((await renderOne('a.html', '&title;')).messages).toMatchObject([
    { fix: 'Did you mean &page.title;?' },
  ])
})

test('a template in any format is an entity, and takes arguments', async () => {
  const templates = {
    'templates/blog/card.md': '## &args.name;',
    'templates/sign.txt': 'A & ü',
    'templates/logo.svg': '<?xml version="1.0"?><svg/>',
  }
  expect(
    await html('a.html', '<div>\n&blog.card(name="<b>");\n</div>\n&sign;\n&logo.svg;', {}, templates),
  ).toBe('<div>\n<h2 id="b">&lt;b&gt;</h2>\n\n</div>\n<p>A &amp; &uuml;</p>\n<svg/>')
})

test('a standard reference wins over a template, with one warning', async () => {
  const { html, messages } = await renderOne('a.html', '&top;&top;', {}, { 'templates/top.html': 'x' })
  expect(html).toBe('&top;&top;')
  expect(messages).toMatchObject([{ code: 'shadowed-entity', file: 'templates/top.html' }])
})

test('includes nest, and take an element, a section, a body or code', async () => {
  const files = {
    'parts/a.html': 'A&include(b.html);',
    'parts/b.html': 'B',
    'site/doc.html': '<html><head><title>D</title></head><body><div id=x><div>1</div>2</div>3</body></html>',
    'README.md': '# R\n\n## One\n\na\n\n### Sub\n\n## Two\n\nb',
    'site/x.js': 'a < b && &date;\n',
  }
  const source =
    '&include(../../parts/a.html);|&include(/doc.html#x);|&include(/doc.html);|&include(../x.js, as=code);|\n&include(../../README.md#one);'
  expect((await html('d/p.html', source, {}, files)).split('|')).toEqual([
    'AB',
    '<div id=x><div>1</div>2</div>',
    '<div id=x><div>1</div>2</div>3',
    '<pre><code class="language-js">a &lt; b &amp;&amp; &amp;date;\n</code></pre>',
    '\n<h2 id="one">One</h2>\n<p>a</p>\n<h3 id="sub">Sub</h3>\n',
  ])
})

test('a cycle is an error that prints the chain, and every error of a page is reported', async () => {
  const { messages, html } = await renderOne(
    'p.html',
    '&a; &include(no.md); &include(no.md, default=x);',
    {},
    { 'templates/a.html': '&b;', 'templates/b.html': '&a;' },
  )
  expect(html).toBeUndefined()
  expect(messages).toMatchObject([
    {
      code: 'include-cycle',
      message: expect.stringContaining(
        'site/p.html → templates/a.html → templates/b.html → templates/a.html',
      ),
    },
    { code: 'missing-file', column: 5 },
  ])
})

test('an included file’s footnotes stay apart from the page’s, and a section brings its own', async () => {
  const part = '## One\n\na[^1]\n\n## Two[^2]\n\nb\n\n[^1]: First\n[^2]: Second'
  const source = '&toc;\n\nOwn[^1] text\n\n&include(../part.md#two);\n\n[^1]: Mine'
  const { html, messages } = await renderOne(
    'a.md',
    source,
    { checkLinks: true },
    { 'part.md': part, 'templates/layout.html': '&page.summary;|&content;' },
  )
  const ids = html.match(/ id="[^"]*"/g)
  expect([messages, new Set(ids).size]).toEqual([[], ids.length])
  expect(html).toMatch(/^Own text\|.*">Two<\/a>.*value="2">\n<p>Second.*Mine/s)
  expect(html).not.toContain('First')
})

test('an include gives a document’s body, unless it opens the page', async () => {
  const files = { 'open.html': '<!doctype html><title>T</title><p>Hi' }
  expect(await html('a.html', '<div>&include(../open.html);</div>', {}, files)).toBe('<div><p>Hi</div>')
  expect(await html('a.html', '---\na: 1\n---\n&include(../open.html);!', {}, files)).toBe(
    `${files['open.html']}!`,
  )
})
