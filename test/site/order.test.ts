import { expect, test } from 'vitest'
import { buildSite, matter, renderOne } from '../site.ts'

test.each([
  [['"1.2"', '"1.9"', '"1.10"']],
  [['1.9', '1.10', '1.11', '2.0.1']],
  [['0.25', '0.5', '1.0', 'none']],
  [['-10', '-1.50', '2']],
  [['part 2', 'Part 3', 'part 10']],
])('%j is in order', async (values) => {
  const pages = values.map((value, index) => [`site/l/${9 - index}.md`, matter(`V: ${value}\nn: ${index}`)])
  const { html } = await renderOne(
    'a.html',
    '&pages(l, sort=v, template=t);',
    {},
    { ...Object.fromEntries(pages), 'templates/t.html': '&item.n;' },
  )
  expect(html).toBe(values.map((_, index) => index).join(''))
})

test('neighbours follow the listing, through subfolders and by natural paths', async () => {
  const paths = ['b/part-2', 'b/part-10', 'b/sub/part', 'b/z/z']
  const site = await buildSite({
    ...Object.fromEntries(paths.map((path) => [`site/${path}.html`, ''])),
    'site/b/index.html': '&pages;',
    'site/other.html': '',
    'templates/layout.html': '&content;&page.next.url(default="");',
  })
  const urls = paths.map((path) => `/${path}.html`)
  expect(site.read('b/index.html').match(/\/b\/[^"]+/g)).toEqual(urls)
  expect(paths.map((path) => site.read(`${path}.html`))).toEqual([...urls.slice(1), ''])
})

test.each([
  ['<figure><figcaption><p>Credit</p></figcaption></figure>\n\nOpening.'],
  ['> Epigraph\n\n![Badge](a.png)\n\nOpening.'],
  ['<nav><p>Menu</p></nav>\n<p hidden>No</p>\n\nOpen<span aria-hidden="true">★</span>ing.'],
  [matter('summary: ""\ndescription: " "', 'Opening.')],
  ['> Opening.'],
])('the summary of %j', async (source) => {
  const files = { 'site/l/a.md': source, 'templates/t.html': '&item.summary;' }
  expect((await renderOne('a.html', '&pages(l, template=t);', {}, files)).html).toBe('Opening.')
})

test('a line in the contents is what a reader reads', async () => {
  const source =
    '<h2>A<a href="#a">¶</a></h2><h2><ruby>漢<rt>kan</rt></ruby></h2><h2><img alt="Logo"></h2><h2></h2><template><h2>No</h2></template>'
  const { html } = await renderOne('a.html', source, {}, { 'templates/layout.html': '&toc;&content;' })
  expect(html.match(/(?<=<li><a[^>]*>)[^<]*/g)).toEqual(['A', '漢', 'Logo'])
})

test('a date keeps its offset, unless the site has a zone', async () => {
  const source = matter('date: 1991-06-10 21:30 -0700', '&page.date(d HH:mm);')
  expect((await renderOne('a.html', source)).html).toBe('10 21:30')
  expect((await renderOne('a.html', source, { timeZone: 'UTC' })).html).toBe('11 04:30')
})
