import { symlinkSync } from 'node:fs'
import { expect, test } from 'vitest'
import { buildSite, matter, project, said } from '../site.ts'

const draft = matter('draft: true', '&include(part.md);')

test('pages with no front matter wait with a draft index, unless something published links to them', async () => {
  const site = project({
    'templates/layout.html': '<a href="post/menu.md"></a>&content;',
    'site/index.md': '&pages(post); [a](/post/linked/)',
    'site/post/index.md': draft,
    'site/post/a.png': '',
    'site/post/notes.txt': 'SECRET',
    'site/post/part.md': 'SECRET [a](raw/more.md)',
    'site/post/raw/more.md': 'SECRET',
    'site/post/menu.md': '',
    'site/post/linked.md': '[a](onward.md)',
    'site/post/onward.md': '',
    'site/post/own.md': matter('title: Own'),
    'site/post/sub/index.md': matter('title: Sub'),
    'site/post/sub/bare.md': '',
  })
  const options = { urls: 'pretty', url: 'https://example.com' }
  const held = await site.build(options)
  expect(held.pages.map(({ path }) => path.replace('post/', '')).join(' ')).toBe(
    'index.md linked.md menu.md onward.md own.md sub/bare.md sub/index.md',
  )
  expect(held.read('index.html') + held.read('sitemap.xml')).not.toMatch(/notes|part|more/)
  expect(said(held)).toEqual(['note held-back site/post/index.md'])
  expect(held.messages[0].message).toMatch(/notes\.txt, post\/part\.md, post\/raw\/more\.md/)
  expect((await site.build({ ...options, drafts: true })).files()).toContain('post/notes/index.html')
})

test('a link that only rendering finds is told why its page is held back', async () => {
  const site = await buildSite(
    { 'site/index.html': '<a href="&site.to;">', 'site/post/index.md': draft, 'site/post/part.md': '' },
    { site: { to: '/post/part.html' } },
  )
  expect(site.messages.at(-1).message).toMatch(/no front matter and its folder's index is a draft/)
})

test('a file that is named like a backup is published while a page links to it', async () => {
  const site = project({
    'site/index.md': '[a](data.bak) [b](v1.bak/a.png) [c](link.bak) [d](private.bak)',
    'site/data.bak': 'data',
    'site/other.bak': '',
    'site/private.bak': '',
    'site/v1.bak/a.png': '',
    '.env': 'SECRET',
  })
  symlinkSync(site.path('.env'), site.path('site/link.bak'))
  const built = await site.build({ ignore: 'private.bak' })
  expect([built.files(), built.read('data.bak')]).toEqual([['data.bak', 'index.html'], 'data'])
  expect(built.messages.map(({ message, fix }) => /taken for a backup.*`copy`/.test(message + fix))).toEqual([
    true,
    true,
    false,
  ])
  expect((await site.write({ 'site/index.md': '' }).build()).files()).toEqual(['index.html'])
})

test('a cascade makes drafts of the pages below, as long as it is there', async () => {
  const site = project({
    'site/a/index.md': matter('cascade: { draft: true }'),
    'site/a/kid.md': matter('title: Kid'),
    'site/a/own.md': matter('draft: false'),
    'site/a/b/index.md': matter('cascade: [{ draft: false }]'),
  })
  const held = await site.build()
  expect([held.files(), said(held)]).toEqual([['a/b/index.html', 'a/own.html'], []])
  expect((await site.write({ 'site/a/index.md': '' }).build()).files()).toContain('a/kid.html')
})

test('other generators’ keys are honoured, or noted', async () => {
  const honoured = {
    expired: 'unpublishdate: 1990-01-01',
    early: 'pubdate: 2000-01-01',
    soon: 'published: 2000-01-01',
    upper: 'Draft: true',
    unlisted: 'build: { list: never }',
    excluded: 'eleventyExcludeFromCollections: true',
    dated: 'pubDate: Jul 08 1992',
    own: 'published: Nature 1990\ndrafts: 3\ncraft: true\nstatus: done\npublish_date: soon\nbuild: 7',
  }
  const noted = ['drafts: true', 'darft: yes', 'publish: false', 'status: draft', 'redirect_to: /x/']
  noted.push('cascade: { layout: post }', 'expiry_date: 1990-01-01', 'hidden: true', 'build: { list: local }')
  const site = await buildSite(
    {
      'templates/layout.html': '&content;',
      'templates/t.html': '&item.title;&item.date.year(default="");',
      'site/index.html': '&pages(h, template=t, separator=" ");',
      ...Object.fromEntries(
        Object.entries(honoured).map(([name, keys]) => [`site/h/${name}.md`, matter(keys)]),
      ),
      ...Object.fromEntries(noted.map((keys, index) => [`site/n/${index}.md`, matter(keys)])),
    },
    { future: false },
  )
  expect(site.read('index.html')).toBe('dated1992 own')
  expect(site.files()).toContain('h/unlisted.html')
  expect(said(site)).toEqual([
    'note future-date site/h/early.md:2',
    'note held-back site/h/expired.md:2',
    'note future-date site/h/soon.md:2',
    ...noted.map((_, index) => `note ignored-value site/n/${index}.md:2`),
  ])
})

test('a page that is shown as a draft is not said to be held back', async () => {
  const site = await buildSite({ 'site/a.md': matter('date: 2000-01-01') }, { future: false, drafts: true })
  expect([site.files(), site.codes]).toEqual([['a.html'], ['future-date']])
  expect(site.messages[0].message).toMatch(/^This page is taken for a draft/)
})
