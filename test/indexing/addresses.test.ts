import fs from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'
import { expect, onTestFinished, test, vi } from 'vitest'
import { buildSite, matter, renderOne, said } from '../site.ts'

const bare = { 'templates/layout.html': '&content;' }

test.each([
  ['permalink: /:year/:month/:day/:title/', '1990/02/03/hello/index.html'],
  ['permalink: /:folder/:slug.html\nslug: Good day', 'blog/good-day.html'],
  ['permalink: /:categories/:year:month/:title:output_ext\ncategories: a b', 'a/b/199002/hello.html'],
  ['permalink: /:lang/:kind/:path\nkind: Big News', 'en-US/big-news/blog/1990-02-03-hello/index.html'],
  ['permalink: /wiki/Help:Contents/', 'wiki/Help:Contents/index.html'],
  ['permalink: " "', 'blog/1990-02-03-hello.html'],
])('%j gives %s', async (keys, output) => {
  const site = await buildSite({ 'site/blog/1990-02-03-hello.md': matter(keys) })
  expect([site.files(), said(site)]).toEqual([[output], []])
})

test.each(['/:year/', '/:nope/', '"/{{ page.slug }}/"'])(
  'the permalink %s makes no folder',
  async (permalink) => {
    const site = await buildSite({ 'site/a.md': matter(`permalink: ${permalink}`) })
    expect([site.files(), said(site)]).toEqual([[], ['error bad-path site/a.md:2']])
  },
)

test('url, _index and redirect_from mean what they do elsewhere, and former addresses redirect', async () => {
  const site = await buildSite({
    ...bare,
    'site/d/_index.md': 'D',
    'site/h.md': matter('url: /custom/\nredirect_from: [/x, /y/]', 'H'),
    'site/link.md': matter('url: https://example.org/', 'L'),
    'site/twin.md': matter('url: /d/', 'T'),
  })
  const targetOf = (name) => /url=(.*?)"/.exec(site.read(name))?.[1] ?? site.read(name).slice(3, 4)
  expect(Object.fromEntries(site.files().map((name) => [name, targetOf(name)]))).toEqual({
    'custom/index.html': 'H',
    'd/_index.html': '/d/',
    'd/index.html': 'D',
    'h.html': '/custom/',
    'link.html': 'L',
    'twin.html': 'T',
    'x.html': '/custom/',
    'x/index.html': '/custom/',
    'y/index.html': '/custom/',
  })
  expect(said(site)).toEqual(['note ignored-value site/link.md:2', 'note output-clash site/twin.md'])
  expect(site.read('h.html')).toContain('location.search + location.hash')
})

const tagged = { ...bare, 'templates/tag.html': '&page.tag;' }

test('spaced tags are several, unless the site shows that it means one', async () => {
  const site = await buildSite({ ...tagged, 'site/a.md': matter('tags: ruby jekyll') })
  expect(['ruby', 'jekyll', 'ruby-jekyll'].map((name) => site.read(`tags/${name}/index.html`))).toEqual([
    'ruby',
    'jekyll',
    expect.stringContaining('url=/tags/ruby/'),
  ])
  await site.write({ 'site/b.md': matter('tags: [Ruby Jekyll]') }).build()
  expect(site.files()).toEqual(['a.html', 'b.html', 'tags/ruby-jekyll/index.html'])
})

test('two different tags never share a page', async () => {
  const long = 'x'.repeat(60)
  const tags = ['1.10', '11.0', '110', '.NET', 'net', '🎉 party', '🐍 party', `${long}a`, `${long}b`]
  const site = await buildSite({
    ...tagged,
    'site/a.html': matter(`tags: ${JSON.stringify(tags)}`, '&tags;'),
  })
  const urls = site.read('a.html').match(/(?<=href="\/)[^"]+/g)
  expect(urls.map((url) => site.read(`${url}index.html`))).toEqual(tags)
  expect(urls).toEqual(expect.arrayContaining(['tags/110/', 'tags/net/']))
})

