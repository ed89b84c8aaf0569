import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { buildSite, matter, renderOne, said } from '../site.ts'

const site = {
  sizes: ['S', 'M'],
  none: [],
  on: true,
  evil: '" onclick="x()',
  rows: [
    { a: 1, b: '*x*' },
    { a: 2, b: '<y>' },
  ],
}
const templates = {
  'templates/note.html': '<aside>&content;</aside>',
  'templates/title.html': '<h2>&content;</h2>',
  'templates/plain.html': 'plain',
}
const render = async (name, text, options = {}) => {
  const result = await renderOne(name, text, { site, ...options }, templates)
  expect(said(result)).toEqual([])
  return result.html
}

// biome-ignore format: one case a line
describe.each([
  ['HTML', 'a.html', [
    ['a branch', '&if(site.on);<b>&else;<i>&/if;x&if(site.off);</i>&else;</b>&/if;', '<b>x</b>'],
    ['a branch that is not taken raises nothing', '&if(site.off);&nope;&include(no.md);&page.x;&/if;.', '.'],
    ['nesting', '&each(site.sizes, as=a);&each(site.sizes);&a;&item;&if(not loop.last);,&/if;&/each;;&/each;', 'SS,SM;MS,MM;'],
    ['an empty list', '<ul>&each(site.none);<li>&item;&else;<li>None&/each;</ul>', '<ul><li>None</ul>'],
    ['part of a value', '<a class="tab&if(site.on); on&/if;&if(site.off); off&/if;">', '<a class="tab on">'],
    ['whole attributes', '&each(site.sizes);<option &if(item is M);selected&/if;>&item;</option>&/each;', '<option >S</option><option selected>M</option>'],
    ['attributes with values', '<input&if(site.on); value="&site.evil;"&else; disabled&/if;>', '<input value="&quot; onclick=&quot;x()">'],
    ['quotes in a condition in a value', '<p class="&if(site.sizes has "S");s&/if;">', '<p class="s">'],
    ['a list in a value', `<p class='&each(site.sizes, join="' ");is-&item;&/each;'>`, "<p class='is-S&#39; is-M'>"],
    ['a query', '<a href="//x.test/?&each(site.rows, join=&);b=&item.b;&/each;">', '<a href="//x.test/?b=*x*&amp;b=%3Cy%3E">'],
    ['a title', '<p><textarea>&each(site.rows);&item.b;&/each;</textarea>', '<p><textarea>*x*&lt;y&gt;</textarea>'],
    ['JSON-LD', '<p><script type="application/ld+json">[&each(site.sizes, join=",");"&item;"&/each;]</script>', '<p><script type="application/ld+json">["S","M"]</script>'],
    ['an argument', '&site.off(default="&if(site.on);yes&else;no&/if;");', 'yes'],
    ['a template, in itself', '&note;a&note;<b>&site.sizes;</b>&/note;&/note;', '<aside>a<aside><b>S, M</b></aside></aside>'],
    ['the nearest opener', '&each(site.sizes);&plain;&item;&/each;&plain;', 'plainSplainMplain'],
    ['a template that is left out', '&note(if=site.off);&nope;&else;none&/note;', 'none'],
    ['a template in a list', '&each(site.sizes);&note;&item;&/note;&/each;', '<aside>S</aside><aside>M</aside>'],
    ['a separator after a line end', '&each(site.sizes, join=", ");&item;\n&/each;.', 'S, M.'],
    ['a separator and a blank item', '&each(site.sizes, join=", ");&if(item is M);&item;&/if;&/each;', 'M'],
    ['escaped markers', '&amp;if(x);&amp;/if;', '&amp;if(x);&amp;/if;'],
  ]],
  ['Markdown', 'a.md', [
    ['inline', 'A &if(site.on);_b_&else;c&/if; &if(site.on);**"d"**&/if;', '<p>A <em>b</em> <strong>"d"</strong></p>\n'],
    ['a bare URL', 'See &if(site.on);https://x.test/a&/if;', '<p>See <a href="https://x.test/a">https://x.test/a</a></p>\n'],
    ['a link', '[a](//x.test/&if(site.sizes has S);s&else;m&/if;)', '<p><a href="//x.test/s">a</a></p>\n'],
    ['a tag', 'A <b class="&if(site.on);on&/if;"&if(site.on); hidden&/if;>b</b>', '<p>A <b class="on" hidden>b</b></p>\n'],
    ['a paragraph', '&if(site.on);One&/if;\n\n&if(site.off);Two&/if;\n\nEnd', '<p>One</p>\n\n<p>End</p>\n'],
    ['a block on one line', '&if(site.on);&note;x&/note;&/if;', '<aside>x</aside>\n'],
    ['blocks', '&if(site.on);\n## A\n\nb\n&else;\nc\n&/if;\nd', '<h2 id="a">A</h2>\n<p>b</p>\n<p>d</p>\n'],
    ['lone markup among blocks', '&if(site.on);\na\n\n&note(if=site.on);x&/note;\n\n&if(site.off);b&/if;\n&/if;', '<p>a</p>\n<aside>x</aside>\n\n'],
    ['fenced code', '&if(site.on);\n```\n    a\n```\n&/if;', '<pre><code>    a\n</code></pre>\n'],
    ['a heading on one line', '&if(site.off);## A&else;## B&/if;', '<h2 id="b">B</h2>\n'],
    ['one list', '&each(site.sizes);\n- &item;\n&/each;', '<ul>\n<li>S</li>\n<li>M</li>\n</ul>\n'],
    ['one list, from one line', '&each(site.sizes);1. &item;\n&/each;', '<ol>\n<li>S</li>\n<li>M</li>\n</ol>\n'],
    ['part of a list', '- a\n&if(site.on);\n- b\n&/if;\n&if(site.off);- x&/if;\n- c', '<ul>\n<li>a</li>\n<li>b</li>\n<li>c</li>\n</ul>\n'],
    ['an inner list', '- a\n  &each(site.sizes);\n  - &item;\n  &/each;', '<ul>\n<li>a\n<ul>\n<li>S</li>\n<li>M</li>\n</ul>\n</li>\n</ul>\n'],
    ['no list', '&each(site.none);\n- &item;\n&else;\nNone\n&/each;', '<p>None</p>\n'],
    ['rows', '| a | b |\n|---|---|\n&each(site.rows);\n| &item.a; | &item.b; |\n&/each;', '<table>\n<thead>\n<tr>\n<th>a</th>\n<th>b</th>\n</tr>\n</thead>\n<tbody>\n<tr>\n<td>1</td>\n<td>*x*</td>\n</tr>\n<tr>\n<td>2</td>\n<td>&lt;y&gt;</td>\n</tr>\n</tbody>\n</table>\n'],
    ['a whole table', '&if(site.off);\n| a |\n|---|\n| 1 |\n&/if;\nEnd', '<p>End</p>\n'],
    ['a quote', '> &each(site.sizes);\n> &item;\n> &/each;', '<blockquote>\n<p>S</p>\n<p>M</p>\n</blockquote>\n'],
    ['HTML', '<ul>&each(site.sizes);<li>&item;</li>&/each;</ul>', '<ul><li>S</li><li>M</li></ul>\n'],
    ['HTML in the body', '&each(site.sizes);<h2 class=a>&item;</h2>&/each;', '<h2 class=a>S</h2>\n<h2 class=a>M</h2>\n'],
    ['a line of items', '&each(site.sizes, join=", ");*&item;*&/each;', '<p><em>S</em>, <em>M</em></p>\n'],
    ['a template', '&note;\nA [link][a].\n\nMore\n&/note;\n\n[a]: //x.test/', '<aside><p>A <a href="//x.test/">link</a>.</p>\n<p>More</p>\n</aside>'],
    ['a template that holds a line', '&title;\nA *b*\n&/title;', '<h2>A <em>b</em></h2>'],
    ['code', '`&if(x);` and `&/if;`', '<p><code>&amp;if(x);</code> and <code>&amp;/if;</code></p>\n'],
  ]],
  ['plain text', 'a.txt', [
    ['lines', 'a\n&each(site.sizes);\n&item;\n&/each;\nb', '<p>a</p>\n<p>S</p>\n<p>M</p>\n<p>b</p>'],
    ['a line', 'a &if(site.on);<b>&/if;', '<p>a &lt;b&gt;</p>'],
  ]],
])('a body in %s', (format, name, cases) => {
  const squeezed = (html) => (format === 'plain text' ? html.replace(/\n+/g, '\n').trim() : html)
  test.each(cases)('%s', async (_title, text, html) => expect(squeezed(await render(name, text))).toBe(html))

  if (format !== 'Markdown') return
  test('is the same under remark and rehype plugins', async () => {
    const pages = Object.fromEntries(cases.map(([, text], index) => [`site/${index}.md`, text]))
    const idle = () => () => {}
    const built = await buildSite({ ...templates, ...pages, 'templates/layout.html': '&content;' }, { site, remark: [idle], rehype: { content: [idle] } })
    expect(said(built)).toEqual([])
    for (const [index, [, , html]] of cases.entries())
      expect(built.read(`${index}.html`)).toBe(html)
  })
})

