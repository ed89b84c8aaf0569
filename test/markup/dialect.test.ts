import fc from 'fast-check'
import { expect, test } from 'vitest'
import { buildSite, project, renderOne, said } from '../site.ts'
import { slowParser } from './slow-parser.ts'

const all = { math: true, wikilinks: true, containers: true, smart: true, definitions: true }
const alert = (kind, title, body) =>
  `<div class="markdown-alert markdown-alert-${kind}"><p class="markdown-alert-title">${title}</p>${body}</div>`
const folded = (kind, title, body, open = '') =>
  `<details class="markdown-alert markdown-alert-${kind}"${open}><summary class="markdown-alert-title">${title}</summary>${body}</details>`
const x = '<math><mi>x</mi></math>'

// biome-ignore format: one case a line
const usual = [
  ['> [!NOTE]\n> Bring a *coat*.', alert('note', 'Note', '<p>Bring a <em>coat</em>.</p>')],
  ['> [!warning]  \n> a\n>\n> b', alert('warning', 'Warning', '<p>a</p><p>b</p>')],
  ['> [!TIP] For `&site.name;` and &site.name;\n> - a', alert('tip', 'For <code>&amp;site.name;</code> and Acme', '<ul><li>a</li></ul>')],
  ['> [!faq]+ Why\n> So', folded('note', 'Why', '<p>So</p>', ' open')],
  ['> \\[!NOTE]\n> a', '<blockquote><p>[!NOTE]a</p></blockquote>'],
  ['> [!ODD]\n> a', '<blockquote><p>[!ODD]a</p></blockquote>'],
  ['&if(site.name);\n> [!NOTE]\n> &site.name;\n&/if;', alert('note', 'Note', '<p>Acme</p>')],
  ['## Setup {#install}', '<h2 id="install">Setup</h2>'],
  ['A *b* { #c .d }\n---', '<h2 id="c" class="d">A <em>b</em></h2>'],
  ['## &site.name; {#on-&site.name;}', '<h2 id="on-Acme">Acme</h2>'],
  ['## A \\{#b}\n## C `{#d}`\n## E {f}', '<h2 id="a-b">A {#b}</h2><h2 id="c-d">C <code>{#d}</code></h2><h2 id="e-f">E {f}</h2>'],
  ['<div markdown="1">*a*</div>', '<div><p><em>a</em></p></div>'],
  ['<div class="a" markdown>\n    - &site.name;\n    - [b][c]\n</div>\n*d*\n\n[c]: /e', '<div class="a"><ul><li>Acme</li><li><a href="/e">b</a></li></ul></div><p><em>d</em></p>'],
  ['<aside markdown="1">\n  <img alt="">\n  *a*\n  <p markdown="1" class="b">\n- *c*\n  </p>\n</aside>', '<aside><p><img alt=""><em>a</em></p><p class="b">- <em>c</em></p></aside>'],
  ['> <div markdown="1">\n> *a*\n> </div>', '<blockquote><div><p><em>a</em></p></div></blockquote>'],
  ['<div markdown="1">\n```\n</div>\n```\n</div>', '<div><pre><code>&lt;/div&gt;</code></pre></div>'],
  ['<div markdown="1">\n\n    *a*\n\n</div>', '<div><pre><code>*a*</code></pre></div>'],
  ['a <span markdown="1">*b*</span> `<i markdown="1">`', '<p>a <span><em>b</em></span> <code>&lt;i markdown="1"&gt;</code></p>'],
  ['<div markdown="0">*a*</div>\n<!-- <p markdown="1">*b*</p> -->', '<div markdown="0">*a*</div><!-- <p markdown="1">*b*</p> -->'],
  ['**提醒：**请先保存。', '<p><strong>提醒：</strong>请先保存。</p>'],
  ['これは**「重要」**で~~（旧）~~す`**「a」**`', '<p>これは<strong>「重要」</strong>で<del>（旧）</del>す<code>**「a」**</code></p>'],
  ['**a:**b 中', '<p>**a:**b 中</p>'],
  ['看 https://a.com/b。然后https://c.com/中，**好**', '<p>看 <a href="https://a.com/b">https://a.com/b</a>。然后<a href="https://c.com/%E4%B8%AD">https://c.com/中</a>，<strong>好</strong></p>'],
  ['<https://a.com/。> `https://a.com/。`', '<p><a href="https://a.com/%E3%80%82">https://a.com/。</a> <code>https://a.com/。</code></p>'],
  ['```js title="<&site.name;>"\na\n```', '<figure class="code"><figcaption>&lt;Acme&gt;</figcaption><pre><code class="language-js">a</code></pre></figure>'],
  ['```js{1, 3}\na\n\n<\n```', '<pre><code class="language-js"><span class="line marked">a</span><span class="line"></span><span class="line marked">&lt;</span></code></pre>'],
  ['$x$ [[a]] "b"\n: c\n\n- [x] d', '<p>$x$ [[a]] "b": c</p><ul class="contains-task-list"><li class="task-list-item"><input type="checkbox" checked disabled> d</li></ul>'],
]

