import remarkDirective from 'remark-directive'
import remarkMath from 'remark-math'
import { expect, test } from 'vitest'
import { buildSite, matter, project, renderOne, said } from '../site.ts'

const layout = { 'templates/layout.html': '&content;' }
const urlsIn = (html) => Array.from(html.matchAll(/(?:href|src)="([^"]*)"/g), ([, url]) => url)
const diagram = '```mermaid\ngraph TD; A-->B\n```'
const mermaid = {
  'node_modules/mermaid/package.json': '{}',
  'node_modules/mermaid/dist/mermaid.min.js': 'draw',
}

test('a wikilink finds a file by its name, its path or an alias', async () => {
  const site = await buildSite(
    {
      ...layout,
      'site/food/Rye Bread.md': matter('aliases: [Loaf, /old/]', '## The Crust'),
      'site/pictures/loaf.png': '',
      'site/a/Same.md': '',
      'site/b/Same.md': '',
      'site/b/index.md':
        '[[rye bread#The Crust|text]] [[Loaf]] ![[loaf.png|A loaf|30]] [[a/Same]] [[../a/Same.md]] [[b]]\n[[Same]]',
    },
    { markdown: { wikilinks: true } },
  )
  const bread = '../food/Rye%20Bread.html'
  expect(urlsIn(site.read('b/index.html'))).toEqual([
    `${bread}#the-crust`,
    bread,
    '../pictures/loaf.png',
    '../a/Same.html',
    '../a/Same.html',
    './',
    'Same.html',
  ])
  expect(site.read('b/index.html')).toContain('alt="A loaf" width="30">')
  expect(said(site)).toEqual(['note ambiguous-link site/b/index.md:2'])
  expect(site.files().filter((name) => /^(?:Loaf|old)/.test(name))).toEqual(['old/index.html'])
})

test('a wikilink stays in its language, and follows a file that comes later', async () => {
  const options = { markdown: { wikilinks: true }, languages: { en: {}, fr: {} } }
  const site = project({ ...layout, 'site/a.md': '', 'site/fr/x.md': '[[a]]' })
  expect(urlsIn((await site.build(options)).read('fr/x.html'))).toEqual(['../a.html'])
  const again = await site.write({ 'site/fr/deep/a.md': '' }).build(options)
  expect(urlsIn(again.read('fr/x.html'))).toEqual(['deep/a.html'])
  expect(said(again)).toEqual([])
})

test('only pages with a diagram or a formula load their files, once the package is there', async () => {
  const site = project({ 'site/a/b.md': diagram, 'site/404.md': '$x$', 'site/c.md': 'Plain' })
  const options = (diagrams) => ({ markdown: { diagrams, math: true }, base: '/docs/' })
  expect(said(await site.build(options(true)))).toEqual(['warning missing-package site/a/b.md:1'])
  expect(said(await site.build(options('auto')))).toEqual([])
  expect(site.read('a/b.html')).toContain('<code class="language-mermaid">')
  expect(said(await site.write(mermaid).build(options('auto')))).toEqual([])
  expect(site.read('a/b.html')).toContain('<pre class="mermaid" tabindex="0">graph TD; A--&gt;B')
  expect(['a/b.html', '404.html', 'c.html'].map((name) => urlsIn(site.read(name)))).toEqual([
    ['../htmledit/diagrams.js'],
    ['/docs/htmledit/math.css'],
    [],
  ])
  expect(site.read('htmledit/mermaid.min.js')).toBe('draw')
  await site.write({ 'site/a/b.md': 'None', 'site/404.md': null }).build(options('auto'))
  expect(site.files()).toEqual(['a/b.html', 'c.html'])
})

