import { symlinkSync, utimesSync } from 'node:fs'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { expandSsi } from '../../src/render/ssi/expand-ssi.ts'
import { buildSite, matter, project, said } from '../site.ts'

const ssi = { ssi: true }
const include = (path) => `<!--#include virtual="${path}" -->`
const echo = (name) => `<!--#echo var="${name}" -->`
const set = (name, value) => `<!--#set var="${name}" value="${value}" -->`
const latin1 = (text) => Buffer.from(text, 'latin1')
const ERROR = '[an error occurred while processing this directive]'

test('a header makes a document of the page, and is itself neither wrapped nor listed', async () => {
  const header = `<!doctype html><title>${echo('t')}</title>\n<nav><a href="index.shtml">&site.x;</a>\n<a href="gone.html">`
  const site = await buildSite(
    {
      'templates/layout.html': `<!doctype html>[${echo('t')}]&content;${include('/inc/foot.html')}`,
      'site/inc/head.html': header,
      'site/inc/foot.html': '<a href="/shop/">Shop</a>',
      'site/inc/word.txt': echo('t'),
      'site/shop/index.shtml': `${set('t', 'Shop')}${include('../inc/head.html')}`,
      'site/notes.md': `${set('t', 'Notes')}\n\n\`${echo('t')}\` ${include('inc/word.txt')}`,
    },
    { ...ssi, urls: 'pretty', url: 'https://example.com/' },
  )
  expect(site.read('shop/index.shtml')).toBe(header.replace(echo('t'), 'Shop'))
  expect(site.read('notes/index.html')).toMatch(
    /^<!doctype html>\[Notes\]\s*<p><code>&lt;!--#echo.*<\/code> <!--#echo var="t" --><\/p>\s*<a href="\/shop\/">/,
  )
  expect(site.read('inc/foot.html')).toBe('<a href="/shop/">Shop</a>')
  expect(site.read('inc/word.txt')).toBe(echo('t'))
  expect(site.read('sitemap.xml')).not.toContain('/inc/')
  expect(site.pages.find(({ path }) => path === 'shop/index.shtml').title).toBe('Shop')
  expect(said(site)).toEqual([
    'note unexpanded-entity site/inc/head.html:2',
    'warning broken-link site/inc/head.html:3',
  ])
})

test('dates come from the build’s instant, and a space may follow the #', async () => {
  const page = `${echo('DATE_LOCAL')}|${echo('DATE_GMT')}|<!--# config timefmt="%-d/%m/%y" --><!--# if expr="1" -->${echo('date_local')}<!--# endif -->|${echo('DOCUMENT_URI')}`
  const site = await buildSite(
    { 'site/a.shtm': page },
    { ...ssi, timeZone: 'America/New_York', base: '/docs/' },
  )
  expect(site.read('a.shtm')).toBe(
    'Sunday, 23-Apr-1995 10:00:00 EDT|Sunday, 23-Apr-1995 14:00:00 GMT|23/04/95|/docs/a.shtm',
  )
  expect(site.messages).toEqual([])
})

test('each fault is told at its own file and line, and no program is run or shown', async () => {
  const faults = [
    '<!--#exec cmd="touch ran" -->',
    include('a.php'),
    echo('REMOTE_ADDR'),
    include('no.html'),
    '<!--#inclde file="a" -->',
    '<!--#if expr="a =" --><!--#endif -->',
    echo('unset'),
    '<!--#if expr="1" -->',
  ]
  const site = await buildSite(
    {
      'site/index.html': matter('title: T', `<!doctype html>${include('part.inc')}\n<!--#printenv -->`),
      'site/part.inc': faults.join('\n'),
      'site/a.php': '<?php $secret ?>',
    },
    ssi,
  )
  expect(said(site).sort()).toEqual([
    'note missing-value site/part.inc:7',
    'warning bad-condition site/part.inc:6',
    'warning bad-directive site/part.inc:5',
    'warning bad-directive site/part.inc:8',
    'warning missing-file site/part.inc:4',
    'warning needs-server site/index.html:5',
    'warning needs-server site/part.inc:1',
    'warning needs-server site/part.inc:2',
    'warning needs-server site/part.inc:3',
  ])
  expect(site.read('index.html')).toContain(`${ERROR}\n${ERROR}\n(none)\n`)
  expect(site.read('index.html')).toContain('DOCUMENT_NAME=index.html\n')
  expect(site.read('index.html')).not.toMatch(/secret|PATH=/)
})