// biome-ignore format: one case a line
const optional = [
  ['::: tip\n- a\n:::\nb', `${alert('tip', 'Tip', '<ul><li>a</li></ul>')}<p>b</p>`],
  [':::: danger *Stop*\n:::note[In]\na\n:::\n::::', alert('caution', '<em>Stop</em>', alert('note', 'In', '<p>a</p>'))],
  ['::: details\n```\n:::\n```\n:::', folded('note', 'Details', '<pre tabindex="0"><code>:::</code></pre>')],
  ['::: info\n<hr>\n:::\n*a*', `${alert('note', 'Info', '<hr>')}<p><em>a</em></p>`],
  ['1. ::: hint\n   a\n   :::\n2. b', `<ol><li>${alert('tip', 'Hint', '<p>a</p>')}</li><li>b</li></ol>`],
  ['::: wide\na\n:::\n:::', '<div class="wide"><p>a</p></div><p>:::</p>'],
  ['!!! note "A"\n\n    &site.name;\n\n    ??? bug\n        b\nc', `${alert('note', 'A', `<p>Acme</p>${folded('caution', 'Bug', '<p>b</p>')}`)}<p>c</p>`],
  ['!!! tip ""\n    a', '<div class="markdown-alert markdown-alert-tip"><p>a</p></div>'],
  ['!!! Wow what luck', '<p>!!! Wow what luck</p>'],
  ['&each(site.list);\n::: tip &item;\na\n:::\n&/each;', alert('tip', 'p', '<p>a</p>') + alert('tip', 'q', '<p>a</p>')],
  ['$x$, **$x$**, $`x`$ and \\\\( x \\\\)', `<p>${x}, <strong>${x}</strong>, ${x} and ${x}</p>`],
  ['$5 and $10, US$1 or 2$, $HOME/$USER', '<p>$5 and $10, US$1 or 2$, $HOME/$USER</p>'],
  ['\\$x$ `$x$` <code>$x$</code> \\(x\\)', '<p>$x$ <code>$x$</code> <code>$x$</code> (x)</p>'],
  ['$&site.name;-$&site.name;', '<p>$Acme-$Acme</p>'],
  ['> $$\n> a\n> - b\n> =\n> $$', /^<blockquote><math tabindex="0" display="block".*<mi>a<\/mi><mo>−<\/mo><mi>b<\/mi><mo>=<\/mo>.*<\/math><\/blockquote>$/],
  ['```math\nx\n```', /^<math tabindex="0" display="block"[^>]*><mi>x<\/mi><\/math>$/],
  ['$\\{a*b*c\\}$', /^<p><math>.*\{.*∗.*∗.*\}.*<\/math><\/p>$/],
  ['"*A*" isn\'t \'b\' -- the \'90s... --flag \\"c\\" `"d"` <a title="e">"f"</a>', '<p>“<em>A</em>” isn’t ‘b’ – the ’90s… --flag "c" <code>"d"</code> <a title="e">“f”</a></p>'],
  ['A\nB\n: c\n: d\n\nE\n\n:   f\n\n    g', '<dl><dt>A</dt><dt>B</dt><dd>c</dd><dd>d</dd><dt>E</dt><dd><p>f</p><p>g</p></dd></dl>'],
  [': a', '<p>: a</p>'],
  ['- [ ] *a*\n  - b', /<input type="checkbox" disabled aria-label="a">/],
  ['| a |\n|-|\n| [[0\\|b]] $x$ |', new RegExp(`^<table tabindex="0" aria-label="Table">.*<td><a href="0.html">b</a> ${x}</td>`)],
]

async function htmlOf(pages: string[], options, build = (site, settings) => site.build(settings)) {
  const files = Object.fromEntries(pages.map((page, index) => [`site/${index}.md`, `${page}\n`]))
  const site = project({ 'templates/layout.html': '&content;', ...files })
  await build(site, { site: { name: 'Acme', list: ['p', 'q'] }, checkLinks: false, ...options })
  return pages.map((_page, index) => site.read(`${index}.html`).replace('<meta charset="utf-8">', ''))
}

test.each([
  ['by default', usual, {}],
  ['when turned on', optional, { markdown: all }],
])('what is read %s, by both parsers', async (_name, cases, options) => {
  const pages = cases.map(([page]) => page)
  const html = await htmlOf(pages, options)
  for (const [index, [page, expected]] of cases.entries()) {
    const found = expect.soft(html[index].replaceAll('\n', ''), page)
    if (typeof expected === 'string') found.toBe(expected)
    else found.toMatch(expected)
  }
  expect(await htmlOf(pages, { ...options, remark: [slowParser] })).toEqual(html)
})

test('without the native parser, the HTML is the same', async () => {
  const pages = [...usual, ...optional].map(([page]) => page)
  const native = await htmlOf(pages, { markdown: all })
  const html = await htmlOf(pages, { markdown: all }, (site, settings) => {
    site.write({
      'htmledit.config.js': `export default ${JSON.stringify(settings)}`,
      'block.cjs': `const Module = require('node:module'), load = Module._load
        Module._load = (name, ...rest) => { if (name === 'satteri') { console.log('blocked'); throw new Error('absent') } return load(name, ...rest) }`,
    })
    expect(site.spawn(['build'], { nodeFlags: ['--require', './block.cjs'] }).stdout).toContain('blocked')
  })
  expect(html).toEqual(native)
})

