import { rehypeConvert, rehypeEntities, rehypeKeywords, rehypeText, remarkEntities } from 'htmledit/unified'
import { expect, test } from 'vitest'
import { matter, renderOne } from '../site.ts'
import { dom, html, markdown, processorOf, rehypeParse, run, toRehype } from './pipelines.ts'

const builtIn = async (name, source, config, data = {}) =>
  (await renderOne(name, matter(JSON.stringify(data), source), config)).html

test.each([
  ['Fish & <b>\r\nfür “Zoë”™\r\n\r\n\r\nTwo &copy;', {}, {}],
  ['a\nb\n\nc', { paragraphs: 'line' }, {}],
  ['a\nb\n\nc', { paragraphs: 'line' }, { text: { paragraphs: 'block', unwrap: 'yes' } }],
  ['“a”', {}, { convert: false }],
  ['© → “a”', {}, { convert: 'alternate' }],
])('rehypeText and rehypeConvert make the text page %j with %j and %j', async (source, text, data) => {
  const processor = processorOf([[rehypeText, text], rehypeConvert])
  const made = String(processor.processSync({ value: source, data: { matter: data } }))
  expect(dom(made)).toBe(dom(await builtIn('a.txt', source, { text }, data)))
})

test('rehypeConvert converts what the stage converts, in elements and in raw HTML', async () => {
  const tables = { mine: { '“': '<', a: 'b', '<-': '←' } }
  const source =
    'x <b title="“">“a &lt;- &amp;</b> <code>“<i>a</i></code><script>“</script><!--“--><template>“</template>'
  const expected = dom(await builtIn('a.html', source, { convert: 'mine', tables }))
  const plugin = [rehypeConvert, { table: 'mine', tables }]
  expect(dom((await run([...html, plugin], source)).html)).toBe(expected)
  expect(dom((await run([...markdown, toRehype, plugin], source)).html)).toBe(`<p>${expected}</p>`)
  expect(dom((await run([...markdown, toRehype, plugin], `<div>${source}</div>`)).html)).toContain(expected)
})

test('an unknown table in front matter is a message', async () => {
  const { messages } = await run([...html, rehypeConvert], 'a', { matter: { convert: 'alternat' } })
  expect(messages).toMatchObject([
    { ruleId: 'unknown-table', fatal: true, note: 'Did you mean "alternate"?' },
  ])
})

test.each([
  [
    '<head><META NAME=Keywords CONTENT="b, C"><meta charset=utf-8><title>x</title></head>',
    { site: 'c, a"b' },
  ],
  ['<!doctype html><html><head><title>x</title></head>', { attribute: 'http-equiv' }],
  ['<head><title>x</title><meta name=keywords></head><body><meta http-equiv=keywords content=z>', {}],
  ['<head><meta http-equiv=content-type content="text/html; charset=utf-8"></head>', { site: ['b'] }],
])('rehypeKeywords merges %j with %j', async (source, keywords) => {
  const data = { keywords: ['A', 'b'] }
  const expected = dom(await builtIn('a.html', source, { keywords }, data), false)
  const plugin = [rehypeKeywords, { keywords: keywords.site, attribute: keywords.attribute }]
  const parsed = processorOf([rehypeParse, plugin]).processSync({ value: source, data: { matter: data } })
  const raw = await run([...markdown, toRehype, plugin], source, { astro: { frontmatter: data } })
  expect([dom(String(parsed), false), dom(raw.html, false)]).toEqual([expected, expected])
})

test('rehypeKeywords adds nothing to a fragment', async () => {
  expect((await run([...html, [rehypeKeywords, { keywords: 'a' }]], '<p>x</p>')).html).toBe('<p>x</p>')
})

test.each([
  [rehypeText, { paragraphs: 'lines' }, 'Did you mean "line"?'],
  [rehypeConvert, { table: 'alternat' }, 'Did you mean "alternate"?'],
  [rehypeKeywords, { keyword: 'a' }, 'Did you mean `keywords`?'],
  [rehypeEntities, { timeZone: 'Mars' }, 'rehypeEntities: `timeZone` cannot be "Mars".'],
  [remarkEntities, { entities: { a: { file: 'a.html' } } }, '`entities.a` cannot be a file.'],
])('bad options are refused: %# %j', (plugin, options, message) => {
  expect(() => processorOf([[plugin, options]]).freeze()).toThrow(message)
})
