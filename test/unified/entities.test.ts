import { rehypeConvert, rehypeEntities, rehypeText, remarkEntities } from 'htmledit/unified'
import remarkSmartypants from 'remark-smartypants'
import remarkStringify from 'remark-stringify'
import { unified } from 'unified'
import { expect, test } from 'vitest'
import { matter, renderOne } from '../site.ts'
import { dom, html, markdown, rehypeParse, remarkRehype, run, toRehype } from './pipelines.ts'

const options = {
  site: { name: 'Fish & <Co>', script: 'javascript:alert(1)' },
  locale: 'de',
  timeZone: 'Asia/Tokyo',
  entities: {
    copyright: '&copy; &date.year; &site.name;',
    notice: { html: '<b class="a &args.kind(default=b);">&args.value;</b>' },
    rule: { html: '<hr>' },
    shout: async ({ args }) => args.value.toUpperCase(),
    list: () => ({ template: 'row', items: [1, 2] }),
    row: { html: '<i>&item;</i>' },
  },
}
const data = { title: '*a* <b> &date; “q”', date: '1995-02-01', slug: 'a b' }
const remark = [remarkEntities, options]
const rehype = [rehypeEntities, options]
const builtIn = async (name, source) => {
  const { html, messages } = await renderOne(name, matter(JSON.stringify(data), source), options)
  expect(messages.filter(({ severity }) => severity === 'error')).toEqual([])
  return dom(html)
}

test.each([
  '&date; &time; &page.date(MMMM); &page.title; &copyright; &nothing; &list;',
  '\\&date.year; &date.year; &amp;date.year; \\\\&date.year; &#38;date.year; &date.year;',
  '> &shout("a,\n> b &amp;date; &date.year;"); \\&shout(&date.year;); &notice(x, kind=y);',
  'a\n&rule;\n*b*\n\n&notice(alone);\n\n&rule;\n&rule;\n\nc  \n&rule;',
  '`&date;` [&date.year;](https://a.example/?q=&page.slug; "&amp;date;") ![&shout(a);](&shout(b);)',
  '<div title="&page.title;">&copyright; &amp;date;<script>&date;</script></div>\n\n```\n&date;\n```',
  '&shout(https://a.example/x or me@a.example); https://b.example &shout("www.a.example"); \\&shout(https://c.example );',
  '[a](&site.script;) a \\&date.year; x@a.example &date.year;',
])('Markdown gives what the stage gives: %j', async (source) => {
  const expected = await builtIn('a.md', source)
  for (const plugins of [
    [remark, toRehype],
    [toRehype, rehype],
    [remark, toRehype, rehype],
  ])
    expect(dom((await run([...markdown, ...plugins], source, { matter: data })).html)).toBe(expected)
})

test.each([
  '<p>café&copyright; ©right &notice(a); &amp;notice; \\&date.year; &notable; &page.title;</p>',
  '<p class="a &shout(b c);" title="&amp;date; &notice(x);" onclick="&date;">\n&notice(x);\n</p>',
  '<a href="&site.script;">a</a><a href="https://a.example/?q=&page.slug;">b</a><style>&date;</style>',
  '<textarea>&rule;</textarea><svg><title>&notice(a);</title></svg><template>&date;</template><!--&date;-->',
])('HTML gives what the stage gives: %j', async (source) => {
  expect(dom((await run([...html, rehype], source, { matter: data })).html)).toBe(
    await builtIn('a.html', source),
  )
})

test('plain text gives what the stages give', async () => {
  const source =
    '“a” &shout(“b”); \\&date; &date; \\\\&date; &amp;date; \\&shout(&date;);\n&rule;\n&page.title;'
  const made = await run([rehypeText, rehypeConvert, rehype], source, { matter: data })
  expect(dom(made.html)).toBe(await builtIn('a.txt', source))
})

test('nothing is expanded in code, or with `entities: false`', async () => {
  const source = 'a <code>&date; <b>&date;</b></code><script type="application/ld+json">"&date;"</script>'
  for (const plugins of [
    [...html, rehype],
    [...markdown, remark, toRehype],
  ])
    for (const text of [source, `<div>${source}</div>`])
      expect((await run(plugins, text)).html).not.toContain('1995')
  expect((await run([...html, rehype], '&date;', { matter: { entities: false } })).html).toBe('&#x26;date;')
})

test('markup survives a pipeline that drops raw HTML, and one that writes Markdown', async () => {
  const source = 'a &notice(b);\n\n&rule;\n\n&list;'
  expect((await run([...markdown, remark, remarkRehype], source)).html).toBe(
    '<p>a <b class="a b">b</b></p>\n<hr>\n<p><i>1</i><i>2</i></p>',
  )
  const written = await unified()
    .use([...markdown, remark, remarkStringify])
    .process(source)
  expect(String(written)).toBe('a <b class="a b">b</b>\n\n<hr>\n\n<i>1</i><i>2</i>\n')
})

