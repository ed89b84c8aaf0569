import { expect, test } from 'vitest'
import { buildSite, matter, project, said, snapshot } from '../site.ts'

const theme = (folder) => ({
  [`${folder}/index.js`]: `export default {
    name: 'paper', version: '1.0.0', pure: true, entities: { maker: 'Paper' },
    config: ({ url }) => ({ urls: 'pretty', site: { a: 'theirs', b: url ?? 'no url' }, defaults: { 'blog/**': { kind: 'post' } } }),
  }`,
  [`${folder}/templates/layout.html`]:
    '<link rel="stylesheet" href="paper.css">&content; &footer; &maker; &site.a; &site.b;',
  [`${folder}/templates/footer.html`]: '&include(parts/sign.html);',
  [`${folder}/templates/parts/sign.html`]: 'their footer',
  [`${folder}/site/paper.css`]: 'theirs',
  [`${folder}/site/about.md`]: 'Their page',
})
const pages = { 'site/index.html': 'Home', 'site/a/b.html': 'B' }

test.each([
  ['a path', './look', theme('look')],
  [
    'a package',
    'paper',
    {
      ...theme('node_modules/paper'),
      'node_modules/paper/package.json': '{ "type": "module", "main": "index.js" }',
    },
  ],
])('a theme brings templates, files, entities and defaults: %s', async (_title, name, files) => {
  const site = await buildSite({ ...files, ...pages }, { theme: name })
  expect(said(site)).toEqual([])
  expect(site.files()).toEqual(['a/b/index.html', 'about/index.html', 'index.html', 'paper.css'])
  expect(site.read('a/b/index.html')).toBe(
    '<link rel="stylesheet" href="../../paper.css">B their footer Paper theirs no url',
  )
})

test("the project's own wins, and a second build follows both", async () => {
  const site = project({
    ...theme('look'),
    ...pages,
    'htmledit.config.js': "export default { theme: './look', urls: 'file', site: { a: 'mine' } }",
  })
  await site.build()
  await site
    .write({ 'templates/footer.htm': 'my footer', 'site/paper.css': 'mine', 'site/about/index.html': 'Mine' })
    .build()
  expect(site.files()).toEqual(['a/b.html', 'about/index.html', 'index.html', 'paper.css'])
  expect([site.read('index.html').replace(/<.*?>/, ''), site.read('paper.css')]).toEqual([
    'Home my footer Paper mine no url',
    'mine',
  ])
  await site.write({ 'look/templates/layout.html': '&content;!', 'site/paper.css': null }).build()
  await site.build({ out: 'clean', force: true, jobs: 2 })
  expect(snapshot(site.path('_site'))).toEqual(snapshot(site.path('clean')))
  expect([site.read('index.html'), site.read('paper.css')]).toEqual(['Home!', 'theirs'])
})

test.each([
  ['doc', {}, 'Did you mean "docs"?'],
  ['./look', { 'look/notes.txt': '' }, 'no templates/'],
  [
    './look',
    { 'look/index.js': "export default { name: 'a', version: '1.0.0', config: { out: '/' } }" },
    "not a theme's to set",
  ],
  [
    './look',
    { 'look/index.js': "export default { name: 'a', version: '1.0.0', config: { urls: 'prety' } }" },
    "theme's `config`",
  ],
])('a theme that cannot be used is refused: %s %j', async (name, files, words) => {
  const { messages, files: written } = await buildSite({ ...files, ...pages }, { theme: name })
  expect([written(), messages.map(({ message, fix }) => `${message} ${fix}`)]).toEqual([
    [],
    [expect.stringContaining(words)],
  ])
})

test('eject lists the parts, copies one, and never overwrites', async () => {
  const site = project({ ...theme('look'), ...pages })
  const eject = (...args) => site.run(['eject', ...args, '--theme', './look'])
  expect((await eject('footer')).stdout).toContain('templates/footer.html')
  expect((await eject('site/paper.css')).status).toBe(0)
  expect([site.text('templates/footer.html'), site.text('site/paper.css')]).toEqual([
    '&include(parts/sign.html);',
    'theirs',
  ])
  expect((await eject()).stdout).toMatch(
    /^footer +templates\/footer.html \(yours\)\nlayout +templates\/layout.html\n/,
  )
  site.write({ 'site/paper.css': 'mine' })
  expect([(await eject('paper.css')).status, site.text('site/paper.css')]).toEqual([2, 'mine'])
  expect((await eject('layuot')).stderr).toContain('Did you mean "layout"?')
  expect((await site.run(['eject'])).stderr).toContain('no theme')
})

