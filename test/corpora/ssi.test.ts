import { cpSync, readFileSync, utimesSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { project } from '../site.ts'
import { hasApache, serveWithApache } from './apache.ts'
import { corpus } from './corpora.ts'

const isSkipped = !hasApache && !process.env.HTMLEDIT_REQUIRE_APACHE
if (isSkipped) console.warn('Server-side includes are not compared with Apache: install the apache2 package.')

const linesOf = (name) =>
  readFileSync(new URL(name, import.meta.url), 'utf8')
    .trimEnd()
    .split('\n')
const latin1 = (text) => Buffer.from(text, 'latin1')

async function expectAsServed(site, options = {}) {
  const served = await serveWithApache(site.root, options.timeZone)
  const { pages, messages } = await site.build({ ssi: true, ...options })
  expect(messages.filter(({ severity }) => severity === 'error')).toEqual([])
  for (const { output, source } of pages)
    expect
      .soft(site.bytes(output).toString('latin1'), `${output}: ${site.text(source).slice(70, 200)}`)
      .toBe(await served(output))
  return pages
}

describe.skipIf(isSkipped)('the build is what Apache serves', () => {
  test('for ssi-apache', async () => {
    const site = project()
    cpSync(corpus('ssi-apache', 'site'), site.path('site'), { recursive: true })
    expect((await expectAsServed(site)).length).toBeGreaterThan(150)
  })

  test.each(['UTC', 'Europe/Berlin'])('for every directive and spelling, in %s', async (timeZone) => {
    const conditions = linesOf('ssi-conditions.txt').map(
      (condition) => `<!--#if expr="${condition}" -->yes<!--#else -->no<!--#endif --> <!--#echo var="1" -->`,
    )
    const cases = [...linesOf('ssi-directives.txt'), ...conditions]
    const sizes = [0, 972, 973, 1024, 1500, 10188, 10189, 10240, 500000, 996000, 1048576, 5000000]
    const start = '<!--#set var="x" value="a b" --><!--#set var="e" value="" -->'
    const site = project({
      ...Object.fromEntries(cases.map((text, index) => [`site/c${index}.shtml`, start + text])),
      ...Object.fromEntries(sizes.map((size) => [`site/z${size}`, Buffer.alloc(size)])),
      'site/a.txt': 'A<!--#echo var="x" -->',
      'site/a b.txt': 'AB',
      'site/lines.shtm': '<!--#set\r\n\tvar="a"\r\n\tvalue="b\nc"\r\n-->\r\n<!--#echo var="a" -->\r\n',
      'site/d/index.shtml': 'Index',
      'site/d/again.inc':
        '<!--#set var="n" value="x$n" -->.<!--#if expr="$n != xxx" --><!--#include file="again.inc" --><!--#endif -->',
      'site/d/open.shtml': '<!--#if expr="" -->no',
      'site/d/up.shtml':
        '<!--#include file="../a.txt" -->|<!--#include virtual="../a.txt" -->|<!--#include file="index.shtml" -->|<!--#echo var="nope" --><!--#fsize file="index.shtml" -->',
      'site/d/v.shtml': `<!--#echo ${'DOCUMENT_NAME DOCUMENT_URI QUERY_STRING QUERY_STRING_UNESCAPED DOCUMENT_ARGS SCRIPT_NAME REQUEST_URI 1 LAST_MODIFIED'.replace(/\w+/g, 'var="$&"')} -->|<!--#set var="in" value="IN" --><!--#config timefmt="%m" errmsg="E2" -->`,
      'site/latin.shtml': latin1(
        '<!--#include file="head.inc" -->\xA4 d\xE9j\xE0 <!--#set var="a" value="\xE9" --><!--#echo encoding="url" var="a" -->',
      ),
      'site/ascii.shtml': '<!--#include file="head.inc" -->',
      'site/head.inc': latin1('<!doctype html><meta charset="iso-8859-15">caf\xE9 \xBD'),
      'site/marked.shtml': '\uFEFF<!--#include file="marked.inc" -->',
      'site/marked.inc': '\uFEFFé',
    })
    utimesSync(site.path('site/d/v.shtml'), 1e9, 1e9)
    for (const index of cases.keys()) utimesSync(site.path(`site/c${index}.shtml`), 8e8, 8e8)
    expect((await expectAsServed(site, { timeZone })).length).toBeGreaterThan(cases.length)
  })
})