test('includes are confined and limited', async () => {
  const outside = project({ 'secret.inc': 'secret' })
  const site = project({
    'site/.env': 'secret',
    'site/climbs.shtml': include('%2e%2e/a.inc'),
    'site/dot.shtml': '<!--#fsize file=".env" -->',
    'site/linked.shtml': include('link.inc'),
    'site/loop.shtml': include('loop.shtml'),
    'site/doubles.shtml': set('a', 'x') + set('a', '$a$a').repeat(40),
    'site/many.shtml': include('0.inc'),
    'site/pattern.shtml': `<!--#if expr="${'a'.repeat(60)}b = /^(a+)+$/" --><!--#endif -->`,
    ...Object.fromEntries(
      Array.from({ length: 12 }, (_, n) => [`site/${n}.inc`, include(`${n + 1}.inc`).repeat(10)]),
    ),
    'site/12.inc': ' '.repeat(5000),
  })
  symlinkSync(outside.path('secret.inc'), site.path('site/link.inc'))
  const { messages } = await site.build(ssi)
  expect(said({ messages: messages.filter(({ severity }) => severity === 'error') }).sort()).toEqual([
    'error include-cycle site/loop.shtml:1',
    'error limit-exceeded site/11.inc:1',
    'error limit-exceeded site/doubles.shtml:1',
    'error limit-exceeded site/pattern.shtml:1',
    'error outside-project site/climbs.shtml:1',
    'error outside-project site/dot.shtml:1',
    'error outside-project site/linked.shtml:1',
  ])
})

test('a page is rendered again when what its directives read has changed, in threads too', async () => {
  const site = project({
    'site/a.shtml': include('part.inc'),
    'site/b.shtml': include('late.inc'),
    'site/c.shtml':
      '<!--#config sizefmt="bytes" timefmt="%Y" --><!--#fsize file="a.zip" --> <!--#flastmod file="a.zip" -->',
    'site/part.inc': 'one',
    'site/a.zip': 'abc',
    'site/d.html': '<!doctype html>',
  })
  const options = { ...ssi, jobs: 2 }
  await site.build(options)
  expect((await site.build(options)).rendered).toBe(0)
  site.write({ 'site/part.inc': 'two', 'site/late.inc': 'here', 'site/a.zip': 'abcd' })
  expect((await site.build(options)).rendered).toBe(3)
  utimesSync(site.path('site/a.zip'), 1e9, 1e9)
  expect((await site.build(options)).rendered).toBe(1)
  expect(['a', 'b', 'c'].map((name) => site.read(`${name}.shtml`))).toEqual(['two', 'here', '4 2001'])
})

test('included text is written in the page’s encoding', async () => {
  const start = '<!doctype html><meta charset="iso-8859-1">é'
  const site = await buildSite({ 'site/a.shtml': latin1(start + include('b.inc')), 'site/b.inc': 'ü→' }, ssi)
  expect(site.bytes('a.shtml')).toEqual(latin1(`${start}ü&#8594;`))
})

test('any run of directives expands alike with a build and without', async () => {
  const parts = [
    include('p.inc?q'),
    include('no'),
    echo('a'),
    set('a', '<é$a'),
    '<!--#if expr="$a = /é/" -->',
    '<!--#else -->',
    '<!--#endif -->',
    '<!--#',
    '"',
    "'",
    ' -->',
    '<b title="',
    '>',
    '<script>',
    'é',
    '\r\n',
  ]
  const pages = fc.sample(fc.array(fc.constantFrom(...parts), { maxLength: 12 }), { seed: 1, numRuns: 150 })
  const site = await buildSite(
    {
      'site/p.inc': `<i ${echo('QUERY_STRING')}`,
      ...Object.fromEntries(pages.map((page, n) => [`site/${n}.shtml`, page.join('')])),
    },
    { ...ssi, keepEncoding: true },
  )
  for (const n of pages.keys())
    expect(site.bytes(`${n}.shtml`)).toEqual(expandSsi(site.path('site'), `${n}.shtml`).bytes)
})

test('without `ssi`, .shtml is copied, is an index, and is HTML to the text commands', async () => {
  const page = `<p>Call <b>An</b>na ${include('a.inc')}`
  const site = await buildSite({
    'templates/sign.shtml': 'Bye',
    'site/index.html': `<a href="shop/" title="${echo('a')}">&sign.shtml;</a>`,
    'site/shop/index.shtml': page,
  })
  expect(site.read('shop/index.shtml')).toBe(page)
  expect(site.read('index.html')).toContain('Bye')
  expect(site.messages).toMatchObject([{ severity: 'note', fix: expect.stringContaining('`ssi: true`') }])
  expect((await site.run(['find', 'Anna'])).stdout).toContain('site/shop/index.shtml:1')
  await site.run(['replace', 'Call', 'Ring', '--write'])
  expect(site.text('site/shop/index.shtml')).toBe(page.replace('Call', 'Ring'))
})

test('a fragment that a script loads, and a script that a changed encoding spoils, get notes', async () => {
  const site = await buildSite({
    'templates/sign.html': 'Bye',
    'site/index.html': latin1(
      '<!doctype html><meta charset="latin1">&sign;\n<script src="a.js"></script><p hx-get="c.html"><script>fetch("a.html"); window.open("d.html")</script>',
    ),
    'site/a.js': latin1('$("#é").load("b.html")'),
    ...Object.fromEntries([...'abcd'].map((name) => [`site/${name}.html`, '<p>Part'])),
  })
  expect(said(site).sort()).toEqual([
    'note encoding-mismatch site/index.html:2',
    ...[...'abc'].map((name) => `note wrapped-fragment site/${name}.html`),
  ])
})
