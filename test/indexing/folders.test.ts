import { expect, test } from 'vitest'
import { buildSite, matter, said } from '../site.ts'

const bare = { 'templates/layout.html': '&content;' }
const byPath = ({ pages }, pick) => Object.fromEntries(pages.map((page) => [page.path, pick(page)]))
const urlsOf = (site) => byPath(site, ({ url }) => url)
const configWith = (...lines) => ({
  'htmledit.config.js': `export default {\n  defaults: {\n${lines.join(',\n')}\n  },\n}`,
})

test('later globs win, a page’s own keys win unless blank, and hooks see the result', async () => {
  const site = await buildSite(
    {
      'site/a.md': '',
      'site/blog/b.md': matter('Colour: green\ntags: []'),
      'site/blog/c.md': matter('colour: ""\ntags:'),
      'site/blog/index.md': '',
    },
    {
      defaults: {
        '**': { colour: 'red', Tags: ['x'] },
        'site/blog': { colour: 'blue' },
        '*/index.md': { tags: null },
      },
      modules: [{ name: 'add', version: '1.0.0', prepare: ({ data }) => void data.tags?.push('hook') }],
    },
  )
  expect(byPath(site, ({ data }) => data)).toEqual({
    'a.md': { colour: 'red', tags: ['x', 'hook'] },
    'blog/b.md': { Colour: 'green', tags: ['hook'] },
    'blog/c.md': { colour: 'blue', tags: ['x', 'hook'] },
    'blog/index.md': { colour: 'blue' },
  })
})

test('a default may be `draft`, `entities`, `title`, `date` or `each`', async () => {
  const site = await buildSite(
    {
      ...bare,
      'site/wip/no.md': '',
      'site/wip/yes.md': matter('draft: false'),
      'site/raw/a.html': '<h1>&date.year;</h1>',
      'site/1995-01-02-a.md': '',
      'site/size.md': '',
    },
    {
      site: { sizes: ['S'] },
      defaults: {
        '**': { title: 'Untitled', date: '1990-01-01' },
        wip: { draft: true },
        raw: { entities: false },
        'size.md': { each: 'site.sizes', permalink: '/:value/' },
      },
    },
  )
  expect(site.pages.map(({ url, title, data }) => `${url} ${title} ${data.date}`)).toEqual([
    '/1995-01-02-a.html Untitled 1995-01-02',
    '/raw/a.html &date.year; 1990-01-01',
    '/s/ Untitled 1990-01-01',
    '/wip/yes.html Untitled 1990-01-01',
  ])
})

test('generated pages and the 404 page do not take a default permalink', async () => {
  const site = await buildSite(
    {
      'templates/tag.html': '&pages;',
      'site/404.md': '',
      'site/index.md': matter('permalink: /\npaginate: { size: 1 }', '&pages;'),
      'site/1995-01-02-a.md': matter('tags: x'),
      'site/1995-02-02-b.md': '',
    },
    { defaults: { '**': { permalink: '/:year/:month/:slug/' } } },
  )
  expect([Object.values(urlsOf(site)), site.messages]).toEqual([
    ['/1995/01/a/', '/1995/02/b/', '/404.html', '/', '/page/2/', '/tags/x/'],
    [],
  ])
})

test.each([
  ["'**': { listed: 'maybe' }", 'note ignored-value htmledit.config.js:4', 'true or false'],
  ["'**': { layout: 'psot' }", 'warning missing-template htmledit.config.js:4', 'psot'],
  ["'**': { permalink: '../x' }", 'error bad-path htmledit.config.js:4', 'root'],
  ["'**': { permalink: () => '/' }", 'error bad-config htmledit.config.js:4', 'prepare'],
  ["'blgo': { a: 1 }", 'note ignored-value htmledit.config.js:4', 'matches no page'],
  ["'!blog/a.md': { a: 1 }", 'note ignored-value htmledit.config.js:4', 'null'],
  ["'**/a.md': { permalink: '/:year/' }", 'error bad-path site/blog/a.md', 'htmledit.config.js:4'],
])('a fault in %s points to the config', async (line, told, words) => {
  const site = await buildSite({
    ...configWith("'blog/**': { listed: true, layout: 'layout' }", line),
    'site/blog/a.md': '',
    'site/blog/b.md': '',
  })
  expect(said(site)).toEqual([told])
  expect(`${site.messages[0].message} ${site.messages[0].fix}`).toContain(words)
})

test('a token names a key in any spelling, and a hyphen after one stays', async () => {
  const keys = 'First name: Zoë B\nGröße: XL\nKind: Hat\ndate: 1995-03-01'
  const site = await buildSite({
    'site/a.md': matter(`${keys}\npermalink: /:year-:month/:first-name-x/:größe/:kind-s/`),
  })
  expect(site.files()).toEqual(['1995-03/zoë-b-x/xl/hat-s/index.html'])
})

test.each(['file', 'pretty'])('under `bundles`, post/post.md is its folder’s index: %s', async (urls) => {
  const files = {
    ...bare,
    'site/index.html': '<a href="blog/post/"></a><a href="blog/post/post.md"></a><a href="blog/moved/"></a>',
    'site/blog/post/post.md': '![](a.png)',
    'site/blog/post/a.png': '',
    'site/blog/moved/moved.md': matter('permalink: /x/:folder/:slug/:path/'),
    'site/blog/wip/wip.md': matter('draft: true'),
    'site/blog/wip/notes.md': 'Private',
    'site/blog/wip/b.png': '',
  }
  const site = await buildSite(files, { urls, bundles: true })
  const moved = 'x/blog/moved/blog/moved/'
  expect(site.files()).toEqual([
    'blog/post/a.png',
    'blog/post/index.html',
    'index.html',
    `${moved}index.html`,
  ])
  expect(site.read('index.html').match(/(?<=href=")[^"]*/g)).toEqual(['blog/post/', 'blog/post/', moved])
  expect(site.read('blog/post/index.html')).toContain('src="a.png"')
})

test('a bundle beside a real index is a clash, and without `bundles` is a page of its own', async () => {
  const files = { 'site/a/a.md': '', 'site/a/index.md': '' }
  expect((await buildSite(files, { bundles: true })).codes).toEqual(['output-clash'])
  expect((await buildSite(files)).files()).toEqual(['a/a.html', 'a/index.html'])
})