test('as in Astro: quotes are curled first, and a day is a Date', async () => {
  const plugins = [...markdown, remarkSmartypants, [remarkEntities, { ...options, timeZone: 'America/Lima' }]]
  const astro = { frontmatter: { date: new Date('1995-02-01'), lang: 'fr' } }
  const made = await run([...plugins, toRehype], '"a" &shout("b -- c, d=e"); &page.date(d MMMM);', { astro })
  expect(made.html).toBe('<p>“a” B -- C, D=E 1 février</p>')
})

test('the html element gives the language', async () => {
  expect((await run([rehypeParse, rehype], '<html lang=fr>&date(MMMM);')).html).toContain('avril')
})

test('as in MDX: text attributes and children are expanded, and expressions are not', async () => {
  const jsx = (name, attributes = []) => ({
    type: 'mdxJsxTextElement',
    name,
    attributes,
    children: [
      { type: 'text', value: '&date.year;' },
      { type: 'mdxTextExpression', value: 'a&date;' },
    ],
  })
  const title = { type: 'mdxJsxAttribute', name: 'title', value: '&site.name;' }
  const tree = { type: 'root', children: [jsx('Code', [title]), jsx('style')] }
  await unified().use([remark]).run(tree)
  expect([title, ...tree.children.flatMap(({ children }) => children)].map(({ value }) => value)).toEqual([
    'Fish & <Co>',
    '1995',
    'a&date;',
    '&date.year;',
    'a&date;',
  ])
})

test('a problem is a message at its entity', async () => {
  const entities = {
    ...options.entities,
    outer: '&inner;',
    broken: () => JSON.parse('{'),
  }
  const source =
    '\uFEFFa &dat;\n\n> b\n> &page.none; &outer;\n\n[c](&page.date;) &shout(*a*);\n\n<p>\n &broken; &include(package.json);'
  const { said, messages } = await run([...markdown, [remarkEntities, { entities }], toRehype], source, {
    matter: { date: 'soon' },
  })
  expect(said).toEqual([
    'unknown-entity 1:3',
    'missing-value 4:3',
    'unknown-entity 4:15',
    'bad-date 6:5',
    'unexpanded-entity 6:18',
    'module-error 9:2',
    'missing-file 9:11',
  ])
  expect(messages[0]).toMatchObject({
    source: 'htmledit',
    fatal: false,
    note: 'Did you mean &date;?',
    place: { start: { offset: 2 }, end: { offset: 7 } },
  })
  expect(messages[3].fatal).toBe(true)
})

test('a page past a limit fails', async () => {
  const entities = { big: () => ({ html: 'x'.repeat(2 ** 28) }) }
  await expect(run([...html, [rehypeEntities, { entities }]], '&big;')).rejects.toMatchObject({
    ruleId: 'limit-exceeded',
    line: 1,
  })
})

// biome-ignore format: one case a line
test.each([
  ['in a text', 'a &if(site.no);&nope;&else;1 < 2, &site.on;&/if;.', 'a 1 &#x3C; 2, true.', []],
  ['for a function', 'a &box;&site.on; &amp; b&/box;', 'a <b>true &#x26; b</b>', []],
  ['in a value', '<a title="x&if(site.no); y&/if;">a</a>', '<a title="x">a</a>', []],
  ['with a key', '&site.list[0];', 'S', []],
  ['escaped', '&amp;if(a);&amp;/if;', '&#x26;if(a);&#x26;/if;', []],
  ['split', '&if(site.no);<i>a</i>&else;b&/if;', '&#x26;if(site.no);<i>a</i>', ['true unpaired-entity 1:1']],
  ['split, for a function', 'a &box;<i>a</i>&/box;', '<i>a</i>', ['true unpaired-entity 1:3']],
  ['between attributes', 'a <a &if(site.no);hidden&/if;>', 'hidden', ['true unpaired-entity 1:6']],
  ['stray', 'a &/if;', 'a &#x26;/if;', ['false unpaired-entity 1:3']],
])('a body outside a build: %s', async (_title, text, part, messages) => {
  const own = { site: { on: true, list: ['S'] }, entities: { box: ({ content }) => ({ html: `<b>${content}</b>` }) } }
  const both = [...markdown, [remarkEntities, own], toRehype, [rehypeEntities, own]]
  for (const plugins of [[...html, [rehypeEntities, own]], both]) {
    const result = await run(plugins, text)
    expect(dom(result.html)).toContain(part)
    expect(result.messages.map(({ fatal }, index) => `${fatal} ${result.said[index]}`)).toEqual(messages)
  }
})
