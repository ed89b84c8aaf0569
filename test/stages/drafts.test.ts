import { expect, test, vi } from 'vitest'
import { buildSite, epoch, matter, project, renderOne, said } from '../site.ts'

test.each([
  ['draft: 1', []],
  ['draft: Yes', []],
  ['published: false', []],
  ['Published: no', []],
  ['draft: maybe', ['warning held-back site/a.md:2']],
  ['draft: [x]', ['warning held-back site/a.md:2']],
  ['published: flase', ['warning held-back site/a.md:2']],
  ['headless: true', ['note held-back site/a.md:2']],
  ['expirydate: 1995-04-23 13:59', ['note held-back site/a.md:2']],
  ['expiryDate: soon', ['error bad-date site/a.md:2']],
])('%s holds a page back', async (keys, messages) => {
  const site = await buildSite({ 'site/a.md': matter(keys) })
  expect([site.files(), said(site)]).toEqual([[], messages])
})

test.each([
  'draft: no',
  'draft: 0',
  'draft:',
  'published: 1990-01-01',
  'published: Nature',
  'expiryDate: 1996-01-01',
])('%s does not', async (keys) => {
  const site = await buildSite({ 'site/a.md': matter(keys) })
  expect([site.files(), said(site)]).toEqual([['a.html'], []])
})

test.each(['true', 'yes', 'On', '1', 'x', 'false', 'no', '"OFF"', '0', '"0"', '" "', '[]', '{}'])(
  'draft and if= read %s alike',
  async (value) => {
    const { html } = await renderOne(
      'a.html',
      matter(`v: ${value}`, '&date.year(if=page.v);'),
      {},
      { 'site/b.md': matter(`draft: ${value}`) },
    )
    const { pages } = await buildSite({ 'site/b.md': matter(`draft: ${value}`) })
    expect(html === '1995').toBe(pages.length === 0)
  },
)

test('the cache follows the clock past a date and an expiry', async () => {
  const site = project({
    'templates/layout.html': '&content;',
    'templates/t.html': '&item.title;',
    'site/index.html': '&pages(template=t);',
    'site/new.md': matter('date: 1995-04-24'),
    'site/old.md': matter('expiryDate: 1995-04-24'),
  })
  expect((await site.build({ future: false })).read('index.html')).toBe('old')
  vi.stubEnv('SOURCE_DATE_EPOCH', String(Number(epoch) + 86_400))
  const later = await site.build({ future: false })
  expect([later.read('index.html'), later.files()]).toEqual(['new', ['index.html', 'new.html']])
})

test('backups and locks are left out, unless copy names them', async () => {
  const names = [
    'a.md~',
    '#a.md#',
    'a.md.bak',
    'a.html.orig',
    '~$a.htm',
    'Thumbs.db',
    'd/db.bak',
    'years.old',
  ]
  const site = await buildSite(Object.fromEntries(names.map((name) => [`site/${name}`, 'x'])), {
    copy: ['d/db.bak'],
  })
  expect(site.files()).toEqual(['d/db.bak', 'years.old'])
})

test.each([true, false])(
  'files beside a draft wait for it, unless something published uses them (%s)',
  async (checkLinks) => {
    const site = project({
      'site/index.md': '![](trip/shown.png) <script>fetch("trip/asked.json")</script>',
      'site/style.css': 'a { background: url(trip/styled.png) }',
      'site/trip/index.md': '![](secret.png)',
      'site/blog/post.md': '',
      'site/blog/next.md': matter('draft: true', '![](<next one.png>)'),
      'site/blog/other.mdx': matter('draft: true'),
      ...Object.fromEntries(
        [
          'trip/shown.png',
          'trip/styled.png',
          'trip/asked.json',
          'trip/secret.png',
          'trip/raw/more.png',
          'trip/named.pdf',
          'blog/next one.png',
          'blog/cv.pdf',
        ].map((name) => [`site/${name}`, 'x']),
      ),
    })
    const options = { checkLinks, copy: '**/named.pdf' }
    expect((await site.build(options)).files()).toContain('trip/secret.png')
    const held = await site.write({ 'site/trip/index.md': matter('draft: true') }).build(options)
    expect(held.files()).toEqual(
      'blog/cv.pdf blog/post.html index.html style.css trip/asked.json trip/named.pdf trip/shown.png trip/styled.png'.split(
        ' ',
      ),
    )
    expect(new Set(held.codes)).toEqual(new Set(['held-back']))
  },
)

test('the feed and the sitemap say what a page says of itself', async () => {
  const head = (tag) => `<!doctype html>${tag}`
  const site = await buildSite(
    {
      'site/a.html': matter(
        'date: 1990-01-01\nlastmod: 1991-01-01\nauthor: { name: Staff }',
        '<title>A</title>hello <b>w</b>',
      ),
      'site/b.html': head('<meta name="ROBOTS" content="noindex, follow">'),
      'site/c.html': head('<link rel="canonical" href="a.html">'),
      'site/d.html': head('<link rel="canonical" href="https://example.com/d">'),
      'site/e.html': head('<meta http-equiv="refresh" content="0; url=a.html">'),
      'site/f.md': matter('sitemap: { disable: true }'),
    },
    { url: 'https://example.com/', base: 'https://cdn.example.org/x/', feed: true },
  )
  expect(site.read('sitemap.xml').match(/<url>.*/g)).toEqual([
    '<url><loc>https://example.com/a.html</loc><lastmod>1991-01-01T00:00:00Z</lastmod></url>',
    '<url><loc>https://example.com/d.html</loc></url>',
  ])
  expect(site.read('feed.xml').split('<entry>')).toEqual([
    expect.any(String),
    expect.stringMatching(/<updated>1991.*<name>Staff<.*>hello &lt;b/s),
  ])
})