test('names that differ only in case are noted here, and refused on a disk that ignores case', async () => {
  const files = {
    ...bare,
    'site/a/index.md': matter('aliases: /A/', 'real'),
    'site/b.md': '',
    'site/B.md': '',
  }
  const { lstatSync } = fs
  const here = await buildSite(files)
  // On a disk that ignores case, the two sources are one file.
  if (fs.readdirSync(here.path('site')).length < 3) return
  expect(said(here)).toEqual(['note output-clash site/b.md', 'note alias-clash site/a/index.md:2'])
  const spy = vi
    .spyOn(fs, 'lstatSync')
    .mockImplementation((path, options) => lstatSync(path.replace('.HTMLEDIT-TMP', '.htmledit-tmp'), options))
  syncBuiltinESMExports()
  onTestFinished(() => {
    spy.mockRestore()
    syncBuiltinESMExports()
  })
  const there = await buildSite(files)
  expect([said(there), there.files()]).toEqual([
    ['error output-clash site/b.md', 'warning alias-clash site/a/index.md:2'],
    ['a/index.html'],
  ])
})

const translated = {
  ...bare,
  'site/milk.md': '',
  'site/tea.md': '[](../milk/)',
  'site/fr/milk.md': '',
  'site/fr/cup.png': '',
  'site/fr/tea.md': '[](../milk/) [](milk.md) ![](cup.png)',
}

test("links: 'published' counts from the URL, but for a link to a source file", async () => {
  const site = await buildSite(translated, { urls: 'pretty', links: 'published' })
  expect([site.read('fr/tea/index.html').match(/(?<=(?:href|src)=")[^"]+/g), said(site)]).toEqual([
    ['../milk/', '../milk/', '../cup.png'],
    [],
  ])
  await site
    .write({ 'site/milk': 'now a file', 'site/milk.md': null, 'site/fr/tea.md': '[](../milk)' })
    .build({ urls: 'pretty', links: 'published' })
  expect(site.read('fr/tea/index.html')).toContain('"../../milk"')
})

test('without it, two readings are noted, and a link that climbs out is a warning', async () => {
  expect(said(await buildSite(translated, { urls: 'pretty' }))).toEqual([
    'note ambiguous-link site/fr/tea.md:1',
    'warning broken-link site/tea.md:1',
  ])
})

test.each([
  '<img data-src="@" data-srcset="@ 2x"><div data-bg="@" data-src="video-id" data-other="x.png">',
  '<meta http-equiv="refresh" content="5 url=@"><meta http-equiv=refresh content="1;URL=&quot;@&quot;">',
  '<meta property="og:image" content="@"><meta name="description" content="x.png"><a ping="@ @">',
  `<style>@import"@";a{b:image-set("@" 1x,url( '@' ) 2x);content:"url(x.png)";/* url(x.png) */c:URL(@)}</style>`,
  '<p style="a:url(&quot;@&quot;);content:&quot;x.png&quot;"><path fill="url(@#a)"><param name=movie value="@">',
  `<iframe srcdoc='&lt;img src="@"&gt;'></iframe>`,
])('every URL is rebased, and nothing else: %s', async (markup) => {
  const spelled = (url) => markup.replace(/@(?!import)/g, url)
  const { html } = await renderOne('d/a.html', '', {}, { 'templates/layout.html': spelled('x.png') })
  expect(html).toBe(spelled('../x.png'))
})

test('a sharing card gets full addresses, which are checked', async () => {
  const { html, codes } = await renderOne(
    'd/a.html',
    '<meta property="og:image" content="no.png"><meta property="og:url" content="&page.url;">',
    {
      url: 'https://example.com/s/',
      checkLinks: true,
    },
  )
  expect([html.match(/https[^"]+/g), codes]).toEqual([
    ['https://example.com/s/d/no.png', 'https://example.com/s/d/a.html'],
    ['broken-link'],
  ])
})

test('a link to a folder follows its index, and a text page keeps its source for a script or a download', async () => {
  const site = await buildSite({
    ...bare,
    'site/n/index.md': matter('permalink: /journal/'),
    'site/n/a.html':
      '<a href="./"></a><a href="b.txt" download></a><a href="d.txt"></a><script>fetch("c.txt")</script>',
    ...Object.fromEntries(['b', 'c', 'd'].map((name) => [`site/n/${name}.txt`, name])),
  })
  expect([site.read('n/a.html').match(/(?<=href=")[^"]+/g), said(site)]).toEqual([
    ['../journal/', 'b.txt', 'd.html'],
    [],
  ])
  expect(site.files().filter((name) => name.endsWith('.txt'))).toEqual(['n/b.txt', 'n/c.txt'])
})
