import { expect, test } from 'vitest'
import { buildSite, renderOne } from '../site.ts'

const others = {
  'site/index.md': '',
  'site/guide.md': '',
  'site/d/index.md': '',
  'site/a b#[é]%.md': '',
  'site/e\u0301.png': '',
}

test('pretty URLs keep index and 404, and a permalink overrides', async () => {
  const permalink = (to) => `---\npermalink: ${to}\n---\n`
  const files = {
    'site/a/b.md': '',
    'site/a/index.md': '',
    'site/404.md': '',
    'site/c.html': '',
    'site/p.md': permalink('v/1.10'),
    'site/q.md': permalink('/q.xml'),
  }
  const { pages } = await buildSite(files, { urls: 'pretty' })
  expect(pages.map(({ url, output }) => `${url} ${output}`)).toEqual([
    '/404.html 404.html',
    '/a/b/ a/b/index.html',
    '/a/ a/index.html',
    '/c/ c/index.html',
    '/v/1.10/ v/1.10/index.html',
    '/q.xml q.xml',
  ])
})

test.each([
  ['../guide.md#x', {}, '../guide.html#x'],
  ['../guide.md?a=1&amp;b#x', { urls: 'pretty' }, '../../guide/?a=1&amp;b#x'],
  ['index.md', {}, './'],
  ['./pic.png', {}, './pic.png'],
  ['pic.png', { urls: 'pretty' }, '../pic.png'],
  ['../a%20b%23[é]%25.md', {}, '../a%20b%23%5B%C3%A9%5D%25.html'],
  ['../e%CC%81.png', {}, '../%C3%A9.png'],
  ['/guide.md', { base: 'docs' }, '/docs/guide.html'],
  ['/x.css', { url: 'https://example.com/blog' }, '/blog/x.css'],
  ['&page.url;', { base: '/b/' }, '/b/d/p.html'],
  ['/x.css', { base: './' }, '../x.css'],
  ['/', { base: './' }, '../index.html'],
  ['/guide.md', { base: './', urls: 'pretty' }, '../../guide/index.html'],
  ...['', '#x', '?x', '//a.b/c', 'mailto:a@b.md', '{{ url }}', '<?= $x ?>'].map((url) => [
    url,
    { urls: 'pretty', base: '/b/' },
    url,
  ]),
])('in d/p.html, %j with %j becomes %j', async (url, options, expected) => {
  const site = await renderOne('d/p.html', `<a href="${url}">`, options, others)
  expect(site.html).toBe(`<a href="${expected}">`)
})

test('a URL means what it meant where it was written', async () => {
  const site = await buildSite({
    'templates/layout.html':
      '<link href=s.css><img src="&page.image;" srcset="a.png 1x,b.png 2x" style="background:url(\'c.png\')"><video poster=d.png><style>a{b:url(e.png)}</style>&content;',
    'site/x/y/p.md': '---\nimage: own.png\n---\n&include(/z/part.html);',
    'site/z/part.html': '<img src="f.png">',
  })
  expect(site.read('x/y/p.html')).toBe(
    '<link href=../../s.css><img src="own.png" srcset="../../a.png 1x,../../b.png 2x" style="background:url(\'../../c.png\')"><video poster=../../d.png><style>a{b:url(../../e.png)}</style><img src="../../z/f.png">\n',
  )
})

test('404.html gets root-absolute URLs, and a page’s own base tag is respected', async () => {
  expect(
    (await renderOne('404.html', '<a href="guide.md"><a href="#x">', { base: '/b/' }, others)).html,
  ).toBe('<a href="/b/guide.html"><a href="#x">')
  expect((await renderOne('d/p.html', '<base href="/"><img src="x.png">', { urls: 'pretty' })).html).toBe(
    '<base href="/"><img src="x.png">',
  )
})

test('a template’s link to the current page is marked, inside nav only', async () => {
  const layout =
    '<a href="a.md"></a><nav><a href="/"></a><a href="a.md"></a><a href="a.md#x"></a></nav>&content;'
  const site = await buildSite({
    'templates/layout.html': layout,
    'site/index.md': '',
    'site/a.md': '<nav id=x><a href="a.md"></a></nav>',
  })
  expect(site.read('a.html').match(/<a[^>]*aria-current="page">/g)).toEqual([
    '<a href="a.html" aria-current="page">',
  ])
  expect(site.read('index.html').match(/<a[^>]*aria-current="page">/g)).toEqual([
    '<a href="/" aria-current="page">',
  ])
})
