import rehypeAutolinkHeadings from 'rehype-autolink-headings'
import rehypeExternalLinks from 'rehype-external-links'
import remarkDirective from 'remark-directive'
import remarkGfm from 'remark-gfm'
import remarkSmartypants from 'remark-smartypants'
import { expect, test } from 'vitest'
import { project, renderOne } from '../site.ts'

test('remark-math with rehype-katex, from a config file, also in an include', async () => {
  const site = project({
    'htmledit.config.ts':
      "import math from 'remark-math'\nimport katex from 'rehype-katex'\nexport default { remark: [math], rehype: [katex] }",
    'site/a.md': '$a_1 * b_1$ in &date.year;\n\n&include(../part.md);',
    'part.md': '$$\n\\begin{matrix}a&b;\\end{matrix}\n$$',
  }).withPackages()
  expect((await site.run(['build', '--strict'])).status).toBe(0)
  expect(site.read('a.html')).toMatch(
    /^<!doctype html>.*class="katex".*a_1 \* b_1.* in 1995.*katex-display.*a&amp;b;/s,
  )
})

test('remark-directive', async () => {
  const asAside = () => (tree) => {
    tree.children[0].data = { hName: 'aside', hProperties: { className: [tree.children[0].name] } }
  }
  const { html } = await renderOne('a.md', ':::note\nIn &date.year;\n:::', {
    remark: [remarkDirective, asAside],
  })
  expect(html).toBe('<aside class="note"><p>In 1995</p></aside>\n')
})

test('remark-smartypants, which sees an entity’s text, and never its arguments', async () => {
  const { html } = await renderOne('a.md', '"Hi" -- &page.no(default="a--b");', {
    remark: [remarkSmartypants],
  })
  expect(html).toBe('<p>“Hi” — a—b</p>\n')
})

test('rehype-autolink-headings', async () => {
  const { html } = await renderOne('a.md', '## A b', {
    rehype: [[rehypeAutolinkHeadings, { behavior: 'wrap' }]],
  })
  expect(html).toBe('<h2 id="a-b"><a href="#a-b">A b</a></h2>\n')
})

test('rehype-external-links, after which a template’s URLs still mean what they meant', async () => {
  const layout = '<nav><a href="d/a.md">.</a></nav><img src=logo.png>&content;'
  const { html } = await renderOne(
    'd/a.md',
    '[x](https://example.com) ![](own.png)',
    { rehype: [rehypeExternalLinks] },
    { 'templates/layout.html': layout },
  )
  expect(html).toBe(
    '<nav><a href="a.html" aria-current="page">.</a></nav><img src=../logo.png><p><a href="https://example.com" rel="nofollow">x</a> <img src="own.png" alt=""></p>\n',
  )
})

test.each([
  '<p><?php if ($a->b) echo "<i>"; ?></p><a href="<?= $u["x"] ?>"></a>',
  '<table><tbody><?php rows() ?></tbody></table>',
  '<pre>\n\nx</pre><textarea>\n\ny</textarea>',
])('a rehype plugin does no harm to %j', async (source) => {
  expect((await renderOne('a.html', source, { rehype: [() => () => {}] })).html).toBe(source)
})

test('a rehype plugin passes over XML, and leaves an entity in its table', async () => {
  const xml = '<?xml version="1.0"?><rss><link>x</link><pubDate/></rss>'
  const modules = [{ name: 'm', version: '1.0.0', before: ['htmledit:entities'], rehype: [() => () => {}] }]
  const files = {
    'site/x.html': `---\npermalink: x.xml\n---\n${xml}`,
    'templates/row.html': '<tr><td>1</td></tr>',
  }
  const site = await renderOne('a.html', '<table>&row;</table>', { modules }, files)
  expect([site.html, site.read('x.xml')]).toEqual(['<table><tr><td>1</td></tr></table>', xml])
})

test('a rehype plugin gets a fence’s meta, and remark-gfm its options', async () => {
  const titled = () => (tree) => {
    for (const pre of tree.children.filter(({ tagName }) => tagName === 'pre'))
      pre.properties.title = pre.children[0].data?.meta
  }
  const { html } = await renderOne('a.md', '~a~\n\n```js\nx\n```\n\n```js one {1}\nx\n```', {
    rehype: [titled],
    remark: [[remarkGfm, { singleTilde: false }]],
  })
  expect(html).toMatch(/^<p>~a~<\/p>\n<pre><code.*<pre title="one \{1\}">/s)
})
