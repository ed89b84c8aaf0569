import { describe, expect, test } from 'vitest'
import { buildSite, matter, project, renderOne, said } from '../site.ts'

const nodesIn = (node) => [node, ...(node.children ?? []).flatMap(nodesIn)]
const textOf = (node) => node.value ?? (node.children ?? []).map(textOf).join('')
const text = (value) => ({ type: 'text', value })
const element = (tagName, ...children) => ({ type: 'element', tagName, properties: {}, children })
/** A plugin that visits the nodes of one type or tag name. */
const each = (kind, visit) => () => (tree, file) => {
  for (const node of nodesIn(tree)) if (node.type === kind || node.tagName === kind) visit(node, file)
}
const rewrite = (kind, key, change) => each(kind, (node) => (node[key] = change(node[key])))
const leave = (data) => () => (_, file) => void Object.assign(file.data, data)
const named = (name, plugin = () => {}) => Object.defineProperty(plugin, 'name', { value: name })
const mark = each('p', (node) => (node.properties.id = 'seen'))
const upperCase = rewrite('text', 'value', (value) => value.toUpperCase())
const layout = { 'templates/layout.html': '<!doctype html><title>t</title><p>top</p>&content;' }
const places = ({ messages }) => messages.map(({ file, line, column }) => `${file}:${line}:${column}`)

describe('the two rehype lists', () => {
  test('content gets the expanded fragment before ids and the layout, and document the page', async () => {
    const seen = []
    const spy = () => (tree) => {
      const tags = nodesIn(tree).filter(({ tagName }) => tagName)
      seen.push(tags.map(({ tagName, properties: { id } }) => tagName + (id ? `#${id}` : '')).join(' '))
    }
    const rehype = { content: [spy], document: [spy] }
    await renderOne('a.md', '## A\n\n&rule;', { rehype, entities: { rule: { html: '<hr>' } } }, layout)
    expect(seen).toEqual(['h2 hr', 'html head title body p h2#a hr'])
  })

  test("a module's content list gets a document's body, less the templates that frame it", async () => {
    const site = await buildSite(
      {
        'templates/header.html': '<!doctype html><title>t</title><body><p>top</p>',
        'templates/footer.html': '<p>end</p></body>',
        'site/own.html': '<!DOCTYPE html><TITLE>t</TITLE><BODY><p>own</p></BODY>',
        'site/framed.html': '&header;<p>own</p>&footer;',
        'site/text.txt': 'own',
      },
      { modules: [{ name: 'm', version: '1.0.0', rehype: { content: [mark] } }] },
    )
    expect(site.read('own.html')).toBe('<!DOCTYPE html><TITLE>t</TITLE><BODY><p id="seen">own</p></BODY>')
    expect(site.read('framed.html')).toContain('<p>top</p><p id="seen">own</p><p>end</p>')
    expect(site.read('text.html')).toContain('<p id="seen">own</p>')
  })

  test('the feed has what content plugins made', async () => {
    const options = { url: 'https://a.test/', feed: true, rehype: { content: [upperCase] } }
    const site = await renderOne('1995-01-01-a.md', 'quiet', options)
    expect(site.read('feed.xml')).toContain('&lt;p&gt;QUIET')
  })

  test('a document plugin that drops the doctype and the head gets a warning that names content', async () => {
    const bodyOnly = () => (tree) => ({
      type: 'root',
      children: tree.children.at(-1).children.at(-1).children,
    })
    const { messages } = await renderOne('a.md', 'a', { rehype: [bodyOnly] }, layout)
    expect(messages).toMatchObject([
      {
        code: 'lost-markup',
        message: expect.stringContaining('doctype and head'),
        fix: expect.stringContaining('content'),
      },
    ])
  })

  test.each([
    ['content', []],
    ['document', ['note ignored-value templates/layout.html']],
  ])('a page that a %s plugin makes a document of gets no layout', async (list, messages) => {
    const wrap = () => (tree) => ({
      type: 'root',
      children: [{ type: 'doctype' }, element('html', element('head'), element('body', ...tree.children))],
    })
    const site = await renderOne('a.html', '<p>a</p>', { rehype: { [list]: [wrap] } }, layout)
    expect(site.html).toBe('<!doctype html><html><head></head><body><p>a</p></body></html>')
    expect(said(site)).toEqual(messages)
  })

  test('&toc; outlives a sanitiser, and lists only the headings that are left', async () => {
    const sanitize = () => (tree) => {
      tree.children = tree.children.filter(({ tagName }) => !['nav', 'h3'].includes(tagName))
      for (const node of nodesIn(tree)) node.properties &&= {}
    }
    const page = '&toc;\n\n<h2 onclick="x()">A</h2>\n\n### B'
    const { html } = await renderOne('a.md', page, { rehype: { content: [sanitize] } })
    expect(html).toContain('<ul>\n<li><a href="#a">A</a></li>\n</ul>\n</nav>\n<h2 id="a">A</h2>')
  })

  test("a preset's settings reach the serialiser and the parser", async () => {
    const run = (settings, page) => renderOne('a.html', page, { rehype: { content: [{ settings }] } })
    expect((await run({ quote: "'" }, '<p class="a">b</p>')).html).toBe("<p class='a'>b</p>")
    expect((await run({ emitParseErrors: true }, '<p id=a id=b>')).codes).toEqual(['duplicate-attribute'])
  })
})