test('a body in JSON is written as JSON', async () => {
  const page =
    '[&each(site.rows, join=",");{"a": &item.a;, "b": "&item.b;&if(loop.last);&site.evil;&/if;"}&/each;]'
  const html = await render('a.html', matter('permalink: /a.json', page))
  expect(JSON.parse(html)).toEqual([
    { a: 1, b: '*x*' },
    { a: 2, b: `<y>${site.evil}` },
  ])
})

test("a function gets the body as HTML, and its links stay the page's", async () => {
  const entities = { box: ({ content }) => ({ html: `<div>${content.replace('link', 'LINK')}</div>` }) }
  const built = await buildSite(
    {
      'site/a/b.md': '&box;\nA [link](c.md), &site.sizes;\n&/box;',
      'site/a/c.md': '',
      'templates/layout.html': '&content;',
    },
    { site, entities, urls: 'pretty' },
  )
  expect(said(built)).toEqual([])
  expect(built.read('a/b/index.html')).toBe('<div><p>A <a href="../c/">LINK</a>, S, M</p>\n</div>')
})

test("in a layout, a body's &content; is the page, and a template can tell whether it has one", async () => {
  const built = await buildSite({
    'templates/layout.html': '&box;<main>&content;</main>&/box;',
    'templates/box.html': '[&if(content);&content;&else;empty&/if;]',
    'site/index.html': 'a&box;',
  })
  expect(built.read('index.html')).toBe('[<main>a[empty]</main>]')
})

