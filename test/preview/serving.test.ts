import { describe, expect, test } from 'vitest'
import { project } from '../site.ts'
import { lifeModule, sample } from '../vite/sample.ts'
import { patiently, serve, viteBuild, viteDev, vites } from '../vite/servers.ts'

const servers = [
  ...vites.map(([name, vite]) => [`${name} in dev`, (site) => viteDev(vite, site, { base: '/docs/' })]),
  ['htmledit serve', (site) => serve(site, '--base', '/docs/')],
]

describe.each(servers)('%s', (_name, start) => {
  test('serves pages, drafts, files, the feed and redirects at their URLs, and no source', async () => {
    const { get, text, status } = await start(project({ ...sample, 'site/é #1.md': '# Odd name' }))
    expect(await text('')).toContain('<a href="/docs/">Home</a>')
    expect(await text('notes/')).toContain('Plain text.')
    expect(await text('%C3%A9%20%231/')).toContain('Odd name')
    expect(await text('blog/1994-04-01-soon/')).toContain('Not yet.')
    expect((await get('dot.svg')).headers.get('content-type')).toBe('image/svg+xml')
    expect(await text('feed.xml')).toContain('https://example.com/docs/blog/1994-03-01-hello/')
    expect(await text('sitemap.xml')).toContain('https://example.com/docs/about/')
    expect(await text('old/')).toContain('url=/docs/blog/1994-03-01-hello/')
    for (const [from, to] of [
      ['about?a=1', '/docs/about/?a=1'],
      ['old', '/docs/old/'],
      ['/', '/docs/'],
      ['/docs', '/docs/'],
    ])
      expect((await get(from)).headers.get('location'), from).toBe(to)
    for (const path of [
      'no/such',
      'about.md',
      'site/about.md',
      'templates/layout.html',
      'templates/layout',
      '%E0%A4%A',
    ])
      expect(await status(path), path).toBe(404)
    expect(await text('no/such')).toContain('<h1>Lost</h1>')
  })

  test('one broken page spoils no other', async () => {
    const { get, status } = await start(project({ ...sample, 'site/bad.md': '---\ntitle: <b>a: b\n---\n' }))
    const broken = await get('bad/')
    expect([broken.status, await broken.text()]).toEqual([
      500,
      expect.stringMatching(/site\/bad\.md:2.*&lt;b&gt;/s),
    ])
    expect(await status('about/')).toBe(200)
  })

  test('a page that is deleted while the site is at work gives no message', async () => {
    const doomed = 'site/blog/1994-05-01-doomed.md'
    const site = project({
      ...sample,
      [doomed]: 'Soon gone.',
      // The deletion comes after the index is made, and before the watcher can tell of it.
      'plugins/race.js': `import { rmSync } from 'node:fs'
export default { name: 'race', version: '1.0.0', entities: {
  vanish: () => String(rmSync(new URL('../${doomed}', import.meta.url), { force: true }) ?? ''),
} }`,
      'site/race.md': '&vanish; [Feed](/feed.xml)',
    })
    const { text, log, output = () => log.join() } = await start(site)
    await text('race/')
    expect(await text('feed.xml')).toMatch(/^(?!.*doomed).*1994-03-01-hello/s)
    expect(output()).not.toMatch(/file-error|broken-link/)
  })

  test('a finish hook never runs twice at once, and its files follow an edit', async () => {
    const site = project({
      'site/a.md': '# Before',
      'htmledit.config.js': `let running = 0, most = 0
        export default { modules: [{ name: 'slow', version: '1.0.0', async finish({ pages, kept, emit }) {
          most = Math.max(most, ++running)
          try { await new Promise((done) => setTimeout(done, 200)); await kept(pages[0]) } finally { running-- }
          emit('titles.txt', pages[0].title + ' ' + most)
        } }] }`,
    })
    const { text } = await start(site)
    await text('a.html')
    const early = text('titles.txt')
    site.write({ 'site/a.md': '# After' })
    await expect.poll(() => text('a.html'), patiently).toContain('After')
    expect(await text('titles.txt')).toBe('After 1')
    expect(await early).toMatch(/^(Before|After) 1$/)
  })

  test('modules finish only on demand, start again when edited, and exit with the server', async () => {
    const site = project({
      'htmledit.config.js': "export default { urls: 'pretty' }",
      'plugins/life.js': lifeModule(),
      'site/word.html': '<!doctype html><p>&word;',
    })
    const { text, stop, server } = await start(site)
    expect(await text('word/')).toContain('<p>one')
    site.write({ 'plugins/life.js': lifeModule('two') })
    await expect.poll(() => text('word/'), patiently).toContain('<p>two')
    await (stop ? stop() : server.close())
    expect(site.text('life.log')).toMatch(/^init one\nexit one\n(init two\nexit two\n)+$/)
  })
})

