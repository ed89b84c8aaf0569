import { existsSync, readdirSync, symlinkSync } from 'node:fs'
import { expect, test } from 'vitest'
import { project, said, snapshot } from '../site.ts'
import { adopted } from './adopting.ts'

const PAGES = {
  'index.html': 'Home',
  'bread.html': 'Bread',
  'shop/cakes.html': 'Cakes',
  'shop/old/pies.html': 'Pies',
}

function pageAt(path, { year = 2020, without = '', mark = ' class="active"', words = '' } = {}) {
  const up = '../'.repeat(path.split('/').length - 1)
  const title = PAGES[path] ?? 'Lost'
  const items = Object.entries(PAGES).flatMap(([target, name]) =>
    name === without ? [] : `  <li${target === path ? mark : ''}><a href="${up}${target}">${name}</a></li>\n`,
  )
  return `<!DOCTYPE html>
<html lang="en">
<head>
<title>${title} | Bakery</title>
<meta name="description" content="All about ${title}.">
<link rel="stylesheet" href="${up}style.css">
</head>
<body>
<ul id="menu">
${items.join('')}</ul>
<main>
<h1>${title}</h1>
<p>${`${title} is good. `.repeat(5)}${words}</p>
</main>
<footer>&copy; ${year} The Bakery, 12 Mill Lane. Open every day but Monday.</footer>
</body>
</html>
`
}

const bakery = (options = {}) => ({
  ...Object.fromEntries(Object.keys(PAGES).map((path) => [path, pageAt(path, options[path] ?? options.all)])),
  'style.css': 'body{}',
})
const having = (files, text) => Object.keys(files).filter((path) => files[path].includes(text))

test('pasted parts become templates, and one edit to the menu reaches every page', async () => {
  const site = await adopted({ ...bakery(), '404.html': pageAt('404.html') })
  expect(site.after).toEqual(site.before)
  expect(Object.keys(site.report)).toEqual(
    'pages adopted identical templates bytesBefore bytesAfter drift messages'.split(' '),
  )
  expect(site.report).toMatchObject({ pages: 5, adopted: 5, identical: 5, drift: [], messages: [] })
  expect(site.report.bytesAfter).toBeLessThan(site.report.bytesBefore * 0.7)
  expect(having(site.templates, '&if')).toEqual([])
  expect(site.text('htmledit.config.ts')).toContain("current: { class: 'active', on: 'li', within: '#menu' }")
  expect(site.text('site/shop/cakes.html')).toMatch(
    /^---\ntitle: Cakes\ndescription: All about Cakes\.\n---\n/,
  )
  expect(having(site.templates, '>Pies<')).toEqual(['menu.html'])

  const after = await site.rebuild({
    'templates/menu.html': site.templates['menu.html'].replace('>Pies<', '>Tarts<'),
    'site/new.md': '# New',
  })
  expect(having(after, '>Tarts<')).toHaveLength(6)
})

test('near-copies are kept and reported, and --unify gives them the common version', async () => {
  const files = bakery({ 'bread.html': { year: 2019 }, 'index.html': { without: 'Pies' } })
  const kept = await adopted(files)
  expect(kept.after).toEqual(kept.before)
  expect(kept.report.drift.map(({ template, pages }) => `${template} ${pages}`)).toEqual([
    'menu index.html',
    'footer bread.html',
  ])
  expect(kept.report.drift[1].diff).toMatch(/^-.*2020.*\n\+.*2019/)

  const unified = await adopted(files, '--unify')
  expect(unified.after).toEqual(bakery())
  expect(unified.report.identical).toBe(2)
  expect(unified.report.changes.map(({ diff }) => diff.match(/^[-+][^-+].*/gm).length)).toEqual([2, 1])
})

test('whatever a build would otherwise change keeps its bytes and its address', async () => {
  const site = await adopted({
    ...bakery({ all: { words: '&date; &page.title; &include(x); &&nothing; <a href="notes.md">n</a>' } }),
    'notes.md': '---\ndraft: true\n---\n# Notes',
    'README.md': '# Read me',
    'a.TXT': 'Plain &header;',
    'part.html': '<li>Fetched &menu;</li>',
    'matter.html': '---\ndraft: true\n---\n<p>x',
    '!odd [1].htm': '<p>Odd',
    'style.css~': 'old',
    '_private/x.html': '<!doctype html><title>X</title>&footer;',
    'empty.html': '',
  })
  expect(site.after).toEqual(site.before)
  expect(site.report.adopted).toBe(4)
})

