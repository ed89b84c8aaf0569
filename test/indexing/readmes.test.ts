import { expect, test } from 'vitest'
import { buildSite, matter, project, said, snapshot } from '../site.ts'
import { patiently, serve } from '../vite/servers.ts'

const bare = { 'templates/layout.html': '&content;' }
const urls = ({ pages }) => Object.fromEntries(pages.map(({ path, url }) => [path, url]))
const hrefs = (html) => Array.from(html.matchAll(/(?:href|action)="(.*?)"/g), ([, url]) => url)

test('a README is the index of a folder that has no other', async () => {
  const others = {
    'a/index.md': '',
    'b/_index.md': '',
    'c/c.md': '',
    'd/index.html': '',
    'e/index.md': matter('draft: true'),
    'f/index.php': '',
    'to-g.md': matter('permalink: /g/'),
    'to-h.md': matter('aliases: /h/'),
  }
  const site = await buildSite(
    {
      ...Object.fromEntries(Object.entries(others).map(([path, text]) => [`site/${path}`, text])),
      ...Object.fromEntries(
        [...'abcdefghi'].map((name) => [`site/${name}/README.md`, matter('title: Read me')]),
      ),
      'plugins/i.js': `export default { name: 'i', version: '1.0.0', generate: () => [{ path: 'i/index.md', value: '' }] }`,
      'site/README.md': '[Guide](guide/)',
      'site/guide/ReadMe.markdown': '# Guide',
      'site/guide/index.js': '',
    },
    { bundles: true, copy: ['d/index.html'] },
  )
  expect(said(site)).toEqual([])
  expect(urls(site)).toMatchObject({
    'README.md': '/',
    'guide/ReadMe.markdown': '/guide/',
    ...Object.fromEntries([...'abcdefghi'].map((name) => [`${name}/README.md`, `/${name}/README.html`])),
  })
  expect(site.read('guide/ReadMe.html')).toContain('url=/guide/"')
})

test.each([{}, { urls: 'pretty', base: './' }, { urls: 'pretty', links: 'published' }])(
  'it makes the site that an index.md makes, with %j',
  async (options) => {
    const build = (name) =>
      buildSite(
        {
          'templates/layout.html': '&content; &page.next.title(default=""); &languages;',
          [`site/${name}.md`]: `# Home\n\n&pages;\n\n[a](guide/) [b](guide/${name}.md) [c](notes/)`,
          [`site/${name}.fr.md`]: '# Accueil\n\n&pages;',
          [`site/guide/${name}.md`]: matter(
            'title: Guide\nsort: title\npaginate: { size: 1 }',
            '&pages; [up](../)',
          ),
          'site/fr/guide/index.md': '# Le guide',
          'site/guide/z.md': '# A',
          'site/guide/deep/y.md': '# B',
          [`site/notes/${name}.md`]: matter('title: Notes\npermalink: /n/:slug/'),
          [`site/2020-01-02-trip/${name}.md`]: '# Trip\n\n&page.date;',
          [`site/wip/${name}.md`]: matter('draft: true'),
          'site/wip/part.md': 'Secret',
          [`site/hugo/${name}.md`]: matter('title: Hugo\ncascade: { draft: true }'),
          'site/hugo/page.md': matter('title: Secret'),
        },
        { ...options, languages: { en: {}, fr: {} } },
      )
    const [readme, index] = [await build('README'), await build('index')]
    const pages = (site) =>
      Object.entries(snapshot(site.path('_site'))).filter(([path]) => !/README/.test(path))
    expect(index.ok).toBe(true)
    expect(pages(readme)).toEqual(pages(index))
    expect(readme.codes.toSorted()).toEqual(index.codes.toSorted())
  },
)

test('the cache and the preview follow an index.md that comes and goes', async () => {
  const site = project({
    ...bare,
    'site/a.md': '[x](g/README.md) [y](g/README)',
    'site/g/README.md': 'Read me',
  })
  const first = snapshot((await site.build()).path('_site'))
  await site.write({ 'site/g/index.md': 'Index' }).build()
  expect([site.read('g/README.html'), site.read('g/index.html')]).toEqual([
    '<p>Read me</p>\n',
    '<p>Index</p>\n',
  ])
  expect(hrefs(site.read('a.html'))).toEqual(['g/README.html', 'g/README.html'])
  await site.write({ 'site/g/index.md': null }).build()
  expect(snapshot(site.path('_site'))).toEqual(first)

  const { text } = await serve(site)
  expect([await text('g/'), await text('g/README.html')]).toEqual([
    expect.stringContaining('Read me'),
    expect.stringContaining('url=/g/'),
  ])
  // The watcher may still be starting, so the file is written until it is noticed.
  const withIndex = () => site.write({ 'site/g/index.md': 'Index' }) && text('g/README.html')
  await expect.poll(withIndex, { ...patiently, interval: 100 }).toContain('Read me')
})