describe.each(vites)('%s in dev', (_name, vite) => {
  test("other plugins' hooks and middleware work, and the base is applied once", async () => {
    const plugins = [
      {
        name: 'other',
        transformIndexHtml: (html, { server }) => ({
          html: html.replace('<h1', `<h1 data-mode="${server.config.mode}"`),
          tags: [{ tag: 'meta', attrs: { name: 'other' } }],
        }),
        configureServer: (server) => () =>
          void server.middlewares.use('/api', (_request, response) => response.end('API')),
      },
    ]
    const site = project({
      ...sample,
      'site/a.md': '# A\n\n![](/dot.svg) `%MODE%` %MODE%',
      'admin.html': '<!doctype html><img src="/dot.svg">&credit;',
    })
    const { text } = await viteDev(vite, site, { base: '/docs/', plugins })
    const html = await text('a/')
    expect(html.match(/data-mode="development"|name="other"|@vite\/client/g)).toHaveLength(3)
    expect(html).toMatch(/src="\/docs\/dot\.svg".*<code>%MODE%<\/code> development/)
    expect(await text('api')).toBe('API')
    expect(await text('main.ts')).not.toContain(': string')
    expect(await text('admin.html')).toContain('<img src="/docs/site/dot.svg"><a href="/docs/">Home</a>')
  })

  test("broken links are logged, and Vite's own files are not taken for them", async () => {
    const links = '![](/src/logo.svg) [Paper](/paper.pdf) [Feed](/feed.xml) [Gone](/gone/)'
    const site = project({ ...sample, 'site/a.md': links, 'src/logo.svg': '<svg/>', 'public/paper.pdf': '' })
    const { text, log } = await viteDev(vite, site)
    await text('a/')
    await expect.poll(() => log, patiently).toEqual([expect.stringContaining('/gone/ leads to no file')])
  })

  test("the panel is there only if asked for, and takes Vite's files for the site's", async () => {
    const site = project({
      ...sample,
      'site/a.md': '[Paper](/paper.pdf) [Gone](/gone/)',
      'public/paper.pdf': '',
    })
    expect(await (await viteDev(vite, site)).text('a/')).not.toContain('panel.js')
    const { text, get } = await viteDev(vite, site, { base: '/b/', options: { panel: true } })
    const headers = { 'x-htmledit-token': /data-token="([^"]+)"/.exec(await text('a/'))[1] }
    const { messages } = await (await get('/__htmledit/report?page=a.md', { headers })).json()
    expect(messages.map(({ message }) => message)).toEqual([expect.stringContaining('/gone/')])
    expect((await viteBuild(vite, site, { options: { panel: true } })).files['a/index.html']).not.toContain(
      'panel',
    )
  })

  test('it starts with a broken config, and follows a new base', async () => {
    const site = project({ ...sample, 'htmledit.config.ts': `export default {\n  bsae: '/new/' }` })
    const { text, server } = await viteDev(vite, site)
    expect(await text('')).toContain('htmledit.config.ts:2:3')
    site.write({ 'htmledit.config.ts': `export default { base: '/new/' }` })
    await expect.poll(() => server.resolvedUrls?.local[0], patiently).toMatch(/\/new\/$/)
    await expect.poll(() => text(server.resolvedUrls.local[0]), patiently).toContain('href="/new/">Home')
  })

  test("the source folder may be Vite's root", async () => {
    const site = project({
      'index.html': '<!doctype html><script type="module" src="main.js"></script>',
      'about.md': '# About',
      'main.js': 'console.log(import.meta.env.MODE)',
    })
    const config = { options: { source: '.' } }
    const { text, status } = await viteDev(vite, site, config)
    expect(await text('main.js')).toContain('development')
    expect([await status('about.html'), await status('about.md')]).toEqual([200, 404])
    const { names } = await viteBuild(vite, site, config)
    expect(names).toEqual(['about.html', expect.stringMatching(/^assets\/main-/), 'index.html'])
  })

  test("the project may lie outside Vite's root", async () => {
    const site = project({ ...sample, 'web/keep': '' })
    const config = { root: site.path('web'), options: { config: '../htmledit.config.ts' } }
    const { text } = await viteDev(vite, site, config)
    const script = /src="([^"]+main\.ts)"/.exec(await text('about/'))[1]
    expect(await text(script)).toContain('dataset.script')
    site.write({ 'templates/credit.html': 'Changed' })
    await expect.poll(() => text('about/'), patiently).toContain('Changed')
  })
})