test.each([
  ['Latin-1 with CRLF', (text) => Buffer.from(text.replaceAll('\n', '\r\n'), 'latin1')],
  ['UTF-8 with a BOM', (text) => Buffer.from(`\uFEFF${text}`)],
  ['UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['bare CR', (text) => text.replaceAll('\n', '\r')],
  [
    'a declared charset',
    (text) => Buffer.from(text.replace('<head>', '<head><meta charset="iso-8859-1">'), 'latin1'),
  ],
])('pages in %s share their templates', async (_name, encode) => {
  const texts = Object.entries(bakery({ 'bread.html': { words: 'Crème brûlée.' } }))
  const site = await adopted(
    Object.fromEntries(texts.map(([path, text]) => [path, encode(text.replace('The Bakery', 'Le Café'))])),
  )
  expect(site.after).toEqual(site.before)
  expect(site.report).toMatchObject({ adopted: 4, messages: [] })
})

test('server-side includes are turned on, and proved against what a server gives', async () => {
  const site = await adopted({
    ...bakery(),
    'top.html': '<!doctype html><title><!--#echo var="DOCUMENT_NAME" --></title>',
    'news.shtml':
      '<!--#include virtual="top.html" -->&date; <!--#fsize file="bread.html" --><!--#exec cmd="ls" -->',
    'piece.html': '<p><!--#config timefmt="%s" --><!--#echo var="DATE_GMT" -->',
    'loop.shtml': '<!--#include file="loop.shtml" -->',
  })
  expect(site.after['news.shtml']).toMatch(/^<!doctype html><title>news.shtml<\/title>&date; \d+ \[an error/)
  expect([site.after['piece.html'], site.after['loop.shtml']]).toEqual([
    '<p>798645600',
    site.before['loop.shtml'],
  ])
  expect(said(site.report)).toEqual(['warning needs-server loop.shtml', 'warning needs-server news.shtml:1'])
  expect(site.report).toMatchObject({ adopted: 3, identical: 8 })
})

test('the summary tells what is shared, what has drifted and what is left out', async () => {
  const files = Object.entries({ ...bakery({ 'bread.html': { year: 2019 } }), '.git/HEAD': 'x' })
  const folder = project({
    ...Object.fromEntries(files.map(([path, text]) => [`old/${path}`, text])),
    secret: 'x',
  })
  symlinkSync(folder.path('secret'), folder.path('old/link.html'))
  const before = snapshot(folder.root)
  const { stdout, stderr } = await folder.run(['adopt', 'old', '--dry-run'])
  expect(stdout).toMatch(/Drift from &footer; in bread.html\n-.*2020.*\n\+.*2019/)
  expect(stdout).toMatch(
    /templates\/menu.html +4 pages.*4 of 4 pages.*repeated text is gone.*Nothing was written/s,
  )
  expect(stderr).toMatch(/\.git.*dot-file.*link\.html.*outside the folder/s)
  expect(snapshot(folder.root)).toEqual(before)

  await folder.run(['adopt', 'old'])
  expect(readdirSync(folder.root).sort()).toEqual([
    'htmledit.config.ts',
    'old',
    'secret',
    'site',
    'templates',
  ])
  expect(snapshot(folder.root)).toMatchObject(before)
})

test.each([
  [['old', '--into', 'old/new'], 'never changed'],
  [['.'], 'never changed'],
  [['old', '--into', 'taken'], 'nothing is overwritten'],
  [['old', '--into', 'old.txt'], 'not a folder'],
  [['gone'], 'There is no folder gone'],
  [['text', '--into', 'new'], '--theme docs'],
])('adopt %s writes nothing', async (args, message) => {
  const folder = project({
    'old/a.html': '<p>A',
    'old.txt': '',
    'taken/templates/x.html': '',
    'text/a.md': '',
  })
  const before = snapshot(folder.root)
  const { status, stderr } = await folder.run(['adopt', ...args])
  expect([status > 0, stderr, snapshot(folder.root)]).toEqual([
    true,
    expect.stringContaining(message),
    before,
  ])
  expect(existsSync(folder.path('new'))).toBe(false)
})

test('links with no ending keep their bytes', async () => {
  const files = Object.entries(bakery()).map(([path, text]) => [
    path,
    text.replace(/(?<=href="[^"]*)\.html/g, ''),
  ])
  const site = await adopted(Object.fromEntries(files))
  expect(site.after).toEqual(site.before)
  expect(site.report).toMatchObject({ adopted: 4, messages: [] })
})