test('any mixture gives the same HTML by both parsers, loses no word and leaves no mark', async () => {
  const line = fc.constantFrom(
    ...'word|word|||::: tip|:::|:::: details T|!!! note|??? tip "T"|> [!NOTE]|: word|$$|$x$ word|$5|[[0]] word|## word {#a}|<div markdown="1">|</div>|<p markdown="1">*word*</p>|**注：**好 word|https://a.com/b。word|"word" --|&site.name;|```js {1}\nword\n```'.split(
      '|',
    ),
  )
  const prefix = fc.constantFrom('', '', '', '', '', '> ', '- ', '  ', '    ')
  const page = fc.array(fc.tuple(prefix, line), { minLength: 2, maxLength: 9 })
  const pages = fc
    .sample(page, { seed: 16, numRuns: 300 })
    .map((lines) => lines.map((parts) => parts.join('')).join('\n'))
  const fast = await htmlOf(pages, { markdown: all })
  const slow = await htmlOf(pages, { markdown: all, remark: [slowParser] })
  const count = (text) => text.replace(/<[^>]*>/g, '').split('word').length
  // The parsers differ, in plain CommonMark too, over what may follow indented code.
  const hasIndentedCode = (html) => html.includes('<code>')
  const faulty = pages.flatMap((text, at) =>
    (fast[at] !== slow[at] && !hasIndentedCode(fast[at])) ||
    /[\uFDD0-\uFDD2]|htmledit|######|0hte/.test(fast[at]) ||
    count(fast[at]) < text.split('word').length
      ? [[text, fast[at], slow[at]]]
      : [],
  )
  expect(faulty).toEqual([])
})

test('titles, summaries, contents, includes, listings and feeds read it too', async () => {
  const site = await buildSite(
    {
      'templates/layout.html': '<title>&page.title;</title>&content;',
      'templates/tip.md': '::: tip\n$x$\n:::',
      'site/blog/a.md':
        '---\ndate: 1990-01-01\n---\n# "A" {#top}\n\n> [!NOTE]\n> Aside\n\nFirst [[b]]\n\n&toc;\n\n## Part {#p}\n\n&tip;',
      'site/b.md': '&include(blog/a.md#p);',
      'site/index.html': '&pages(blog);[&item.summary;]&item.content;&/pages;',
    },
    { markdown: all, labels: { note: 'Nota' }, url: 'https://example.com/', feed: true },
  )
  const tip = new RegExp(`markdown-alert-title">Tip</p>\n<p>${x}`)
  expect(said(site)).toEqual([])
  expect(site.read('blog/a.html')).toMatch(/<title>“A”<\/title>[\s\S]*<a href="#p">Part<\/a>/)
  expect(site.read('b.html')).toMatch(tip)
  expect(site.read('index.html')).toMatch(/\[First b\][\s\S]*>Nota<[\s\S]*<a href="b.html">/)
  expect(site.read('index.html')).toMatch(tip)
  expect(site.read('feed.xml')).toMatch(/Nota[\s\S]*b\.html[\s\S]*math/)
  expect(site.read('feed.xml')).not.toContain('htmledit-')
})

test('messages keep their lines', async () => {
  const page =
    '---\ntitle: A\n---\n!!! note\n    &nope;\n\n<div markdown="1">\n$\\nope$ [[Nope]]\n</div>\n\n[[#Nope]]\n\n```js {3}\na\n```\n::: tip\n[a](nope.md)'
  const site = await renderOne('a.md', page, { markdown: all, checkLinks: true })
  expect(site.messages.map(({ code, line }) => `${code} ${line}`).sort()).toEqual([
    'bad-math 8',
    'broken-fragment 11',
    'broken-link 17',
    'broken-link 8',
    'ignored-value 13',
    'unclosed-container 16',
    'unknown-entity 5',
  ])
  expect(site.html).toContain('<code class="math-error">\\nope</code>')
})

test('nesting past the limit is refused', async () => {
  const page = `${'<div markdown="1">\n'.repeat(100)}a${'\n</div>'.repeat(100)}`
  expect((await renderOne('a.md', page)).codes).toEqual(['limit-exceeded'])
})

test('replace changes words, and leaves the syntax', async () => {
  const page = (word) =>
    `# ${word} {#note}\n\n> [!note]\n> ${word}\n\n!!! note "${word}"\n    ${word} [[note|${word}]]\n\n<div markdown="1">*${word}*</div>\n`
  const site = project({
    'site/a.md': page('note'),
    'htmledit.config.js': `export default ${JSON.stringify({ markdown: all })}`,
  })
  await site.run(['replace', 'note', 'memo', '--write'])
  expect(site.text('site/a.md')).toBe(page('memo'))
})
