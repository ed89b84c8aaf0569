import { expect, test } from 'vitest'
import { buildSite, matter, project, renderOne, said, snapshot } from '../site.ts'

const languages = {
  en: { name: 'English' },
  fr: { name: 'Français', site: { title: 'Mon site', more: { b: 'deux' } }, labels: { next: 'Suivant' } },
  ar: {},
}
const options = { languages, urls: 'pretty', site: { title: 'My site', more: { a: 'one', b: 'two' } } }
const withLayout = (layout, files) => ({ 'templates/layout.html': layout, ...files })
const read = (site, ...urls) => urls.map((url) => site.read(`${url}index.html`))

test("a page's language is its lang, else its top folder, else its suffix, else the default", async () => {
  const site = await buildSite(
    withLayout('&page.lang; &page.dir; &page.title;: &site.title; &site.more.a; &site.more.b;&content;', {
      'site/a.md': '',
      'site/a.fr.md': '',
      'site/b.en.md': '',
      'site/ar/a.md': '',
      'site/blog/index.fr.md': '',
      'site/fr/c.md': matter('lang: en'),
      'site/d.md': matter('lang: fr_CA'),
      'site/e.v2.md': '',
    }),
    options,
  )
  expect(said(site)).toEqual([])
  expect(Object.fromEntries(site.files().map((path) => [path, site.read(path)]))).toEqual({
    'a/index.html': 'en ltr a: My site one two',
    'ar/a/index.html': 'ar rtl a: My site one two',
    'b/index.html': 'en ltr b: My site one two',
    'd/index.html': 'fr_CA ltr d: Mon site one deux',
    'e.v2/index.html': 'en ltr e.v2: My site one two',
    'fr/a/index.html': 'fr ltr a: Mon site one deux',
    'fr/blog/index.html': 'fr ltr index: Mon site one deux',
    'fr/c/index.html': 'en ltr c: My site one two',
  })
})

test('the default language may have a folder, to which the root then leads', async () => {
  const site = await buildSite(
    { 'site/en/index.md': '&pages;', 'site/a.en.md': '', 'site/a.fr.md': '', 'site/index.fr.md': '' },
    options,
  )
  expect(site.files()).toEqual([
    'en/a/index.html',
    'en/index.html',
    'fr/a/index.html',
    'fr/index.html',
    'index.html',
  ])
  expect(site.read('index.html')).toContain('url=/en/')
  expect(site.read('en/index.html').match(/<li>.*/g)).toEqual(['<li><a href="/en/a/">a</a></li>'])
})

test('translations go by path or by key, and the switcher falls back on a home page', async () => {
  const site = await buildSite(
    withLayout(
      '&each(page.translations);&item.lang; &item.name; &item.url; &item.title;;&/each;|&languages(join=" ");&item.url;&/languages;&content;',
      {
        'site/about.md': matter('title: About'),
        'site/fr/about/index.html': matter('title: À propos'),
        'site/fish.md': matter('translationKey: f'),
        'site/fr/poisson.md': matter('translationKey: f'),
        'site/fr/fish.md': matter('translationKey: other'),
        'site/ar/index.md': '',
        'site/index.md': '&languages;',
      },
    ),
    options,
  )
  expect(said(site)).toEqual([])
  expect(read(site, 'about/', 'fr/poisson/', 'fr/fish/')).toEqual([
    'fr Français /fr/about/ À propos;|/about/ /fr/about/ /ar/',
    'en English /fish/ fish;|/fish/ /fr/poisson/ /ar/',
    '|/ /fr/fish/ /ar/',
  ])
  expect(site.read('index.html')).toContain(`<nav class="languages" aria-label="Languages">
<ul>
<li><a href="/" lang="en" hreflang="en" aria-current="page">English</a></li>
<li><a href="/fr/about/" lang="fr" hreflang="fr">Français</a></li>
<li><a href="/ar/" lang="ar" hreflang="ar">العربية</a></li>`)
})

const blog = withLayout('&content;', {
  'templates/tag.html': '&page.lang;:&pages;&item.title;&/pages;',
  'site/posts/1995-01-01-a.md': matter('title: A\ntags: x', '&page.previous.title;'),
  'site/posts/1995-01-03-b.md': matter('title: B\ntags: x'),
  'site/posts/1995-01-02-a.fr.md': matter('title: Un\ntags: x', '&page.previous.title; &tags(join="");'),
  'site/fr/posts/1995-01-04-c.md': matter('title: Deux'),
  'site/fr/404.md': '',
})

