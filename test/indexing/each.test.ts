import { expect, test } from 'vitest'
import { buildSite, matter, project, said, snapshot } from '../site.ts'

const EACH = 'each: data.products\npermalink: /shop/:name/'
const shop = (data, keys = EACH, body = '&page.name;', ending = 'csv') => ({
  'templates/layout.html': '&content;',
  [`data/products.${ending}`]: data,
  'site/shop/product.html': matter(keys, body),
})
const urlsOf = ({ pages }) => pages.map(({ url }) => url)

test('each row is a page like any other, and the file is none', async () => {
  const site = await buildSite(
    {
      ...shop(
        'Name,Price,Tags,Draft\nTea & <b>,1.50,hot,\nJam,,"hot, sweet",no\nSecret,9,hot,yes',
        `${EACH}\nprice: ask`,
        '&page.name; &page.price; &page.seen; <img src="a.png" alt=""><a href="/shop/secret/"></a>',
      ),
      'site/shop/a.png': '',
      'site/shop/index.html': '&pages(sort=name, template=name);',
      'templates/name.html': '[&item.price;]',
      'templates/tag.html': '&pages(sort=name, template=name);',
    },
    {
      url: 'https://example.com/',
      modules: [{ name: 'see', version: '1.0.0', prepare: () => ({ seen: 'seen' }) }],
    },
  )
  expect(urlsOf(site)).toEqual(['/shop/', '/shop/tea-b/', '/shop/jam/', '/tags/hot/', '/tags/sweet/'])
  expect(site.read('shop/tea-b/index.html')).toContain('Tea &amp; &lt;b&gt; 1.50 seen <img src="../a.png"')
  expect(site.read('shop/index.html')).toMatch(/^\[ask\]\s*\[1.50\]\s*$/)
  expect(site.read('tags/sweet/index.html').trim()).toBe('[ask]')
  expect(site.read('sitemap.xml')).toContain('https://example.com/shop/jam/')
  expect(said(site)).toEqual(['warning broken-link site/shop/product.html:6'])
})

// Listings break ties by `path`. This holds once they break them by `source`, which these pages share.
test('a listing keeps the order of the data where nothing else sorts it', async () => {
  const site = await buildSite({ ...shop('name\nTea\nJam\nOat'), 'site/index.html': '&pages(shop);' })
  expect(site.read('index.html').match(/Tea|Jam|Oat/g)).toEqual(['Tea', 'Jam', 'Oat'])
})

test('a map gives `key`, a single value is `value`, and `site` serves too', async () => {
  const site = await buildSite(
    {
      ...shop(
        'years:\n  2024: b\n  2023: { key: own, value: a }',
        'each: data.products.years\npermalink: /:key/',
        '&page.value;',
        'yml',
      ),
      'site/size.html': matter('each: site.shop.sizes\npermalink: /size/:slug.html', '&page.title;'),
    },
    { site: { shop: { sizes: ['XL', 5] } } },
  )
  expect([urlsOf(site), site.messages]).toEqual([['/2024/', '/own/', '/size/xl.html', '/size/5.html'], []])
  expect([site.read('2024/index.html'), site.read('size/xl.html')]).toEqual(['b', 'XL'])
})

test.each([
  ['title: "<Buy> &page.name;"', '<h1>Heading</h1>', '<Buy> A &page.x; <i>'],
  ['title: Shop', '<h1>Heading</h1>', 'Shop'],
  ['', '<h1>See &page.name;</h1>', 'See A &page.x; <i>'],
  ['', '<h1>&page.title;</h1>', 'A &page.x; <i>'],
])('the title, with %j and %s', async (key, body, title) => {
  const site = await buildSite(shop('name,Title\nA &page.x; <i>,\nB,Own', `${EACH}\n${key}`, body))
  expect([site.pages.map((page) => page.title), site.messages]).toEqual([[title, 'Own'], []])
})

