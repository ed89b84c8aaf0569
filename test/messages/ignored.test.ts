import fs from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'
import { expect, onTestFinished, test, vi } from 'vitest'
import { buildSite, matter, renderOne, said } from '../site.ts'

const parts = {
  'templates/card.html': '&args.title(default="");&inner(if=args.more);',
  'templates/inner.html': '',
  'templates/row.html': '&args.kind(default="");',
  'site/blog/a.md': matter('weight: 1'),
  'parts/head.html': '<meta charset="utf-8"><title>T</title>',
  'parts/bodiless.html': '<!doctype html><html><head><title>T</title></head></html>',
  'parts/styled.html': '<!doctype html><style>a{}</style><p>Text</html>',
  'parts/empty.html': '\n',
}

test.each([
  ['&card(title=a, more=1); &pages(blog, template=row, kind=a); &include(../parts/head.html);', ''],
  ['&card(titel=a);', 'warning bad-argument'],
  ['&card(colour=red);', 'note bad-argument'],
  ['&card(title=a, title=b);', 'warning bad-argument'],
  ['&pages(blog, template=row, other=a);', 'warning bad-argument'],
  ['&pages(blog, template=row, limit=0, srot=a);', 'warning bad-argument'],
  ['&pages(blog, sort=wieght);', 'warning bad-argument'],
  ['&toc(2);', 'warning bad-argument'],
  ['&date(format=yyyy);', 'warning bad-argument'],
  ['&page.title(defualt=x);', 'warning bad-argument'],
  ['&include(../parts/bodiless.html);', 'warning left-out'],
  ['&include(../parts/styled.html);', 'note left-out'],
  ['&include(../parts/empty.html);', 'note left-out'],
  ['<option &page.title;>', 'warning unexpanded-entity'],
  ['<h&page.title;>', 'warning unexpanded-entity'],
  ['<a onclick="f(\'&page.title;\')">', 'note unexpanded-entity'],
  ['<script>a = "&page.title;"</script>', 'note unexpanded-entity'],
  ['<a onclick="a&&page.x;"><script>a&item.mask;</script><code>{{ a }}</code>', ''],
  ['<p>{% include a %}</p>', 'note foreign-syntax'],
])('%s: %s', async (source, message) => {
  expect(said(await renderOne('p.html', source, {}, parts))).toEqual(
    message ? [`${message} site/p.html:1`] : [],
  )
})

test.each([
  [matter('title: [WIP]'), 'warning ignored-value site/p.md:2'],
  [matter('tags: [a: b]'), 'note ignored-value site/p.md:2'],
  [matter('listed: never'), 'note ignored-value site/p.md:2'],
  [matter('lang: Deutsch (Schweiz)'), 'note ignored-value site/p.md:2'],
  [matter('layout: card', '<!doctype html>'), 'note ignored-value site/p.md:2'],
  [matter('paginate: { szie: 2 }'), 'warning bad-argument site/p.md:2'],
  [matter('aliases: /old.php?id=1'), 'warning bad-path site/p.md:2'],
  [matter('layout: ""\nheader: ""\naliases: ["", null]\nconvert: ""\ndate: " "\ntitle: ""'), undefined],
  ['[a]\n\n[a]: /1\n[A]: /2\n\n```\n[a]: /3\n```', 'note left-out site/p.md:4'],
  ['A[^1]\n\n[^1]: Used\n[^2]: Not', 'note left-out site/p.md:4'],
])('%j: %s', async (source, message) => {
  expect(said(await renderOne('p.md', source, {}, parts))).toEqual(message ? [message] : [])
})

test('tags of other generators get one note for the site', async () => {
  const site = await buildSite(
    { 'site/a.md': '`{{ a }}`', 'site/b.md': '\n{{< video x >}}', 'site/c.md': '[a]({{site.url}})' },
    { checkLinks: false },
  )
  expect(site.messages).toMatchObject([{ code: 'foreign-syntax', file: 'site/b.md', line: 2, pages: 2 }])
})

test('a template that the config hides is noted', async () => {
  expect(said(await renderOne('p.md', '', { entities: { card: 'x' } }, parts))).toEqual([
    'note shadowed-entity templates/card.html',
  ])
})

test('unreadable templates keep the last good output', async () => {
  const site = await buildSite({ 'templates/layout.html': 'MINE&content;', 'site/a.html': '' })
  const { readdirSync } = fs
  const spy = vi.spyOn(fs, 'readdirSync').mockImplementation((path, options) => {
    if (path === site.path('templates'))
      throw Object.assign(new Error('EACCES'), { code: 'EACCES', syscall: 'scandir' })
    return readdirSync(path, options)
  })
  syncBuiltinESMExports()
  onTestFinished(() => {
    spy.mockRestore()
    syncBuiltinESMExports()
  })
  expect([said(await site.build()), site.read('a.html')]).toEqual([['error file-error templates'], 'MINE'])
})