describe('a plugin in the wrong place', () => {
  const slug = () =>
    named(
      'rehypeSlug',
      each('h2', (node) => (node.properties.id ??= 'x')),
    )
  const links = named('rehypeAutolinkHeadings')
  const addHead = () => (tree) => void tree.children.push(element('head', element('meta')))

  test.each([
    ["rehype-slug's options under document", { rehype: [[slug(), { prefix: 'a' }]] }, /options do nothing/],
    ['links to headings that have no ids yet', { rehype: { content: [links] } }, /needs heading ids/],
    ['a head in the content', { rehype: { content: [addHead] } }, /adds a head/],
    ['a rehype plugin under remark', { remark: [named('rehypeKatex')] }, /is a rehype plugin/],
    ['remark-rehype under remark', { remark: [named('remarkRehype')] }, /twice/],
  ])('is reported once: %s', async (_, options, words) => {
    const { messages } = await renderOne('a.md', '## A', options, { 'site/b.md': '## B' })
    expect(messages.map(({ message }) => message)).toEqual([expect.stringMatching(words)])
  })

  test('is not reported in the right one', async () => {
    const rehype = { content: [[slug(), { prefix: 'a' }], links], document: [slug(), links] }
    expect((await renderOne('a.md', '## A', { remark: [named('remarkToc')], rehype })).messages).toEqual([])
  })
})

describe('from mdast to hast', () => {
  test("remarkRehype takes options and handlers, a module's with the config's", async () => {
    const { html } = await renderOne('a.md', '***\n\na[^1]\n\n[^1]: b', {
      remarkRehype: { footnoteLabel: 'Notes' },
      modules: [
        { name: 'm', version: '1.0.0', remarkRehype: { handlers: { thematicBreak: () => element('br') } } },
      ],
    })
    expect(html).toMatch(/^<br>.*>Notes<\/h2>/s)
  })

  test('allowDangerousHtml: false drops raw HTML, and no entity', async () => {
    const { html } = await renderOne('a.md', '<i>&site.name;</i>\n\n&rule;', {
      remarkRehype: { allowDangerousHtml: false },
      site: { name: 'Acme' },
      entities: { rule: { html: '<hr>' } },
    })
    expect(html).toBe('<p>Acme</p>\n<hr>\n')
  })

  test.each(['content', 'document'])("a fence's meta and a node's data reach %s plugins", async (list) => {
    const seen = []
    await renderOne('a.md', 'a\n\n```js title="b"\nc\n```', {
      remark: [each('paragraph', (node) => (node.data = { mine: 1 }))],
      rehype: { [list]: [each('element', ({ tagName, data }) => data && seen.push([tagName, data]))] },
    })
    expect(seen).toEqual([
      ['p', { mine: 1 }],
      ['code', { meta: 'title="b"' }],
    ])
  })
})

