import fc from 'fast-check'
import { expect, test } from 'vitest'
import { buildSite, matter, renderOne, said } from '../site.ts'
import { parseXml } from '../xml.ts'

test('any text comes back whole from JSON, XML, CDATA and a query', async () => {
  const piece = fc.constantFrom(
    'a',
    ' ',
    '"',
    "'",
    '\\',
    '&',
    '<b>',
    ']]>',
    '#',
    '?',
    '=',
    '+',
    '50%',
    'é',
    '😀',
    '&amp;',
  )
  const texts = fc
    .sample(fc.array(piece, { minLength: 1 }), { seed: 3, numRuns: 80 })
    .map((parts) => `x${parts.join('')}x`)
  const site = await buildSite(
    {
      'templates/json.html': '{"in": "&item;", "bare": &item;, "tag": "<i title=\'&item;\'>"},',
      'templates/xml.html': '<t>&item;</t><c><![CDATA[&item;]]></c>',
      'templates/link.html': '<a href="https://example.com/?a=&item;&amp;b=1"></a>',
      'site/a.html': matter('permalink: /a.json', '[&each(site.texts, template=json); 0]'),
      'site/b.html': matter(
        'permalink: /b.xml',
        '<r>&each(site.texts, template=xml);<e>&site.control;</e></r>',
      ),
      'site/c.html': '<!doctype html>&each(site.texts, template=link);',
    },
    { site: { texts, control: 'a\x01b' } },
  )
  expect(JSON.parse(site.read('a.json'))).toEqual([
    ...texts.map((text) => ({ in: text, bare: text, tag: `<i title='${text}'>` })),
    0,
  ])
  const at = parseXml(site.read('b.xml'))
  expect([at('r/t'), at('r/e')]).toEqual([texts, ['ab']])
  expect(
    site
      .read('b.xml')
      .replaceAll(']]]]><![CDATA[>', ']]\0')
      .match(/(?<=<c><!\[CDATA\[).*?(?=\]\]><\/c>)/g),
  ).toEqual(texts.map((text) => text.replaceAll(']]>', ']]\0')))
  const urls = site.read('c.html').match(/https[^"]+/g)
  expect(urls.map((url) => new URL(url.replaceAll('&amp;', '&')).searchParams.get('a'))).toEqual(texts)
})

test.each([
  [
    'a.json',
    '{"n": &page.n;, "l": &page.l;, "m": [&page.l;], "own": &json;, "t": "&bold;"}',
    '{"n": 3, "l": [1,"a"], "m": [1,"a"], "own": {"a":"<"}, "t": "a\\"b, \\u003cc"}',
  ],
  ['a.txt', '&page.t;', 'a"b, <c'],
  ['a.csv', '&page.t;,"&page.t;",&page.n;', '"a""b, <c","a""b, <c",3'],
  ['a.ics', 'SUMMARY:&page.t;', 'SUMMARY:a"b\\, <c'],
  ['a.js', "f('&page.t;')", "f('a\\\"b, \\u003cc')"],
])('in %s', async (name, source, expected) => {
  const site = await buildSite(
    {
      'templates/bold.html': '<b>&page.t;</b>',
      'site/a.html': matter(`permalink: ${name}\nn: 3\nl: [1, a]\nt: a"b, <c`, source),
    },
    { entities: { json: () => '{"a":"<"}' } },
  )
  expect([site.read(name), said(site)]).toEqual([expected, []])
})

test.each([
  ['href="/?&page.query;"', 'href="/?a=1&amp;b=2"', []],
  ['href="/?q=&page.encoded;"', 'href="/?q=a%20b"', []],
  ['title="a?b=&page.query;"', 'title="a?b=a=1&amp;b=2"', []],
  ['href="&page.bad;"', 'href="about:invalid"', ['script-url']],
  ['src="data:&page.type;,x"', 'src="data:text/html,x"', []],
  ['href="&page.half;script:x()"', 'href="about:invalid"', ['script-url']],
  ['href="javascript:f(\'&page.quote;\')"', "href=\"javascript:f('%5C')')\"", []],
])('%s', async (attribute, expected, codes) => {
  const keys =
    'query: a=1&b=2\nencoded: a%20b\nbad: " Java\\tScript:x()"\nhalf: java\ntype: text/html\nquote: "\')"'
  expect(await renderOne('a.html', matter(keys, `<a ${attribute}>`))).toMatchObject({
    html: `<a ${expected}>`,
    codes,
  })
})

test('a script URL stays live when it is typed as an argument, but not when data is passed on', async () => {
  const source = matter('bad: javascript:x()', '&link(javascript:back());&link(&page.bad;);')
  const { html } = await renderOne('a.html', source, {}, { 'templates/link.html': '<a href="&args.value;">' })
  expect(html).toBe('<a href="javascript:back()"><a href="about:invalid">')
})