test('one note names each key that is off, unless it is refused or a plugin has the syntax', async () => {
  const page = `$a^2$\n\n[[Page]]\n\n:::tip\nA\n:::\n\nTerm\n: B\n\n${diagram}`
  const files = {
    'site/a.md': page,
    'site/b.md': page,
    'site/c.md': `$5 and $10 \`[[a]]\`\n\n~~~\n${page}\n~~~`,
  }
  const keysOf = async (options) =>
    (await buildSite(files, options)).messages.map(
      ({ message, file, line }) => `${/markdown\.(\w+)/.exec(message)[1]} ${file}:${line}`,
    )
  expect(await keysOf({})).toEqual([
    'math site/a.md:1',
    'wikilinks site/a.md:3',
    'containers site/a.md:5',
    'definitions site/a.md:10',
    'diagrams site/a.md:12',
  ])
  const markdown = { wikilinks: false, definitions: false, diagrams: false }
  expect(await keysOf({ markdown, remark: [remarkMath, remarkDirective] })).toEqual([])
})

test('a plugin for the same syntax keeps its result', async () => {
  const page = '$x$\n\n:::tip\nA\n:::'
  const remark = [remarkMath, remarkDirective]
  const { html } = await renderOne('a.md', page, { remark, markdown: { math: true, containers: true } })
  expect(html).toBe((await renderOne('a.md', page, { remark })).html)
})

test('highlighted code has its title and marked lines', async () => {
  const { html } = await renderOne('a.md', '```js title="a.js" {2}\nlet a\nlet b\n```', { highlight: true })
  expect(html).toMatch(/^<figure class="code"><figcaption>a.js<\/figcaption><pre class="shiki/)
  expect(html.match(/class="line[^"]*"/g)).toEqual(['class="line"', 'class="line marked"'])
})

test('the default layout styles only what a page has', async () => {
  const site = await buildSite({ 'site/a.md': '> [!NOTE]\n> A', 'site/b.md': '> B' })
  expect(site.read('a.html')).toContain('.markdown-alert{')
  expect(site.read('a.html') + site.read('b.html')).not.toContain('figure.code')
  expect(site.read('b.html')).not.toContain('markdown-alert')
})

test('a link whose definition is in an included file is told', async () => {
  const site = await buildSite({
    'links.md': 'Links\n\n[s]: https://example.com/',
    'site/a.md': 'See [the shop][s].\n\n&include(../links.md);',
  })
  expect(said(site)).toEqual(['warning left-out site/a.md:1'])
})

test("MkDocs' tabs and other generators' fences are read, and what is not read is told of", async () => {
  const site = await buildSite(
    {
      ...layout,
      'site/tabs.md':
        '=== "pip"\n\n    ```sh\n    pip\n    ```\n\n===+ "*B*"\n    !!! tip\n        b\n\n=== "no body"\n\nTitle\n===',
      'site/code.md':
        '``` { .yaml .no-copy }\na\n```\n\n```ts:line-numbers\nb\n```\n\n`[a](b){ .c }`\n\n```\n[TOC]\n```',
      'site/told.md': '[[toc]]\n\n[a](code.md){ width="40" }',
    },
    { markdown: { containers: true } },
  )
  expect(site.read('tabs.html').replaceAll('\n', '')).toMatch(
    /^<div class="tab"><p>pip<\/p><pre.*"language-sh">pip<.*<div class="tab"><p><em>B<\/em><\/p><div class="markdown-alert.*<\/div><\/div><p>=== "no body"<\/p><h1/,
  )
  expect(site.read('code.html').match(/language-[^"]*/g)).toEqual(['language-yaml', 'language-ts'])
  expect(said(site)).toEqual(['note foreign-syntax site/told.md:1', 'note foreign-syntax site/told.md:3'])
})

test('under the built-in layout, task boxes have names with no key set', async () => {
  const site = await buildSite({ 'site/a.md': '- [x] Knead *well*\n  - Below\n- [ ] Rest\n\nAfter' })
  expect(site.read('a.html').match(/(?<=aria-label=")[^"]*/g)).toEqual(['Knead well', 'Rest'])
})