test("listings, groups, neighbours, pagination and tag pages stay in the page's language", async () => {
  const lists = ['posts', '/', 'posts, lang=all', 'posts, lang=en', 'fr/posts', 'tag=x'].map(
    (args) => `&pages(${args});&item.title;&/pages;`,
  )
  const home = `${lists.join(' ')} &groups(posts, by=tags);&group.url;&group.count;&/groups;`
  const paged = matter(
    'paginate: { size: 1 }\nlisted: false',
    '&pages;&item.title;&/pages; &page.pager.count; &page.translations; &pager;',
  )
  const site = await buildSite(
    {
      ...blog,
      'site/index.html': home,
      'site/fr/index.html': home,
      'site/posts/index.html': paged,
      'site/posts/index.fr.html': paged,
    },
    options,
  )
  expect(said(site)).toEqual([])
  expect(
    read(site, '', 'fr/', 'tags/x/', 'fr/tags/x/', 'posts/1995-01-01-a/', 'fr/posts/1995-01-02-a/'),
  ).toEqual([
    'BA BA DeuxBUnA BA DeuxUn BA /tags/x/2',
    'DeuxUn DeuxUn DeuxBUnA BA DeuxUn Un /fr/tags/x/1',
    'en:BA',
    'fr:Un',
    '<p>B</p>\n',
    '<p>Deux <a href="/fr/tags/x/" rel="tag">x</a></p>\n',
  ])
  expect(site.read('fr/posts/index.html')).toMatch(/^Deux 2 English .*rel="next">Suivant</s)
  expect(site.read('fr/posts/page/2/index.html')).toMatch(/^Un 2 English .*rel="prev">Previous</s)
})

test("titles sort by the language's rules", async () => {
  const files = ['de', 'sv'].flatMap((code) => [
    [`site/${code}/index.html`, '&pages(sort=title);&item.title;&/pages;'],
    ...['Z', 'Ä'].map((title, index) => [`site/${code}/${index}.md`, `# ${title}`]),
  ])
  const site = await buildSite(withLayout('&content;', Object.fromEntries(files)), {
    languages: { de: {}, sv: {} },
  })
  expect(read(site, 'de/', 'sv/')).toEqual(['ÄZ', 'ZÄ'])
})

test("a default permalink stays under the language's folder", async () => {
  const site = await buildSite(blog, {
    ...options,
    defaults: { '**/posts/*': { permalink: '/:year/:slug/' } },
  })
  expect(site.files().filter((path) => path.includes('1995'))).toEqual([
    '1995/a/index.html',
    '1995/b/index.html',
    'fr/1995/a/index.html',
    'fr/1995/c/index.html',
  ])
})

test('every word that htmledit writes is a label', async () => {
  const labels = {
    previous: 'ζ<',
    next: 'ζ',
    pages: 'ζ"',
    contents: 'ζ',
    languages: 'ζ',
    footnotes: 'ζ<',
    backToReference: '{number} ζ',
    moved: '{link} ζ<',
    own: 'ζ',
  }
  const site = await buildSite(
    withLayout('&content;', {
      'site/index.md': matter(
        'title: ζ\npaginate: { size: 1 }\naliases: [old]',
        '&toc;\n\n## ζ\n\nζ[^1] &labels.own;\n\n&pager;\n\n&languages;\n\n[^1]: ζ',
      ),
      'site/1.md': '',
      'site/2.md': '',
    }),
    { languages: { el: { name: 'ζ', labels } } },
  )
  expect(said(site)).toEqual([])
  for (const html of read(site, '', 'page/2/', 'old/')) {
    const words = html.replace(/<script>.*/, '').replace(/<[^>]*?(?:aria-label="([^"]*)"[^>]*)?>/g, ' $1 ')
    expect(words.replace(/&(?:lt|quot);/g, '')).not.toMatch(/[a-z<]/i)
  }
})

test('the default layout runs from right to left where the language does', async () => {
  const site = await buildSite({ 'site/a.md': matter('lang: he') })
  expect(site.read('a.html')).toContain('<html lang="he" dir="rtl">')
})

test.each([
  ['a language that the site lacks', { 'site/a.md': matter('lang: de') }, 'note ignored-value site/a.md:2'],
  ['a listing of one', { 'site/a.md': '&pages(lang=fe);' }, 'warning bad-argument site/a.md:1'],
  [
    'one key twice',
    { 'site/a.md': matter('translationKey: k'), 'site/b.md': matter('translationKey: k') },
    'warning ignored-value site/b.md:2',
  ],
  [
    'a layout in one language',
    withLayout('\n<html lang="en">&content;', { 'site/fr/a.md': '' }),
    'warning ignored-value templates/layout.html:2',
  ],
  [
    'a layout with no direction',
    withLayout('<html lang="&page.lang;">&content;', { 'site/ar/a.md': '' }),
    'note ignored-value templates/layout.html:1',
  ],
  [
    'a suffix and a folder for one page',
    { 'site/a.fr.md': '', 'site/fr/a.md': '' },
    'error output-clash site/fr/a.md',
  ],
])('%s is told', async (_title, files, message) =>
  expect(said(await buildSite(files, options))).toEqual([message]),
)

test.each([
  { languages: {} },
  { languages: ['en'] },
  { languages: { 'my language': {} } },
  { languages: { fr: { nmae: 'x' } } },
  { labels: { prevous: 'x' } },
])('a config of %j is refused', async (config) =>
  expect((await buildSite({ 'site/a.md': '' }, config)).codes).toEqual(['bad-config']),
)

