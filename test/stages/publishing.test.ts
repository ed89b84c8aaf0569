import { expect, test } from 'vitest'
import { sitemap } from '../../src/stages/publishing/sitemap.ts'
import { buildSite } from '../site.ts'
import { parseXml } from '../xml.ts'

const options = {
  url: 'https://example.com/sub/',
  feed: { from: 'blog' },
  site: { title: 'A & <B>' },
  checkLinks: false,
}
const files = {
  'templates/header.html': 'HEADER',
  'site/404.md': '',
  'site/index.md': '',
  'site/blog/a&b.md':
    '---\ntitle: "]]> </title> \\x01 \\uD800"\ndate: 1990-01-02\naliases: [old/a, /old/b.html, /]\n---\n[i](../index.md#x) ![](p.png) [r](/r) [s](#s) ]]>',
  'site/blog/whole.html':
    '---\ndate: 1991-01-01 10:00 +02:00\nmodified: 1992-01-01\n---\n<html><head><title>W</title></head><body>\x02<img srcset="a.png 2x"></body></html>',
}

test('the feed is well-formed, with full content and absolute URLs, and is linked from the head', async () => {
  const site = await buildSite(files, options)
  const at = parseXml(site.read('feed.xml'))
  expect([at('feed/title'), at('feed/updated'), at('feed/author/name')]).toEqual([
    ['A & <B>'],
    ['1992-01-01T00:00:00Z'],
    ['A & <B>'],
  ])
  expect(at('feed/entry/id')).toEqual([
    'https://example.com/sub/blog/whole.html',
    'https://example.com/sub/blog/a%26b.html',
  ])
  expect(at('feed/entry/published')).toEqual(['1991-01-01T10:00:00+02:00', '1990-01-02T00:00:00Z'])
  expect(at('feed/entry/content')).toEqual([
    '<img srcset="https://example.com/sub/blog/a.png 2x">',
    '<p><a href="https://example.com/sub/#x">i</a> <img src="https://example.com/sub/blog/p.png" alt=""> <a href="https://example.com/sub/r">r</a> <a href="https://example.com/sub/blog/a%26b.html#s">s</a> ]]&gt;</p>\n',
  ])
  expect(site.read('index.html')).toMatch(
    /<link rel="alternate" type="application\/atom\+xml" href="\/sub\/feed.xml".*<\/head>/s,
  )
})

test('the sitemap lists pages, but not 404 or redirects', async () => {
  const at = parseXml((await buildSite(files, options)).read('sitemap.xml'))
  expect(at('urlset/url/loc').map((url) => url.replace(options.url, '/'))).toEqual([
    '/blog/a%26b.html',
    '/blog/whole.html',
    '/',
  ])
})

test('the sitemap splits at 50,000', async () => {
  const emitted = {}
  const pages = Array.from({ length: 50_001 }, (_, index) => ({
    url: `/p${index}.html`,
    output: `p${index}.html`,
    data: {},
  }))
  await sitemap.finish({
    kept() {},
    pages,
    config: { url: 'https://example.com', base: '/' },
    files: new Set(),
    dateOf() {},
    emit: (path, xml) => Object.assign(emitted, { [path]: parseXml(xml) }),
  })
  expect(emitted['sitemap.xml']('sitemapindex/sitemap/loc')).toEqual([
    'https://example.com/sitemap-1.xml',
    'https://example.com/sitemap-2.xml',
  ])
  expect(['sitemap-1.xml', 'sitemap-2.xml'].map((name) => emitted[name]('urlset/url').length)).toEqual([
    50_000, 1,
  ])
})

test('the sitemap splits before 50 MB, and declares the namespace only in a file that has alternates', async () => {
  const emitted = {}
  const languages = Array.from({ length: 50 }, (_, index) => ({ code: `x-${index}` }))
  const pageIn = (code, name) => ({
    path: `${code}/${name}`,
    url: `/${code}/${name}`,
    output: 'a.html',
    data: {},
    localized: { code },
  })
  const translated = languages.map(({ code }) => pageIn(code, 'a'.repeat(19_000)))
  const alone = Array.from({ length: 200 }, (_, index) => pageIn('x-0', index + 'b'.repeat(19_000)))
  await sitemap.finish({
    kept() {},
    pages: [...translated, ...alone],
    languages,
    translationsOf: (page) => (translated.includes(page) ? translated.filter((other) => other !== page) : []),
    config: { url: 'https://example.com', base: '/' },
    files: new Set(),
    dateOf() {},
    emit: (path, xml) => Object.assign(emitted, { [path]: xml }),
  })
  const parts = [emitted['sitemap-1.xml'], emitted['sitemap-2.xml']]
  expect(parts.map((xml) => [xml.length <= 50e6, xml.includes('xmlns:xhtml')])).toEqual([
    [true, true],
    [true, false],
  ])
  expect(parts.flatMap((xml) => xml.match(/<url>/g))).toHaveLength(250)
})

test('a feed or sitemap in the source wins', async () => {
  const site = await buildSite({ 'site/feed.xml': 'mine', 'site/sitemap.xml': 'mine' }, options)
  expect([site.files().map(site.read), site.messages]).toEqual([['mine', 'mine'], []])
})

test('aliases redirect, and one that clashes with a page is a warning', async () => {
  const site = await buildSite(files, options)
  expect(site.messages).toMatchObject([
    { severity: 'warning', code: 'alias-clash', file: 'site/blog/a&b.md', line: 4 },
  ])
  for (const name of ['old/a/index.html', 'old/b.html']) {
    expect(site.read(name)).toMatch(
      /<title>\]\]&gt; &lt;\/title&gt;.*content="0; url=\/sub\/blog\/a%26b\.html"/s,
    )
  }
})