test.each([
  [
    'one address',
    shop('name,n\nTea,1\nJam,2\ntea,3\nTEA,4'),
    'error output-clash data/products.csv:4',
    'products.csv:2',
  ],
  ['no value', shop('name,n\nTea,1\n,2\n,3'), 'error bad-path data/products.csv:3', '2 items'],
  [
    'a misspelt token',
    shop('- x: 1\n  naem: a', EACH, '', 'yml'),
    'error bad-path data/products.yml:1',
    ':naem?',
  ],
  [
    'no value in JSON',
    shop('[\n{"name": "a"},\n{}]', EACH, '', 'json'),
    'error bad-path data/products.json:3',
    ':name',
  ],
  [
    'no value in TOML',
    shop('[[p]]\nname = "a"\n[[p]]', 'each: data.products.p\npermalink: /:name/', '', 'toml'),
    'error bad-path data/products.toml:3',
    ':name',
  ],
  [
    'a bad date',
    shop('name,date\nA,1995-01-01\nB,soon\nC,later', 'each: data.products\npermalink: /:year/:name/'),
    'error bad-date data/products.csv:3',
    'soon',
  ],
  [
    'no permalink',
    shop('name\nA\nB', 'each: data.products'),
    'error bad-path site/shop/product.html:2',
    '/shop/:name/',
  ],
  [
    'no token',
    shop('name\nA\nB', 'each: data.products\npermalink: /a/'),
    'error bad-path site/shop/product.html:3',
    'token',
  ],
  [
    'no such data',
    shop('', 'each: data.product\npermalink: /:name/'),
    'error bad-data site/shop/product.html:2',
    'mean data.products?',
  ],
  [
    'no list',
    shop('a: 1', 'each: data.products.a\npermalink: /:name/', '', 'yml'),
    'error bad-data site/shop/product.html:2',
    'data/products.yml',
  ],
  ['a broken file', shop('name,n\n"A,1'), 'error bad-data data/products.csv:2', 'quote'],
  [
    'a slip in the title',
    shop('name\nA\nB', `${EACH}\ntitle: "&page.nmae;"`),
    'warning missing-value site/shop/product.html:4',
    '&page.name;',
  ],
  [
    'a path for a name',
    shop('name\nA', 'each: data/products.csv', ''),
    'note ignored-value site/shop/product.html:2',
    'each: data.products.',
  ],
])('%s gets one message', async (_name, files, told, words) => {
  const site = await buildSite(files)
  expect(said(site)).toEqual([told])
  expect(`${site.messages[0].message} ${site.messages[0].fix}`).toContain(words)
})

test('any other `each` is the site’s own, and a draft’s faults wait', async () => {
  const site = await buildSite({
    ...shop('', 'each: 2 euros', '&page.each;'),
    'site/soon.md': matter('each: data.nothing\ndraft: true'),
  })
  expect([site.files(), site.read('shop/product.html'), site.messages]).toEqual([
    ['shop/product.html'],
    '2 euros',
    [],
  ])
})

test('a changed row renders only its page and the listing, and a broken file removes nothing', async () => {
  const site = project({
    ...shop('name,price\nTea,1\nJam,2\nOat,3', EACH, '<p>&page.price;</p>&page.summary;'),
    'site/index.html': '&pages(shop);',
  })
  await site.build()
  for (const [rows, rendered] of [
    ['Tea,1\nJam,5\nOat,3', 2],
    ['Ale,0\nTea,1\nJam,5\nOat,3', 2],
    ['Ale,0\nJam,5\nOat,3', 1],
  ]) {
    const files = { 'data/products.csv': `name,price\n${rows}` }
    expect((await site.write(files).build()).rendered).toBe(rendered)
    await site.build({ out: `clean-${rows.length}`, force: true })
    expect(snapshot(site.path('_site'))).toEqual(snapshot(site.path(`clean-${rows.length}`)))
  }
  const before = site.files()
  expect((await site.write({ 'data/products.csv': 'name,price\n"Ale' }).build()).ok).toBe(false)
  expect(site.files()).toEqual(before)
})

test('other threads render items and read data, and what they read is recorded', async () => {
  // The main thread waits in its first page until a worker has rendered one.
  const meet = `import fs from 'node:fs'
    import { setTimeout as sleep } from 'node:timers/promises'
    import { isMainThread } from 'node:worker_threads'
    const flag = new URL('../met', import.meta.url)
    export default { name: 'meet', version: '1.0.0', pure: true, entities: { async meet() {
      if (!isMainThread) fs.writeFileSync(flag, '')
      while (!fs.existsSync(flag)) await sleep(5)
      return ''
    } } }`
  const names = Array.from({ length: 40 }, (_, index) => `n${index}`)
  const site = project({
    ...shop(`name\n${names.join('\n')}`, EACH, '&meet;&page.name; &data.shop.unit;'),
    'data/shop.yml': 'unit: kg',
    'plugins/meet.js': meet,
  })
  expect((await site.build({ jobs: 2 })).messages).toEqual([])
  expect(names.map((name) => site.read(`shop/${name}/index.html`))).toEqual(names.map((name) => `${name} kg`))
  expect((await site.build({ jobs: 1 })).rendered).toBe(0)
  expect((await site.write({ 'data/shop.yml': 'unit: lb' }).build({ jobs: 1 })).rendered).toBe(40)
})