test('a link with no ending finds its page, unless something answers to it', async () => {
  const found = {
    Bread: 'Bread.html',
    '../guide/setup#part': '../guide/setup.html#part',
    '/guide/setup?q': '/guide/setup.html?q',
    'v1.2': 'v1.2.html',
    'Caf%C3%A9': 'Caf%C3%A9.html',
  }
  const kept = ['LICENSE', 'both', 'moved', 'nothing']
  const links = [...Object.keys(found), ...kept]
  const site = await buildSite({
    ...bare,
    ...Object.fromEntries(
      ['Bread.md', 'v1.2.md', 'Café.markdown', 'LICENSE', 'LICENSE.md', 'both.md', 'both/index.md'].map(
        (name) => [`site/a/${name}`, ''],
      ),
    ),
    'site/a/moved.md': matter('aliases: /a/moved/'),
    'site/guide/setup.md': '## Part',
    'site/a/md.md': links.map((url) => `[x](${url})`).join('\n'),
    'site/a/hand.html': `${links.map((url) => `<a href="${url}">x</a>`).join('')}<form action="Bread"></form>`,
  })
  expect(hrefs(site.read('a/md.html'))).toEqual([...Object.values(found), ...kept])
  expect(hrefs(site.read('a/hand.html'))).toEqual([...Object.values(found), ...kept, 'Bread'])
  expect(site.codes).toEqual(['broken-link', 'broken-link'])
  await site.write({ 'site/a/nothing.md': '', 'site/a/moved.md': '' }).build()
  expect(hrefs(site.read('a/md.html')).slice(-2)).toEqual(['moved.html', 'nothing.html'])
})

test('with published links, the page’s URL is tried first', async () => {
  const site = await buildSite(
    {
      ...bare,
      'site/g/a.md': '[x](../b) [y](b) [z](../c)',
      'site/g/b.md': '',
      'site/g/c.md': matter('permalink: /see/'),
    },
    { urls: 'pretty', links: 'published' },
  )
  expect([said(site), hrefs(site.read('g/a/index.html'))]).toEqual([[], ['../b', '../b/', '../../see/']])
})

test('a reference to a definition across an include is reported where it stands', async () => {
  const site = await buildSite({
    'links.md': '[s]: https://example.com/shop\n[own]: /\n',
    'part.md': 'Text\n\n[Back][home] and [shop][S]',
    'site/index.md':
      'See [the shop][s].\n\n`[a][s]` \\[s] [own] [none][x]\n\n```\n[s]\n```\n\n&include(../part.md);\n\n&include(../links.md);\n\n[home]: /\n[own]: /',
  })
  expect(said(site).sort()).toEqual([
    'note left-out site/index.md:11',
    'warning left-out part.md:3',
    'warning left-out part.md:3',
    'warning left-out site/index.md:1',
  ])
})

test('a README gives way to a module that emits an index', async () => {
  const modules = [{ name: 'home', version: '1.0.0', finish: ({ emit }) => emit('index.html', 'Emitted') }]
  const built = await project({ ...bare, 'site/README.md': 'Read' }).build({ modules })
  expect([said(built), built.read('index.html'), built.read('README.html').trim()]).toEqual([
    [],
    'Emitted',
    '<p>Read</p>',
  ])
})

test('where its code does not show that, it is an error whose fix works', async () => {
  const home = 'index.html'
  const modules = [{ name: 'home', version: '1.0.0', finish: ({ emit }) => emit(home, 'Emitted') }]
  const site = project({ ...bare, 'site/README.md': 'Read' })
  expect((await site.build({ modules })).messages).toMatchObject([
    { fix: expect.stringContaining('permalink') },
  ])
  const built = await site
    .write({ 'site/README.md': matter('permalink: /README.html', 'Read') })
    .build({ modules })
  expect([said(built), site.read('index.html'), site.read('README.html')]).toEqual([
    [],
    'Emitted',
    expect.stringContaining('Read'),
  ])
})