test("a site's own if, else, count, loop and data win", async () => {
  const own = Object.fromEntries(
    ['if', 'else', 'count', 'loop/number', 'data/x'].map((name) => [`templates/${name}.html`, `[${name}]`]),
  )
  const { html } = await renderOne(
    'a.html',
    '&if(a);&else;&count;&data.x;&each(site.sizes, limit=1);&loop.number;&else;&/each;',
    { site },
    own,
  )
  expect(html).toBe('[if][else][count][data/x][loop/number][else]')
})

// biome-ignore format: one case a line
test.each([
  ['a stray closer', 'a.html', 'a\n&/pages;', 'a\n&/pages;', ['warning unpaired-entity site/a.html:2']],
  ['a stray closer in Markdown', 'a.md', '&/if;', '<p>&amp;/if;</p>\n', ['warning unpaired-entity site/a.md:1']],
  ['no closer', 'a.html', '&if(site.on);a', '&if(site.on);a', ['warning unpaired-entity site/a.html:1']],
  ['a second else', 'a.html', '&if(site.off);a&else;b\n&else;c&/if;', 'b\n&else;c', ['warning unpaired-entity site/a.html:2']],
  ['an unknown name', 'a.html', '&nope;&site.on;&/nope;', '&nope;true&/nope;', ['warning unknown-entity site/a.html:1']],
  ['a body that is not shown', 'a.html', '&plain;a&/plain;', 'plain', ['warning left-out site/a.html:1']],
  ['a body for a value', 'a.html', '&site.on;a&/site.on;', 'true', ['warning left-out site/a.html:1']],
  ['a value between attributes', 'a.html', '<a &if(site.on);&site.evil;&/if;>', '<a &site.evil;>', ['warning unexpanded-entity site/a.html:1']],
  ['half of an emphasis', 'a.md', 'a &if(site.on);*b&/if; c*', '<p>a <em>b c</em></p>\n', ['warning unpaired-entity site/a.md:1']],
  ['an elseif in a hidden branch', 'a.html', '&if(site.off);a\n&elseif(site.on);b&/if;', '', ['warning unpaired-entity site/a.html:2']],
  ['an else if in words', 'a.md', 'x &if(site.off);a&else if(site.on);b&/if;', '<p>x </p>\n', ['warning unpaired-entity site/a.md:1']],
  ['an else with a condition', 'a.html', '&if(site.off);a&else(if=site.off);b&/if;', 'b', ['warning unpaired-entity site/a.html:1']],
  ['an indented body', 'a.md', '&if(site.on);\n&if(site.on);\n    - a\n&/if;\n&/if;', '<pre><code>- a\n</code></pre>\n', ['note unpaired-entity site/a.md:2']],
  ['code that only looks keyed', 'a.html', 'f(&v[0];', 'f(&v[0];', []],
])('%s', async (_title, name, text, html, messages) => {
  const result = await renderOne(name, text, { site }, templates)
  expect([result.html, said(result)]).toEqual([html, messages])
})