describe('htmledit serve', () => {
  test('shows what the build writes, plus only its client, and transforms no asset', async () => {
    const site = project(sample)
    const { text, url, stop } = await serve(site, '--no-panel')
    const built = await site.build({ drafts: true })
    for (const name of built.files())
      expect((await text(name)).replace('<script type="module" src="/@vite/client"></script>', '')).toBe(
        built.read(name),
      )
    expect(url).toMatch(/^http:\/\/localhost:\d+\/$/)
    expect(await stop()).toBe(0)
  })

  test('serves nothing from outside the site, and to no other host name', async () => {
    const site = project({
      ...sample,
      'secret.js': 'secret',
      'site/.env': 'secret',
      'public/a.txt': 'secret',
    })
    const { rawStatus, get } = await serve(site)
    const paths = [
      '/secret.js',
      '/../secret.js',
      '/%2e%2e/secret.js',
      '/.env',
      '/a.txt',
      '/site/main.ts',
      '/htmledit.config.ts?raw',
    ]
    for (const path of [
      ...paths,
      `/@fs${site.path('secret.js')}`,
      '/@id/secret.js',
      '/@vite/client/../../secret.js',
    ])
      expect(await rawStatus(path), path).toBe(404)
    expect(await rawStatus('/', { host: 'elsewhere.example' })).toBe(403)
    expect((await get('', { method: 'POST' })).status).toBe(405)
  })

  test('gives ranges of a file, and says when one has not changed', async () => {
    const { get, rawStatus } = await serve(project({ 'site/clip.mp4': '0123456789', 'site/empty.css': '' }))
    const range = async (bytes) => {
      const response = await get('clip.mp4', { headers: { range: `bytes=${bytes}` } })
      return [response.status, await response.text()]
    }
    expect(await Promise.all(['2-4', '8-', '-3', '10-'].map(range))).toEqual([
      [206, '234'],
      [206, '89'],
      [206, '789'],
      [416, ''],
    ])
    expect(await (await get('empty.css')).text()).toBe('')
    expect(
      await rawStatus('/clip.mp4', { 'if-none-match': (await get('clip.mp4')).headers.get('etag') }),
    ).toBe(304)
  })

  test('with no home page and no 404.html, it lists some pages', async () => {
    const response = await (await serve(project({ 'site/a.md': '# A < B' }))).get('')
    expect(response.status).toBe(404)
    expect(await response.text()).toContain('<a href="/a.html">A &lt; B</a>')
  })

  test('renders only the page that is asked for', async () => {
    const site = project({
      'htmledit.config.js': `let count = 0\nexport default { entities: { count: () => String(++count) } }`,
      ...Object.fromEntries(['a', 'b', 'c'].map((name) => [`site/${name}.html`, '<p>Render &count;</p>'])),
    })
    expect(await (await serve(site)).text('c.html')).toContain('Render 1<')
  })

  test('refuses a missing source, a bad config, a bad port and a port in use', async () => {
    const outcome = ({ status, stderr }) => [status, stderr]
    expect(outcome(await project().run(['serve']))).toEqual([2, expect.stringContaining('no source folder')])
    const misspelt = project({ ...sample, 'htmledit.config.ts': 'export default { bsae: 1 }' })
    expect(outcome(await misspelt.run(['serve']))).toEqual([
      2,
      expect.stringContaining('Did you mean `base`?'),
    ])
    const site = project(sample)
    expect(outcome(await site.run(['serve', '--port', '70000']))).toEqual([
      2,
      expect.stringContaining('0 to 65535'),
    ])
    const { port } = new URL((await serve(site)).url)
    expect(outcome(await site.run(['serve', '--port', port]))).toEqual([
      1,
      expect.stringContaining('Choose another --port.'),
    ])
  })

  test("keywords are saved only from the server's own origin, with its token, to a page", async () => {
    const site = project({ ...sample, 'outside.md': 'Outside' })
    const { url, text, get } = await serve(site)
    const token = /data-token="([^"]+)"/.exec(await text('about/'))[1]
    const own = { origin: new URL(url).origin, 'x-htmledit-token': token }
    const save = async (page, headers, body = '["a: b"]') =>
      (await get(`/__htmledit/keywords?page=${page}`, { method: 'PUT', headers, body })).status

    expect(await save('about.md', { origin: own.origin })).toBe(403)
    expect(await save('about.md', { ...own, 'x-htmledit-token': 'x'.repeat(token.length) })).toBe(403)
    expect(await save('about.md', { ...own, origin: 'http://localhost:1' })).toBe(403)
    expect(await save('about.md', { 'x-htmledit-token': token })).toBe(403)
    for (const page of ['../outside.md', '../templates/layout.html', 'style.css'])
      expect(await save(page, own)).toBe(404)
    for (const body of ['{', '"word"', '[1]']) expect(await save('about.md', own, body)).toBe(400)
    expect(site.text('site/about.md')).toBe(sample['site/about.md'])

    expect(await save('about.md', own)).toBe(200)
    expect(await text('about/')).toContain('<meta name="keywords" content="a: b">')
    const fromElsewhere = await get('about/', { headers: { origin: 'http://localhost:1' } })
    expect(fromElsewhere.headers.get('access-control-allow-origin')).toBeNull()
  })
})