test('a second build, and one in threads, equal a clean one', async () => {
  const site = project({
    ...blog,
    'templates/layout.html': '&languages;&page.language.folder;&tags;&content;',
    'site/index.md': '&pages(posts);',
  })
  await site.build(options)
  for (const edit of [
    { 'site/fr/posts/1995-01-03-b.md': '' },
    { 'site/ar/index.md': '' },
    { 'site/en/z.md': '' },
  ]) {
    await site.write(edit).build(options)
    await site.build({ ...options, out: 'clean', force: true, jobs: 'site/en/z.md' in edit ? 2 : 1 })
    expect(snapshot(site.path('_site'))).toEqual(snapshot(site.path('clean')))
  }
  expect((await site.write({ 'site/en/z.md': 'Changed' }).build(options)).rendered).toBe(1)
})

test('.absolute gives the full address, from the file that holds the value', async () => {
  const page = matter(
    'image: my pic.png?v=1\nroot: /a.png\nfull: https://cdn.test/a\nbare: //cdn.test/a\nsource: ../c.md#x\nown: { absolute: mine, url: x }',
    '&page.url.absolute; &page.image.absolute; &page.root.absolute; &page.full.absolute; &page.bare.absolute; &page.source.absolute; &site.logo.absolute; &data.d.u.absolute; &page.own.absolute; &pages(/, limit=1);&item.absolute;&/pages;',
  )
  const site = await buildSite(
    withLayout('&content;', { 'site/x/b.html': page, 'site/c.md': '', 'data/d.yml': 'u: d.png' }),
    {
      url: 'https://example.com/docs/',
      urls: 'pretty',
      site: { logo: 'logo.svg' },
    },
  )
  expect(said(site)).toEqual([])
  expect(site.read('x/b/index.html').replaceAll('https://example.com/docs', '~')).toBe(
    '~/x/b/ ~/x/my%20pic.png?v=1 ~/a.png https://cdn.test/a https://cdn.test/a ~/c/#x ~/logo.svg ~/d.png mine ~/c/',
  )
  const bare = await renderOne('a.html', '&page.url.absolute;')
  expect([bare.html, bare.messages]).toMatchObject([
    '/a.html',
    [{ severity: 'warning', message: expect.stringContaining('`url`') }],
  ])
})

test('what is meant to choose a language, and does not, is reported', async () => {
  const site = await buildSite(
    withLayout('&content;', {
      'site/en/404.md': '',
      'site/en/a.md': matter('language: fr'),
      'site/en/b.md': matter('translationkey: k\nlanguage: Rust'),
      'site/en/b.fr-CA.md': '',
      'site/en/b.js.md': '',
      'site/de/a.md': '',
      'site/it/a.md': '',
      'site/it/printers.md': '',
    }),
    { languages, labels: { moved: 'See {url}', backToReference: 'Back to {number}' } },
  )
  expect(said(site).sort()).toEqual([
    'note ignored-value site/de/a.md',
    'note ignored-value site/en/a.md:2',
    'note ignored-value site/en/b.fr-CA.md',
    'note ignored-value site/en/b.md:2',
    'note left-out site/en/404.md',
    'warning ignored-value',
  ])
})

test("a language's addresses follow its folder, with or without a home page", async () => {
  const site = await buildSite(
    withLayout('&page.language.url;&content;', { 'site/pt-br/a.md': matter('permalink: /:lang/b/') }),
    { languages: { en: {}, 'pt-BR': {} } },
  )
  expect([said(site), site.files(), ...read(site, 'pt-br/b/')]).toEqual([
    [],
    ['pt-br/b/index.html'],
    '/pt-br/',
  ])
})

test("a draft index holds back its own language's pages, and the default language's holds back all", async () => {
  const section = (name, drafted) => ({
    [`site/${name}/index.md`]: drafted === 'en' ? matter('draft: true') : '![](p.png)',
    ...(drafted === 'fr' ? { [`site/${name}/index.fr.md`]: matter('draft: true') } : {}),
    [`site/${name}/a.md`]: 'A',
    [`site/${name}/a.fr.md`]: 'A',
    [`site/${name}/p.png`]: 'P',
  })
  const site = await buildSite({ ...section('one', 'fr'), ...section('two', 'en') }, { languages })
  expect(site.files()).toEqual(['one/a.html', 'one/index.html', 'one/p.png'])
})

test('a default permalink leaves a translated 404 page where a host finds it', async () => {
  const defaults = { '**': { permalink: '/:slug/' } }
  const site = await buildSite({ 'site/404.md': '', 'site/404.fr.md': '' }, { languages, defaults })
  expect(site.files()).toEqual(['404.html', 'fr/404.html'])
})

test('a picture given as a map has an absolute address', async () => {
  const files = {
    'site/a/b.html': `${matter('image: { src: o.png }')}&page.image.absolute;`,
    'site/a/o.png': '',
  }
  const site = await buildSite(withLayout('&content;', files), { url: 'https://example.com' })
  expect(site.read('a/b.html')).toBe('https://example.com/a/o.png')
})