test.each([
  ['&each(sizes);x&/each;', '&each(data.sizes);'],
  ['&each(s in site.sizes);x&else;y&/each;', '&each(site.sizes, as=s);'],
  ['&groups(site.rows, by=a, limit=1);&each;x&/each;&/groups;', '&each(group.items);'],
  ['&each(site.rows, limit=1);&b;&/each;', '&item.b;'],
  ['&each(site.rows, limit=1);&if(b);x&/if;&/each;', 'item.b'],
  ['&each(site.rows, limit=1);&loop.index;&/each;', 'number'],
  ['&if(&count(site.rows); above 0);x&/if;', '&else;'],
  ['&if(date above 1990);x&/if;', '&date;'],
  ['&for(site.rows);x&/for;', '&each('],
  [matter('name: Jam', '&item.name;'), '&page.name;'],
])('%s is told what to write', async (text, fix) => {
  const { messages } = await renderOne('a.html', text, { site })
  expect(messages).toMatchObject([{ fix: expect.stringContaining(fix) }])
})

test('a list of maps is written as JSON outside a string, and only there', async () => {
  const page = matter('permalink: /a.json', '{"a": &site.rows;, "b": [&site.rows;], "c": "&site.rows;"}')
  const { html, codes } = await renderOne('a.html', page, { site })
  expect([JSON.parse(html), codes]).toEqual([{ a: site.rows, b: site.rows, c: '' }, ['missing-value']])
})

test('a list between attributes is refused, since its separator could name one', async () => {
  const result = await renderOne('a.html', '<a &each(site.sizes, join=&site.evil;);x&/each;>', { site })
  expect(result.html).not.toContain('onclick')
  expect(result.codes).toContain('unexpanded-entity')
})

test("a script URL from a list's item is not written", async () => {
  const result = await renderOne(
    'a.html',
    '&each(site.links, as=link);<a href="&if(link);&link;&/if;">&/each;',
    { site: { links: ['javascript:x()'] } },
  )
  expect([result.html, result.codes]).toEqual(['<a href="about:invalid">', ['script-url']])
})

test('a title and a summary come from the branch that is taken', async () => {
  const built = await buildSite(
    {
      'site/a.md':
        '&if(page.secret);\n# Secret\n\nHidden.\n&else;\n# Open\n&/if;\n\n&each(site.sizes);\n&item;\n&/each;\n\nShown.',
      'site/index.html': '&pages;&item.title;: &item.summary;&/pages;',
      'templates/layout.html': '&content;',
    },
    { site },
  )
  expect(built.read('index.html')).toBe('Open: Shown.')
})

test('bodies that are nested too deep, or multiply without end, are refused', async () => {
  const deep = await renderOne('a.html', `${'&if(site.on);'.repeat(600)}${'&/if;'.repeat(600)}`, { site })
  const many = Array.from({ length: 2000 }, (_, index) => index)
  const wide = await renderOne(
    'a.html',
    `&each(site.many);&each(site.many);${'x'.repeat(999)}&/each;&/each;`,
    { site: { many } },
  )
  expect([deep.codes, wide.codes]).toEqual([['limit-exceeded'], ['limit-exceeded']])
})

test('any nesting of conditions and lists gives what a plain interpreter does, in text and in a value', async () => {
  const { part } = fc.letrec((tie) => ({
    parts: fc.array(tie('part'), { minLength: 1, maxLength: 3 }),
    part: fc.oneof(
      { maxDepth: 4, depthSize: 'large' },
      fc.constantFrom('a', 'b', 'item'),
      fc.tuple(
        fc.constantFrom('if(site.on)', 'if(site.off)', 'each(site.sizes)', 'each(site.none)'),
        tie('parts'),
        tie('parts'),
      ),
    ),
  }))
  const typed = (each) => {
    if (typeof each === 'string') return each === 'item' ? '&item(default=-);' : each
    return `&${each[0]};${each[1].map(typed).join('')}&else;${each[2].map(typed).join('')}&/${each[0].split('(')[0]};`
  }
  const meant = (each, item = '-') => {
    if (typeof each === 'string') return each === 'item' ? item : each
    const rounds = { 'if(site.on)': [item], 'each(site.sizes)': site.sizes }[each[0]]
    const all = (parts, one) => parts.map((inner) => meant(inner, one)).join('')
    return rounds ? rounds.map((one) => all(each[1], one)).join('') : all(each[2], item)
  }
  const cases = fc.sample(part, { seed: 1995, numRuns: 150 })
  const lines = (spell) => cases.map((each) => `<b title="${spell(each)}">.${spell(each)}</b>`).join('\n')
  expect(await render('a.html', lines(typed))).toBe(lines(meant))
  expect(await render('a.md', lines(typed))).toBe(`<p>${lines(meant)}</p>\n`)
})
