import { gunzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { buildSite, matter, project, said, snapshot } from '../site.ts'
import { serve } from '../vite/servers.ts'

const config = { 'htmledit.config.js': 'export default { search: true }' }
const noProgram = { env: { PAGEFIND_EXTENDED_BINARY_PATH: 'no-such-program' } }

/** What Pagefind has stored of each page, by its URL. */
function indexed(site) {
  const fragments = site
    .files()
    .filter((name) => name.endsWith('.pf_fragment'))
    .map((name) => JSON.parse(String(gunzipSync(site.bytes(name))).replace(/^pagefind_dcd/, '')))
  return Object.fromEntries(fragments.map((page) => [page.url, page]))
}

test('only a page’s own content is indexed, and only of pages worth finding', async () => {
  const site = await buildSite({
    ...config,
    'templates/layout.html':
      '<!doctype html><html lang="en-GB"><title>NO</title><div>NO &search;</div>&content;<p>NO</p>',
    'templates/tip.html': '<p>tip</p>',
    'templates/tag.html': 'NO',
    'site/own.md': matter(
      'title: A "b" <c> & d\ntags: x',
      'one\n\n&tip;\n\n<div data-pagefind-ignore><div>NO</div>NO</div>\n\n## Two\n\nthree',
    ),
    'site/main.html':
      '<!doctype html><title>M</title>NO<main><nav>NO</nav><footer>NO</footer><form>NO</form><h1>Main<a href="#">¶</a></h1><math><mi>x</mi><annotation>NO</annotation></math></main>',
    'site/body.html':
      '<main>NO<p data-pagefind-body>first</p>NO<span data-pagefind-body>second</span></main>',
    'site/list.md': matter('paginate: { size: 2 }'),
    'site/off.md': matter('search: false', 'NO'),
    'site/robots.html': '<!doctype html><meta name="robots" content="noindex, follow">NO',
    'site/404.md': 'NO',
    'site/SUMMARY.md': 'NO',
    'site/data.html': matter('permalink: /data.json', '"NO"'),
  })
  expect(said(site)).toEqual([])
  expect(site.files()).toEqual(expect.arrayContaining(['tags/x/index.html', 'list/page/2/index.html']))
  const pages = indexed(site)
  const words = Object.entries(pages).map(([url, { content }]) => [url, content.match(/\w+/g).join(' ')])
  expect(Object.fromEntries(words)).toEqual({
    '/own.html': 'A b c d one tip Two three',
    '/main.html': 'Main x',
    '/body.html': 'body first second',
    '/list.html': 'list',
  })
  expect(pages['/own.html']).toMatchObject({ meta: { title: 'A "b" <c> & d' }, anchors: [{ id: 'two' }] })
  expect(pages['/main.html'].content).not.toContain('¶')
  expect(Object.keys(JSON.parse(site.read('pagefind/pagefind-entry.json')).languages)).toEqual(['en'])
  expect(site.bytes('pagefind/search-box.js').length).toBeLessThan(5000)
})

test('the index is made again only when something searchable changes, and is always the same', async () => {
  const pages = Array.from({ length: 30 }, (_, at) => [
    `site/${at}.md`,
    matter(`lang: ${['en', 'fr', 'ja'][at % 3]}`, `word${at}`),
  ])
  const site = project({ ...config, ...Object.fromEntries(pages), 'templates/footer.html': 'Old' })
  const index = () => snapshot(site.path('_site/pagefind'))
  await site.build()
  const first = index()
  site.write({ 'templates/footer.html': 'New' })
  expect(await site.run(['build'], noProgram)).toMatchObject({ status: 0 })
  expect(index()).toEqual(first)
  await site.write({ '_site/pagefind/pagefind.js': 'damaged' }).build({ jobs: 2, force: true })
  expect(index()).toEqual(first)
  expect((await site.write({ 'site/0.md': 'changed' }).build()).rendered).toBe(1)
  expect([indexed(site)['/0.html'].content, Object.keys(indexed(site)).length]).toEqual([
    expect.stringContaining('changed'),
    30,
  ])
})

test('a missing program gets one message, and the pages are written', () => {
  const site = project({ ...config, 'site/a.md': 'Hi' })
  const { stdout } = site.spawn(['build', '--json'], { env: { npm_config_arch: 'none' } })
  expect(said(JSON.parse(stdout))).toEqual(['error missing-file'])
  expect(site.read('a.html')).toContain('Hi')
})

test('the box says when search is off, and a site may have nothing to index', async () => {
  const site = await buildSite({ 'site/404.md': 'Lost\n\n&search;' })
  expect(site.messages).toMatchObject([{ line: 3, fix: 'Set `search: true` in the config.' }])
  expect(site.files()).toEqual(['404.html'])
  expect(said(await site.build({ search: true }))).toEqual([])
})

test('a project’s own box and index win', async () => {
  const site = await buildSite({
    ...config,
    'site/a.md': '&search;',
    'plugins/search.js': `export default { name: 'search', version: '1.0.0', entities: { search: 'Mine' },
      finish({ emit }) { for (const name of ['pagefind-entry.json', 'pagefind.js', 'box.js']) emit('pagefind/' + name, 'mine') } }`,
  })
  expect([said(site), site.read('pagefind/pagefind.js')]).toEqual([[], 'mine'])
  expect(site.read('a.html')).toContain('Mine')
  await site.write({ plugins: null, 'templates/search.html': 'Template' }).build()
  expect(indexed(site)['/a.html'].content).toContain('Template')
})

test('the preview indexes only when the index is asked for', async () => {
  const site = project({
    'htmledit.config.js': 'export default { search: true }',
    'site/index.md': '&search; [broken](gone.md)',
  })
  const server = await serve({ launch: (args) => site.start(args, { env: { npm_config_arch: 'none' } }) })
  const statuses = []
  for (const path of ['', 'pagefind/search-box.js', 'favicon.ico']) statuses.push(await server.status(path))
  expect(statuses).toEqual([200, 200, 404])
  expect(server.output()).not.toContain('Pagefind')
  expect(await server.text('pagefind/pagefind-entry.json')).toContain('The site has no search index')
})