test.each(['docs', 'blog'])(
  'init --template %s is clean, and is the same with every part ejected',
  async (name) => {
    const site = project()
    await site.run(['init', '--template', name])
    const env = { SOURCE_DATE_EPOCH: String(Date.UTC(2026, 5) / 1000) }
    expect(await site.run(['build', '--strict'], { env })).toMatchObject({
      status: 0,
      stderr: expect.not.stringContaining('note'),
    })
    const built = snapshot(site.path('_site'))
    const own = Object.entries(built).filter(
      ([path]) => /^(?:theme\.|.*search.*\.js$)/.test(path) && !path.startsWith('pagefind/'),
    )
    expect(own.reduce((sum, [, text]) => sum + text.length, 0)).toBeLessThan(30_000)
    expect(
      Object.values(built)
        .join()
        .match(/<(?:script|link rel="stylesheet"|img)[^>]*="(?:https?:)?\/\/[^"]*/g),
    ).toBeNull()

    for (const part of (await site.run(['eject'])).stdout.match(/^\S+/gm)) await site.run(['eject', part])
    await site.run(['build', '--out', 'ejected'], { env })
    expect(snapshot(site.path('ejected'))).toEqual(built)
  },
)

test('the docs theme needs no config, no home page and no h1', async () => {
  const site = project({
    'manual/docs/b.md': matter('title: Second', '## Part\n\nText'),
    'manual/docs/a.md': '# First\n\n[b](b.md#part)',
  })
  expect(
    await site.run(['build', 'manual/docs', '--theme', 'docs', '--strict', '--base', '/x/']),
  ).toMatchObject({ status: 0 })
  expect(site.read('index.html')).toMatch(
    /<title>First · manual<.*<a href="\/x\/a.html" aria-current="page">First.*<a href="\/x\/b.html" rel="next">/s,
  )
  expect(site.read('b.html')).toContain('<h1>Second</h1><h2 id="part"><a class="anchor" href="#part"')
  expect(site.read('404.html')).toContain('href="/x/theme.css"')
})

test('the blog theme pages through the posts of each language', async () => {
  const posts = Array.from({ length: 11 }, (_, index) => [
    `site/posts/1994-${String(index + 1).padStart(2, '0')}-01-p.md`,
    matter(`title: P${index}\ntags: t`, 'Text'),
  ])
  const site = await buildSite(
    { ...Object.fromEntries(posts), 'site/about.md': '# About', 'site/fr/1995-01-01-un.md': '# Un' },
    {
      theme: 'blog',
      url: 'https://example.com/',
      highlight: false,
      languages: { en: {}, fr: { labels: { archive: 'Archives' } } },
    },
  )
  expect(said(site)).toEqual([])
  const titles = (path) => Array.from(site.read(path).matchAll(/<h2><a [^>]*>(\w+)/g), ([, title]) => title)
  expect([
    titles('index.html').length,
    titles('page/2/index.html'),
    titles('fr/index.html'),
    titles('tags/t/page/2/index.html'),
  ]).toEqual([10, ['P0'], ['Un'], ['P0']])
  expect(site.read('fr/archive/index.html')).toMatch(/<title>Archives ·.*<h2>1995<\/h2>/s)
  expect(site.read('posts/1994-02-01-p/index.html')).toMatch(
    /og:title.*<h1>P1<\/h1>.*Older<\/small> P0.*Newer<\/small> P2.*href="\/feed.xml">Feed/s,
  )
})

const quick = { highlight: false, search: false }

test('the docs theme reads a VitePress home page, its layouts and its links', async () => {
  const site = await buildSite(
    {
      'site/index.md': matter(
        'layout: home\nhero: { name: Kettle, actions: [{ text: Go, link: /a }] }\nfeatures: [{ title: Hot }]',
      ),
      'site/a.md': matter('layout: doc\nhero: a.png', '# A'),
      'site/C# b.md': '',
    },
    {
      ...quick,
      theme: 'docs',
      site: { editUrl: 'https://example.com/edit', links: [{ text: 'V', link: '/a' }] },
    },
  )
  expect(said(site)).toEqual([])
  expect(site.read('index.html')).toMatch(/<title>Kettle.*"\/a.html">V<.*>Kettle<\/h1>.*"\/a.html">Go<.*Hot/s)
  expect(site.read('C# b.html')).toContain('"https://example.com/edit/site/C%23%20b.md"')
})

test('the docs theme has a home page when the menu is empty, and wikilinks in a vault', async () => {
  const site = await buildSite(
    { 'site/.obsidian/app.json': '{}', 'site/a.md': matter('menu: false', '[[A|Self]]') },
    { ...quick, theme: 'docs' },
  )
  expect([said(site), site.read('index.html')]).toEqual([[], expect.stringContaining('a.html">Self</a>')])
})

test('Markdown that a theme does not publish is told of', async () => {
  const site = await buildSite(
    { 'index.md': '', 'plugins/a.md': '', 'b.mdx': '# B' },
    { ...quick, theme: 'docs', source: '.' },
  )
  expect(site.messages.map(({ code, file }) => `${code} ${file}`)).toEqual([
    'left-out plugins',
    'foreign-syntax b.mdx',
  ])
})

test("the blog theme needs no url, and a message names a theme's file shortly", async () => {
  const site = project({
    'htmledit.config.js':
      "export default { theme: 'blog', highlight: false, site: { links: { A: '/none' } } }",
    'site/1994-01-01-a.md': matter('layout: post', '# A'),
  })
  const { stderr } = await site.run(['build'])
  expect(stderr).toMatch(
    /^\(blog theme\) templates\/links.html:1.*first site\/1994-01-01-a.md.* 1 warning\./s,
  )
})
