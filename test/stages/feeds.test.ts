import { parseFeed } from 'feedsmith'
import { expect, test } from 'vitest'
import { buildSite, matter, project, snapshot } from '../site.ts'
import { patiently, serve, viteBuild, viteDev, vites } from '../vite/servers.ts'
import { parseXml } from '../xml.ts'

const url = 'https://example.com/sub/'
const formats = [{}, { format: 'rss' }, { format: 'json' }]
const title = 'A & <b> "c" ]]>'
const posts = {
  'site/index.md': '# Home',
  'site/blog/a.md': matter(
    `title: '${title}'\ndate: 1990-01-02 10:00 +02:00\nmodified: 1992-01-01\nauthors: [Ann, { name: Bo }]\ntags: [x, y]\ndescription: 1 < 2`,
    '[b](b.md)',
  ),
  'site/blog/b.md': matter('title: B\ndate: 1991-01-01\nfeatured: true', 'First *words* & so.\n\nMore.'),
}
const configOf = (config) => ({ 'htmledit.config.mjs': `export default ${JSON.stringify(config)}` })
const linksOf = (html) =>
  Array.from(
    html.matchAll(/<link rel="alternate" type="application\/(\w+)[^"]*" href="([^"]*)"/g),
    ([, type, href]) => `${type} ${href}`,
  )
const titlesOf = (json) => JSON.parse(json).items.map((item) => item.title)

test('an independent parser reads the same entries from all three formats', async () => {
  const site = await buildSite(posts, {
    url,
    feed: formats,
    site: { title: 'T & U', author: { name: 'Cy' } },
  })
  expect(site.messages).toEqual([])
  expect(linksOf(site.read('index.html'))).toEqual([
    'atom /sub/feed.xml',
    'rss /sub/rss.xml',
    'feed /sub/feed.json',
  ])
  const [a, b] = ['a', 'b'].map((name) => `${url}blog/${name}.html`)
  const html = `<p><a href="${b}">b</a></p>`
  expect(parseFeed(site.read('feed.xml'))).toMatchObject({
    format: 'atom',
    feed: {
      id: `${url}feed.xml`,
      updated: '1992-01-01T00:00:00Z',
      authors: [{ name: 'Cy' }],
      entries: [
        { id: b },
        {
          id: a,
          title: { value: title },
          content: { value: html },
          authors: [{ name: 'Ann' }, { name: 'Bo' }],
        },
      ],
    },
  })
  expect(parseFeed(site.read('rss.xml'))).toMatchObject({
    format: 'rss',
    feed: {
      title: 'T & U',
      description: 'T & U',
      link: url,
      language: 'en-US',
      lastBuildDate: 'Wed, 01 Jan 1992 00:00:00 GMT',
      atom: { links: [{ rel: 'self', href: `${url}rss.xml`, type: 'application/rss+xml' }] },
      items: [
        { link: b, dc: { creators: ['Cy'] }, description: expect.stringContaining('<p>More.</p>') },
        {
          title,
          guid: { value: a, isPermaLink: true },
          pubDate: 'Tue, 02 Jan 1990 08:00:00 GMT',
          dc: { creators: ['Ann', 'Bo'] },
          categories: [{ name: 'x' }, { name: 'y' }],
          content: { encoded: html },
        },
      ],
    },
  })
  expect(parseXml(site.read('rss.xml'))('rss/channel/item/description')[1]).toBe('1 &lt; 2')
  expect(JSON.parse(site.read('feed.json')).version).toBe('https://jsonfeed.org/version/1.1')
  expect(parseFeed(site.read('feed.json'))).toMatchObject({
    format: 'json',
    feed: {
      feed_url: `${url}feed.json`,
      home_page_url: url,
      authors: [{ name: 'Cy' }],
      items: [
        { id: b },
        { id: a, title, summary: '1 < 2', date_published: '1990-01-02T10:00:00+02:00', tags: ['x', 'y'] },
      ],
    },
  })
})

test('a path names its format, and tag, where and content choose what is in a feed', async () => {
  const paths = {
    'a.rss': 'rss',
    'rss/index.xml': 'rss',
    'rss/atom.xml': 'atom',
    'crossword.xml': 'atom',
    'é b.json': 'json',
  }
  const feed = [
    ...Object.keys(paths).map((path) => ({ path })),
    { path: '/tag.json', tag: 'X' },
    { path: 'where.json', where: 'item.featured and item.date below &date;', limit: 1 },
    { path: 'late.json', where: 'item.date.year is &site.year; or item.summary has nothing', limit: 1 },
    ...formats.map((each) => ({ ...each, content: 'summary' })),
  ]
  const site = await buildSite(posts, { url, feed, site: { year: 1990 } })
  expect(site.messages).toEqual([])
  expect(Object.keys(paths).map((path) => parseFeed(site.read(path)).format)).toEqual(Object.values(paths))
  expect(linksOf(site.read('index.html'))).toContain('feed /sub/%C3%A9%20b.json')
  expect(['tag', 'where', 'late'].map((name) => titlesOf(site.read(`${name}.json`)))).toEqual([
    [title],
    ['B'],
    [title],
  ])
  const summaries = ['First words & so.', '1 < 2']
  expect(parseXml(site.read('feed.xml'))('feed/entry/summary')).toEqual(summaries)
  expect(parseXml(site.read('rss.xml'))('rss/channel/item/description')).toEqual([
    'First words &amp; so.',
    '1 &lt; 2',
  ])
  expect(JSON.parse(site.read('feed.json')).items.map((item) => item.content_text)).toEqual(summaries)
  expect(['feed.xml', 'rss.xml', 'feed.json'].map(site.read).join()).not.toContain('More.')
})

test('an empty feed says why', async () => {
  const feed = [
    { from: 'blgo' },
    { format: 'rss', tag: 'nothing' },
    { format: 'json', where: 'item.descripton' },
  ]
  const { messages } = await buildSite(posts, { url, feed })
  expect(
    messages.filter(({ code }) => code === 'left-out').map(({ message, fix }) => `${message} ${fix}`),
  ).toEqual(
    expect.arrayContaining([
      expect.stringMatching(/feed\.xml is empty.*"blgo".*blog/),
      expect.stringMatching(/rss\.xml is empty.*"nothing".*feed\.tag/),
      expect.stringMatching(/feed\.json is empty.*item\.descripton.*feed\.where/),
    ]),
  )
})

test.each([
  ["{ path: './A.xml' }", /Two feeds would be written to A\.xml/],
  ["{ path: 'fr/a.xml' }", /Two feeds would be written to fr\/a\.xml/],
  ["{ title: 'Again' }", /Two feeds would be written to feed\.xml/],
  ["{ path: '../a.xml' }", /not a file inside the output folder/],
  ["{ path: 'feeds/' }", /not a file inside the output folder/],
  ["{ path: 'b.xml', where: 'item.a > 3' }", /cannot be read/],
  ["{ path: 'b.xml', where: 'page.featured' }", /Write item\.featured/],
  ["{ path: 'b.xml', format: 'rs' }", /feed\.2\.format/],
])('%s is refused at its line', async (feed, message) => {
  const site = project({
    ...posts,
    'htmledit.config.mjs': `export default { url: '${url}', languages: { en: {}, fr: {} }, feed: [
      { path: 'a.xml', title: 'One, [two', where: 'item.a', format: 'atom' }, // it's first, so
      {},
      ${feed},
    ] }`,
  })
  const { status, stderr } = await site.run(['build'])
  expect([status, site.files()]).toEqual([2, []])
  expect(stderr).toMatch(message)
  expect(stderr).toContain('htmledit.config.mjs:4')
})

test('a page keeps its own link to a feed, and gets those that it lacks', async () => {
  const link = (type, href) => `<link rel="alternate" type="application/${type}+xml" href="${href}">`
  const files = {
    'site/blog/own.html': matter(
      'date: 1990-01-01',
      `<title>T</title>${link('atom', '../feed.xml')}${link('rss', `${url}rss.xml`)}<p>Hi`,
    ),
    'site/other.html': `<title>T</title>${link('atom', 'https://example.org/feed.xml')}`,
    'site/rss.xml': 'mine',
  }
  const site = await buildSite(files, { url, feed: formats })
  expect(linksOf(site.read('blog/own.html'))).toEqual([
    'feed /sub/feed.json',
    'atom ../feed.xml',
    `rss ${url}rss.xml`,
  ])
  expect(linksOf(site.read('other.html'))).toHaveLength(4)
  expect([site.read('rss.xml'), JSON.parse(site.read('feed.json')).items[0].content_html]).toEqual([
    'mine',
    '<p>Hi',
  ])
  expect(linksOf((await buildSite(files, { url, feed: true })).read('other.html'))).toHaveLength(1)
  expect(
    linksOf((await buildSite(files, { url, feed: { content: 'summary' } })).read('other.html')),
  ).toHaveLength(2)
})

const inLanguages = {
  ...posts,
  'site/fr/index.md': '# Accueil',
  'site/blog/b.fr.md': matter('title: Bé\ndate: 1991-01-01', 'Mots.'),
  'site/de/about.md': '# Über',
}
const languages = { en: {}, fr: { site: { title: 'Mon site', author: 'Dé' } }, de: {}, it: {} }
const settings = {
  url,
  languages,
  site: { title: 'Mine' },
  feed: formats.map((each) => ({ ...each, from: 'blog' })),
}

test('each language that has pages gets its own feeds, which change only with those pages', async () => {
  const site = await buildSite({ ...inLanguages, ...configOf(settings) })
  expect(site.messages).toEqual([])
  expect(site.files().filter((path) => path.endsWith('.json'))).toEqual([
    'de/feed.json',
    'feed.json',
    'fr/feed.json',
  ])
  expect(['', 'fr/', 'de/'].map((folder) => titlesOf(site.read(`${folder}feed.json`)))).toEqual([
    ['B', title],
    ['Bé'],
    [],
  ])
  expect(JSON.parse(site.read('fr/feed.json'))).toMatchObject({
    title: 'Mon site',
    authors: [{ name: 'Dé' }],
    language: 'fr',
    home_page_url: `${url}fr/`,
  })
  expect(JSON.parse(site.read('de/feed.json')).home_page_url).toBe(url)
  expect(linksOf(site.read('fr/blog/b.html'))).toEqual([
    'atom /sub/fr/feed.xml',
    'rss /sub/fr/rss.xml',
    'feed /sub/fr/feed.json',
  ])

  const before = snapshot(site.path('_site'))
  site.write({ 'site/de/blog/neu.md': matter('date: 1993-01-01') })
  await site.run(['build', '--force'], { env: { SOURCE_DATE_EPOCH: '999999999' } })
  const after = snapshot(site.path('_site'))
  expect(Object.keys(before).filter((path) => before[path] !== after[path])).toEqual([
    'de/feed.json',
    'de/feed.xml',
    'de/rss.xml',
    'sitemap.xml',
  ])
})

test('the preview and Vite give the feeds that a build gives', async () => {
  const site = await buildSite({ ...inLanguages, ...configOf(settings) })
  const [, vite] = vites[0]
  const [preview, dev, built] = [await serve(site), await viteDev(vite, site), await viteBuild(vite, site)]
  for (const path of ['rss.xml', 'fr/feed.json'])
    expect([await preview.text(path), await dev.text(path), built.files[path]]).toEqual(
      Array(3).fill(site.read(path)),
    )
  expect(linksOf(built.files['fr/index.html'])).toEqual(linksOf(site.read('fr/index.html')))
  site.write({ 'site/fr/blog/c.md': matter('title: Cé\ndate: 1994-01-01') })
  await expect.poll(async () => titlesOf(await preview.text('fr/feed.json')), patiently).toEqual(['Cé', 'Bé'])
})

test("a feed that names a language's folder is that language's alone, and a tag's feed names its tag", async () => {
  const post = matter('date: 1990-01-01\ntags: [sea]')
  const site = await buildSite(
    { 'site/blog/a.md': post, 'site/fr/blog/b.md': post },
    {
      url,
      site: { title: 'T' },
      languages: { en: {}, fr: {} },
      feed: [{ path: 'fr/a.json' }, { from: 'fr/blog', format: 'rss' }, { path: 'sea.json', tag: 'sea' }],
    },
  )
  expect([site.messages, titlesOf(site.read('fr/a.json'))]).toEqual([[], ['b']])
  expect(site.files().filter((path) => /json|rss/.test(path))).toEqual([
    'fr/a.json',
    'fr/rss.xml',
    'fr/sea.json',
    'sea.json',
  ])
  expect(linksOf(site.read('blog/a.html'))).toEqual(['feed /sub/sea.json'])
  expect(JSON.parse(site.read('sea.json')).title).toBe('T: sea')
})
