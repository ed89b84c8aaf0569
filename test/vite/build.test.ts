import htmledit from 'htmledit/vite'
import { describe, expect, onTestFinished, test } from 'vitest'
import { project, snapshot } from '../site.ts'
import { lifeModule, sample } from './sample.ts'
import { patiently, viteBuild, vitePreview, vites } from './servers.ts'

const document = (head, body = '') => `<!doctype html><html><head>${head}</head><body>${body}</body></html>`
const unhashed = (text) => text.replace(/-[\w-]{8}\.(js|css|svg)/g, '-HASH.$1')

describe.each(vites)('vite build, with %s', (_name, vite) => {
  test('writes what htmledit build writes, with the code bundled, and leaves the sources alone', async () => {
    const site = project(sample)
    const before = snapshot(site.path('site'))
    const { files, names, log } = await viteBuild(vite, site, { base: '/docs/' })
    const plain = await site.build({ base: '/docs/' })

    const kept = plain.files().filter((name) => !['main.ts', 'style.css'].includes(name))
    expect(names.map(unhashed).sort()).toEqual(
      [...kept, 'assets/main-HASH.js', 'assets/style-HASH.css'].sort(),
    )
    for (const name of kept) {
      const expected = plain
        .read(name)
        .replace('main.ts', 'assets/main-HASH.js')
        .replace('style.css', 'assets/style-HASH.css')
      expect(unhashed(files[name]), name).toBe(expected)
    }
    expect(log).toEqual([])
    expect(snapshot(site.path('site'))).toEqual(before)
  })

  test('a relative base is right at every depth, and on the 404 page', async () => {
    const { files } = await viteBuild(vite, project(sample), { base: './' })
    expect(files['index.html']).toContain('src="./assets/main-')
    expect(files['about/index.html']).toContain('href="../assets/style-')
    expect(files['about/index.html']).toContain('<a href="../index.html">')
    expect(files['blog/1994-03-01-hello/index.html']).toContain('src="../../assets/main-')
    expect(files['404.html']).toContain('src="/assets/main-')
  })

  test("Vite takes htmledit's base when it has none, and options win over the config", async () => {
    const site = project({
      ...sample,
      'htmledit.config.ts': `export default { base: '/own/', site: { name: 'File' } }`,
    })
    const { files } = await viteBuild(vite, site, { options: { site: { name: 'Option' }, drafts: true } })
    expect(files['about.html']).toMatch(/src="\/own\/assets\/main-.*<header>Option.*href="\/own\/">Home/s)
    expect(files['blog/1994-04-01-soon.html']).toContain('Not yet.')
  })

  test('a base on another host applies once', async () => {
    const { files } = await viteBuild(vite, project(sample), { base: 'https://cdn.example.com/a/' })
    expect(files['index.html']).toContain('src="https://cdn.example.com/a/assets/main-')
  })

  test("a root-absolute path is looked up in the source folder, then in Vite's publicDir and root", async () => {
    const site = project({
      'site/index.html': document(
        '<script type="module" src="/app.js"></script><script type="module" src="/src/extra.ts"></script><script src="/classic.js"></script><link rel="stylesheet" href="/plain.css">',
        '<img src="/src/logo.svg"><a href="/paper.pdf">Paper</a><a href="/.env">Env</a><a href="/gone.html">Gone</a>',
      ),
      'site/app.js': `import '/lib/shared.js'\nimport './look.css'`,
      'site/look.css': 'p { background: url(/lib/tile.svg) }',
      'site/lib/shared.js': `console.log('from the site')`,
      'site/lib/tile.svg': '<svg id="tile"/>',
      'site/classic.js': 'var classic',
      'app.js': `console.log('from the root')`,
      'src/extra.ts': `console.log('extra' as string)`,
      'src/logo.svg': '<svg/>',
      'public/paper.pdf': 'PDF',
      'public/plain.css': 'a {}',
      'package.json': '{ "sideEffects": ["**/shared.js", "*.css"] }',
      '.env': 'PRIVATE=1',
    })
    const { files, names, log } = await viteBuild(vite, site, {
      base: '/b/',
      build: { assetsInlineLimit: 0 },
    })
    const built = (ending) => files[names.find((name) => name.startsWith('assets/') && name.endsWith(ending))]
    expect(built('.js')).toMatch(/from the site.*extra/s)
    expect(built('.js')).not.toContain('from the root')
    expect(built('.css')).toContain('url(/b/assets/tile-')
    expect(files['index.html']).toContain(
      '<script src="/b/classic.js"></script><link rel="stylesheet" href="/b/plain.css">',
    )
    expect(names).toEqual(expect.arrayContaining(['classic.js', 'src/logo.svg', 'paper.pdf']))
    expect(names).not.toContain('.env')
    expect(log.map((line) => /\S+(?= leads to no file)/.exec(line)?.[0])).toEqual(['/.env', '/gone.html'])
  })

  test('pages share a chunk for the same scripts, inline ones too, and stylesheets keep their places', async () => {
    const shared = `<script type="module">console.log('shared')</script>`
    const styles =
      '<link rel=stylesheet href="/a.css"><style>p{}</style><link rel=stylesheet media=print href="/b.css">'
    const site = project({
      'site/one.html': document(styles + shared),
      'site/deep/two.html': document(shared),
      'site/deep/three.html': document(`<script type="module">import './near.js'</script>`),
      'site/deep/near.js': `console.log('near')`,
      'site/a.css': 'a { top: 0 }',
      'site/b.css': 'b { top: 0 }',
    })
    const { files } = await viteBuild(vite, site, { build: { modulePreload: false } })
    const scriptOf = (page) => /src="\/([^"]+)"/.exec(files[page])[1]
    expect(scriptOf('one.html')).toBe(scriptOf('deep/two.html'))
    expect(files[scriptOf('deep/three.html')]).toContain('near')
    expect(unhashed(files['one.html'])).toContain(styles.replace(/\/(\w)\.css/g, '/assets/$1-HASH.css'))
    expect(Object.keys(files).filter((name) => name.endsWith('.js'))).toHaveLength(2)
  })

  test('with cssCodeSplit off, pages link the one stylesheet', async () => {
    const { files, names } = await viteBuild(vite, project(sample), { build: { cssCodeSplit: false } })
    const sheets = names.filter((name) => name.endsWith('.css'))
    expect(sheets).toHaveLength(1)
    expect(files['index.html'].split(sheets[0])).toHaveLength(2)
  })

  test('a site with no code gets no assets, and an untouched page keeps its bytes', async () => {
    const page = Buffer.from('<!doctype html><meta charset="windows-1252"><title>caf\xE9</title>', 'latin1')
    const site = project({ 'site/index.html': page })
    await viteBuild(vite, site)
    expect(snapshot(site.path('dist'))).toEqual({ 'index.html': page.toString('latin1') })
  })

  test("other plugins' HTML hooks run once on each page, in Vite's order", async () => {
    const seen = []
    const plugins = [
      {
        name: 'late',
        transformIndexHtml: { order: 'post', handler: (html) => html.replace('<h1>', '<h1>post ') },
      },
      {
        name: 'plain',
        transformIndexHtml(html, { path, bundle, chunk }) {
          seen.push([path, chunk.fileName in bundle])
          return {
            html: html.replace('<h1>', '<h1>normal '),
            tags: [{ tag: 'meta', attrs: { name: 'a"b' } }],
          }
        },
      },
      {
        name: 'early',
        resolveId: (id) => (id === '/@early' ? '\0early' : null),
        load: (id) => (id === '\0early' ? `console.log('virtual')` : null),
        transformIndexHtml: {
          order: 'pre',
          handler: () => [{ tag: 'script', attrs: { type: 'module', src: '/@early' }, injectTo: 'body' }],
        },
      },
    ]
    const site = project({
      'site/a.html': '<!doctype html><title>A</title><header><h1>&amp;site.name;</h1></header>',
    })
    const { files, names, log } = await viteBuild(vite, site, { plugins, base: '/b/' })
    expect(unhashed(files['a.html'])).toBe(
      '<!doctype html><meta name="a&quot;b"><title>A</title><header><h1>post normal &amp;site.name;</h1></header><script type="module" src="/b/assets/@early-HASH.js"></script>',
    )
    expect(files[names.find((name) => name.endsWith('.js'))]).toContain('virtual')
    expect(seen).toEqual([['/a.html', true]])
    expect(log).toEqual([])
  })

  test('%MODE% is filled in, except in code samples', async () => {
    const sampleCode = '<script type="module" src="/gone.js"></script> %MODE%'
    const site = project({
      'site/index.md': `Built for %MODE%, by \`%MODE%\`.\n\n\`\`\`html\n${sampleCode}\n\`\`\`\n`,
    })
    const { files } = await viteBuild(vite, site, { mode: 'staging' })
    expect(files['index.html']).toContain('Built for staging, by <code>%MODE%</code>.')
    expect(files['index.html']).toMatch(/src="\/gone.js".* %MODE%/)
  })

  test("the user's own inputs are built beside the site, with its entities", async () => {
    const site = project({
      ...sample,
      'admin.html': document(
        '<script type="module" src="/main.ts"></script><link rel="canonical" href="/about/">',
        '&footer;',
      ),
      'src/widget.ts': `console.log('widget')`,
    })
    const input = { admin: site.path('admin.html'), widget: site.path('src/widget.ts') }
    const { files, names } = await viteBuild(vite, site, { base: '/b/', build: { rollupOptions: { input } } })
    expect(files['admin.html']).toMatch(/href="\/b\/about\/".*src="\/b\/assets\/.*<a href="\/b\/">Home/s)
    expect(names.map(unhashed)).toEqual(expect.arrayContaining(['assets/widget-HASH.js', 'about/index.html']))
  })

  test('every error is named with its line, and modules exit all the same', async () => {
    const site = project({
      ...sample,
      'plugins/life.js': lifeModule(),
      'site/a.md': '---\ntitle: a: b\n---\n',
      'site/b.html': '\n&include(gone.html);',
    })
    await expect(viteBuild(vite, site)).rejects.toThrow(/site\/a\.md:2.*site\/b\.html:2:1/s)
    expect(site.text('life.log')).toBe('init one\nexit one\n')
  })

  test('modules start, finish and exit once, and `strict` fails on a warning', async () => {
    const site = project({ ...sample, 'plugins/life.js': lifeModule(), 'site/a.md': '[Gone](gone.md)' })
    expect((await viteBuild(vite, site)).log).toEqual([expect.stringMatching(/site\/a\.md:1:8.*broken-link/)])
    expect(site.text('life.log')).toBe('init one\nfinish one\nexit one\n')
    await expect(viteBuild(vite, site, { options: { strict: true } })).rejects.toThrow('broken-link')
  })

  test('with --watch it builds again when a template changes', async () => {
    const site = project(sample)
    const config = { root: site.root, configFile: false, logLevel: 'silent', build: { watch: {} } }
    const watcher = await vite.build({ ...config, plugins: [htmledit()] })
    onTestFinished(() => watcher.close())
    const home = () => snapshot(site.path('dist'))['index.html']
    await expect.poll(home, patiently).toContain('>Home</a>')
    // The watcher gives no sign of being ready, so the edit is made until it is seen.
    const edited = () => site.write({ 'templates/credit.html': 'Changed' }) && home()
    await expect.poll(edited, { ...patiently, interval: 1000 }).toMatch(/assets\/main-.*Changed/s)
  })

  test('a source folder that is named but missing is an error', async () => {
    const site = project({ 'index.html': document('') })
    await expect(viteBuild(vite, site, { options: { source: 'pages' } })).rejects.toThrow(
      'no source folder pages/',
    )
  })

  test('vite preview redirects to folders, and serves 404.html', async () => {
    const { get } = await vitePreview(vite, project(sample), { base: '/docs/' })
    expect((await get('about?a=1')).headers.get('location')).toBe('/docs/about/?a=1')
    expect((await get('about/')).status).toBe(200)
    const missing = await get('no/such/page')
    expect([missing.status, await missing.text()]).toEqual([404, expect.stringContaining('<h1>Lost</h1>')])
  })
})
