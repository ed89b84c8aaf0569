import { expect, test } from 'vitest'
import { renderOne } from '../site.ts'

test.each([
  [
    'Fish & <b>\nfür “Zoë”™\n\nTwo',
    {},
    '<p>Fish &amp; &lt;b&gt;<br>\nf&uuml;r &quot;Zo&euml;&quot;(tm)</p>\n<p>Two</p>',
  ],
  ['Å ½ Привет — ﬁ…', {}, '<p>&Aring; &frac12; Привет -- fi...</p>'],
  ['© ½ → ≤ “ü”', { convert: 'alternate' }, '<p>(c) 1/2 -&gt; &lt;= “&uuml;”</p>'],
  ['“a”', { convert: false }, '<p>“a”</p>'],
  ['---\nconvert: false\ntext: { paragraphs: line }\n---\n“a”\nb', { convert: true }, '<p>“a”</p>\n<p>b</p>'],
  ['a\nb &date.year;\nc\n\nd', { text: { unwrap: true } }, '<p>a b 1995 c</p>\n<p>d</p>'],
  ['&copy; \\&date; &amp;date; &date.year;', {}, '<p>&amp;copy; &amp;date; &amp;date; 1995</p>'],
  ['a\n&rule;\nb', { entities: { rule: { html: '<hr>' } } }, '<p>a</p>\n<hr>\n<p>b</p>'],
  [
    'ab a & ü <- "',
    {
      convert: 'mine',
      tables: { mine: { a: 'b', ab: 'a', '<-': '<', ü: 'ue', m: '!' }, preprocess: { '"': '&#34;' } },
    },
    '<p>a b &amp; ue &lt; &#34;</p>',
  ],
])('the text page %j with %j', async (source, options, expected) => {
  const { html, messages } = await renderOne('a.txt', source, options)
  expect([html, messages]).toEqual([expected, []])
})

test('conversion is off for HTML, and when on touches prose only', async () => {
  const source = '<p title="“">“a”<code>“</code><script>“</script><!--“--><pre><b>“</b></pre>™'
  expect((await renderOne('a.html', source)).html).toBe(source)
  expect((await renderOne('a.html', source, { convert: true })).html).toBe(
    source.replace('“a”', '"a"').replace('™', '(tm)'),
  )
})

test('an unknown table is an error with a suggestion', async () => {
  const { messages } = await renderOne('a.txt', '---\nconvert: alternat\n---\n')
  expect(messages).toMatchObject([
    { code: 'unknown-table', file: 'site/a.txt', fix: 'Did you mean "alternate"?' },
  ])
})