describe('file.data', () => {
  const count = () => (tree, file) => {
    file.data.stats = { letters: textOf(tree).length }
    file.data.kind = 'plugin'
  }

  test('reads as page and item keys, and front matter wins', async () => {
    const site = await buildSite(
      {
        'templates/layout.html': '&content;|&page.kind(default=none);|&page.late;',
        'templates/row.html': '&item.stats.letters; &item.kind;,',
        'site/index.html': '&pages(b, template=row);',
        'site/b/1.md': 'abc',
        'site/b/2.md': matter('kind: own', 'abcde'),
      },
      { remark: [count], rehype: { content: [leave({ late: 'late' })] } },
    )
    expect(site.read('index.html')).toMatch(/^3 plugin,\s*5 own,\s*\|none\|late$/)
    expect(site.read('b/1.html')).toBe('<p>abc</p>\n|plugin|late')
    expect(site.read('b/2.html')).toBe('<p>abcde</p>\n|own|late')
  })

  test('reads in text that a plugin changes', async () => {
    const { html } = await renderOne('a.md', 'a &page.kind;', { remark: [upperCase, count] })
    expect(html).toBe('<p>A plugin</p>\n')
  })
})

describe('entities under remark plugins', () => {
  const entities = { bold: { html: '<b>b</b>' } }
  const run = (page, plugin, files = {}) =>
    renderOne('a.md', page, { remark: [plugin], entities, site: { name: 'a & co', key: 'secret' } }, files)

  test('text is seen as text, in pages, templates and includes, and markup as typed', async () => {
    const seen = []
    const spy = each('heading', (node) => seen.push(textOf(node)))
    const files = { 'templates/piece.md': '# &args.value; &bold;', 'parts/b.md': '# &site.name;' }
    await run('## &site.name; &bold;\n\n&piece(one);\n\n&piece(two);\n\n&include(../parts/b.md);', spy, files)
    expect(seen).toEqual(['a & co &bold;', 'one &bold;', 'two &bold;', 'a & co'])
  })

  test('a plugin may copy, upper-case and URL-encode it', async () => {
    const share = () => (tree) => {
      const { children } = structuredClone(tree.children[0])
      const url = `/?q=${encodeURIComponent(children[0].value)}`
      tree.children.push({ type: 'paragraph', children: [{ type: 'link', url, children }] })
      upperCase()(tree)
    }
    expect((await run('&site.name;&bold;', share)).html).toBe(
      '<p>A &amp; CO<b>b</b></p>\n<p><a href="/?q=a%20%26%20co">A &amp; CO<b>b</b></a></p>\n',
    )
  })

  test.each([
    ['changes its case', '&SITE.KEY;', rewrite('text', 'value', (value) => value.toLowerCase())],
    [
      'splits its node',
      ':&site.key;:',
      rewrite('paragraph', 'children', ([{ value }]) => value.split(':').map(text)),
    ],
  ])('a value that looks like an entity stays text when a plugin %s', async (_, value, plugin) => {
    const { html } = await run(matter(`v: "${value}"`, '&page.v;'), plugin)
    expect(html).toBe('<p>&amp;site.key;</p>\n')
  })

  test('a value stays inside its attribute, and out of scripts, when a plugin edits raw HTML', async () => {
    const body = '<div title=&page.v;>&page.v;<script>&page.v;</script></div>'
    const edit = rewrite('html', 'value', (value) => value.replace('<div', '<div hidden').replace('>a', '>A'))
    expect((await run(matter('v: a onclick=b', body), edit)).html).toBe(
      '<div hidden title="a onclick=b">A onclick=b<script>&page.v;</script></div>\n',
    )
  })

  test('a link that a plugin edits still has its query encoded and a script refused', async () => {
    const page = matter('u: "javascript:x"', '[a](/?q=&site.name;) [b](&page.u;)')
    const site = await run(
      page,
      rewrite('link', 'url', (url) => `${url}#c`),
    )
    expect(site.html).toBe('<p><a href="/?q=a%20%26%20co#c">a</a> <a href="about:invalid">b</a></p>\n')
    expect(site.codes).toEqual(['script-url'])
  })

  test("an entity in code stays text in the copy that the node's data has", async () => {
    const likeMath = each('inlineCode', (node) => (node.data = { hChildren: [text(node.value)] }))
    expect((await run('&bold; `&bold;`', likeMath)).html).toBe('<p><b>b</b> <code>&amp;bold;</code></p>\n')
  })

  test('a function is called once for each use, though another entity has a fault', async () => {
    let calls = 0
    const seen = []
    const site = await renderOne('a.md', '&next; &next;\n\n&page.none;\n\n&next;', {
      remark: [each('text', ({ value }) => seen.push(value))],
      entities: { next: () => ++calls },
    })
    expect(seen).toEqual(['1 2', '3'])
    expect(site.html).toMatch(/^<p>1 2<\/p>\s*<p>3<\/p>/)
    expect(calls).toBe(3)
    expect(site.codes).toEqual(['missing-value'])
  })

  test('a use that a plugin has rewritten does not hand its result to the next', async () => {
    let calls = 0
    const options = { remark: [upperCase], entities: { next: () => ++calls } }
    expect((await renderOne('a.md', 'a &next;\n\n&next;', options)).html).toBe('<p>A 1</p>\n<p>2</p>\n')
  })

  test("a function's warning is reported once", async () => {
    const odd = ({ warn }) => warn('Odd.') ?? 'a'
    const site = await renderOne('a.md', '&odd;', { remark: [upperCase], entities: { odd } })
    expect(said(site)).toEqual(['warning module-message site/a.md:1'])
  })
})

