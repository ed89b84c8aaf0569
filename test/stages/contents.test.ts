import { expect, test } from 'vitest'
import { project, renderOne } from '../site.ts'

const linksOf = (html) =>
  /<nav class="toc".*<\/nav>/s
    .exec(html)[0]
    .replace(/<\/?(?:nav|li)[^>]*>|\n|<\/a>/g, '')
    .replace(/<a href="(.*?)">/g, ' $1=')

test('the contents list nests, gives ids, and never changes or repeats an author’s', async () => {
  const source =
    '<h1>Title</h1><H2>A</H2><h3>B &amp; <i>&date.year;</i></h3><h4>Deep</h4><h2 id=Own>C</h2><p id="a">'
  const { html } = await renderOne(
    'a.html',
    source,
    {},
    { 'templates/layout.html': '&toc;<h2>Menu</h2>&content;' },
  )
  expect(linksOf(html)).toBe('<ul> #a-1=A<ul> #b--1995=B &amp; 1995</ul> #Own=C</ul>')
  expect(html).toContain('<h2>Menu</h2><h1>Title</h1><H2 id="a-1">A</H2>')
})

test('depth is the deepest level, in Markdown and in text', async () => {
  const markdown = '## A\n\n### B\n\n#### C\n\nx[^1]\n\n[^1]: y'
  expect(linksOf((await renderOne('a.md', `&toc(depth=2);\n\n${markdown}`)).html)).toBe('<ul> #a=A</ul>')
  const { html } = await renderOne(
    'a.txt',
    '&toc(depth=4);\n\n&include(../part.md);',
    {},
    { 'part.md': markdown },
  )
  expect(linksOf(html)).toBe('<ul> #a=A<ul> #b=B<ul> #c=C</ul></ul></ul>')
})

test('code is coloured for light and dark, keeps its text, and an unknown language stays plain', async () => {
  const { html } = await renderOne('a.md', '```js,ignore\nlet a = "<&date;>"\n```\n\n```nope\nx\n```', {
    highlight: true,
  })
  expect(html).toMatch(
    /^<pre class="shiki[^>]*light-dark\(#[^>]*><code class="language-js,ignore"><span class="line"><span style="color:light-dark/,
  )
  expect(html.replace(/<[^>]*>/g, '')).toBe('let a = "&#x3C;&#x26;date;>"\n\nx\n\n')
  expect(html).toContain('<pre><code class="language-nope">x\n</code></pre>')
})

test('a theme can be named, and an unknown one is a config error', async () => {
  expect(
    (await renderOne('a.html', '<pre><code class="language-css">a{}</code></pre>', { highlight: 'nord' }))
      .html,
  ).toContain('class="shiki nord"')
  const site = project({
    'site/a.md': '',
    'htmledit.config.js': "export default { highlight: { light: 'github-ligth', dark: 'nord' } }",
  })
  expect(await site.run(['build'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Did you mean "github-light"?'),
  })
})