describe('messages', () => {
  const files = {
    'templates/piece.md': matter('entities: true', '&args.value; *b*'),
    'parts/c.md': 'c\r\n\r\n> &site.name; *c*',
  }
  const page = matter('a: 1', '&site.name; *a*\n\n&piece(a long argument);\n\n&include(../parts/c.md);')
  const say = (kind) => each(kind, (node, file) => file.message('Here.', node))

  test.each([
    ['remark', { remark: [say('emphasis')] }],
    ['content', { rehype: { content: [say('em')] } }],
    ['document', { rehype: [say('em')] }],
  ])('of a %s plugin point at what was typed', async (_, options) => {
    const site = await renderOne('a.md', page, { ...options, site: { name: 'a name of some length' } }, files)
    expect(places(site).sort()).toEqual(['parts/c.md:3:15', 'site/a.md:4:13', 'templates/piece.md:4:14'])
  })

  test('info is a note, and fail an error that leaves the page unwritten', async () => {
    const stop = each('text', (node, file) => file.info('So.', node) && file.fail('No.', node))
    const site = await renderOne('a.md', '\na', { remark: [stop] })
    expect(said(site).sort()).toEqual(['error module-error site/a.md:2', 'note module-message site/a.md:2'])
    expect(site.html).toBeUndefined()
  })
})

test.each([
  [true, 0, 2],
  [false, 3, 3],
])('with pure: %s, a rebuild renders %i pages, and %i after an edit', async (pure, unchanged, edited) => {
  const site = project({
    'htmledit.config.js': `export default {
      pure: ${pure},
      remark: [() => (tree, file) => { file.data.size = String(file).length; file.message('Seen.') }],
      rehype: { content: [() => () => {}] },
    }`,
    'templates/row.html': '[&item.size;]',
    'site/index.html': '&pages(b, template=row);',
    'site/b/a.md': 'abc',
    'site/c.md': 'c',
  })
  await site.build()
  expect(await site.build()).toMatchObject({
    rendered: unchanged,
    codes: ['module-message', 'module-message'],
  })
  expect((await site.write({ 'site/b/a.md': 'abcde' }).build()).rendered).toBe(edited)
  expect(site.read('index.html')).toContain('[5]')
})

test("a plugin's title is the page's, unless front matter gives one", async () => {
  const titled = () => (_tree, file) => void Object.assign(file.data, { title: 'Made' })
  const shown = async (text) =>
    (await renderOne('a.md', text, { remark: [titled] }, { 'templates/layout.html': '&page.title;' })).html
  expect([await shown('# Typed'), await shown('---\ntitle: Given\n---\n')]).toEqual(['Made', 'Given'])
})

test("with clobberPrefix, an include's footnotes still have ids of their own", async () => {
  const text = 'a[^1]\n\n[^1]: b\n\n'
  const options = { remarkRehype: { clobberPrefix: 'm-' } }
  const { html } = await renderOne('a.md', `${text}&piece;`, options, { 'templates/piece.md': text })
  expect(new Set(html.match(/ id="m-[^"]*"/g)).size).toBe(4)
})
