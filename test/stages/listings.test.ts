import { expect, test } from 'vitest'
import { buildSite, renderOne } from '../site.ts'

const blog = {
  'site/blog/index.md': '',
  'site/blog/1994-03-01-hello.md':
    '---\ntitle: B <i>\ntags: [x, C++]\n---\n&toc;\n\nFirst *one*, &page.title;.\n\nSecond.',
  'site/blog/a/index.html':
    '---\ntitle: C\ndate: 2 Mar 1994\ntags: X, C\nsummary: Given\nimage: pic.png\n---\n',
  'site/blog/old.txt': '---\ntitle: A\ndate: 1990-01-01\n---\nPlain & simple',
  'site/blog/draft.md': '---\nDraft: TRUE\ndate: 2030-01-01\ntags: secret\naliases: [gone]\n---\n',
  'templates/t.html': '[&item.title;]',
}

test.each([
  [
    '&pages(blog);',
    '<ul class="pages">\n<li><a href="/blog/a/">C</a></li>\n<li><a href="/blog/1994-03-01-hello.html">B &lt;i&gt;</a></li>\n<li><a href="/blog/old.html">A</a></li>\n</ul>',
  ],
  ['&pages(blog, template=t, sort=title);', '[A][B &lt;i&gt;][C]'],
  ['&pages(/blog/, template=t, sort=date, limit=1);', '[A]'],
  ['&pages(blog, template=t, tag=x);', '[C][B &lt;i&gt;]'],
  ['&pages(news, tag=x, default="Nothing yet");', 'Nothing yet'],
  [
    '&pages(blog, template=full);',
    '/blog/a/ 1994-03-02 Given <img src="blog/a/pic.png">|/blog/1994-03-01-hello.html 1994-03-01 First one, B &lt;i&gt;. <img src="">|/blog/old.html 1990-01-01 Plain &amp; simple <img src="">|',
  ],
  ['&each(site.team, template=person);', 'One: 1,2,;Two: ;'],
])('%s', async (source, expected) => {
  const templates = {
    'templates/full.html': '&item.url; &item.date.iso; &item.summary; <img src="&item.image(default="");">|',
    'templates/person.html': '&item.name;: &each(item.list, template=number, default="");;',
    'templates/number.html': '&item;,',
  }
  const { html, messages } = await renderOne(
    'p.html',
    source,
    { site: { team: [{ name: 'One', list: [1, 2] }, { name: 'Two' }] } },
    { ...blog, ...templates },
  )
  expect([html, messages]).toEqual([expected, []])
})

test('a slip in a listing gets a suggestion, and a date that cannot be sorted an error', async () => {
  const { messages } = await renderOne(
    'p.html',
    '&pages(blgo); &pages(blog, limt=1); &pages(blog, template=tt);',
    {},
    blog,
  )
  expect(messages.map(({ fix }) => fix)).toEqual([
    'Did you mean "blog"?',
    'Did you mean "limit"?',
    'Did you mean "t"?',
  ])
  const bad = await renderOne(
    'p.html',
    '&pages(blog);',
    {},
    { 'site/blog/a.md': '---\ndate: 03/04/1995\n---\n' },
  )
  expect(bad.messages).toMatchObject([{ code: 'ambiguous-date', file: 'site/blog/a.md', line: 2 }])
})

test('previous and next follow the folder’s order, which its index can set', async () => {
  const files = {
    ...blog,
    'templates/layout.html': '&page.previous.title(default=-);&page.next.url(default=-);',
  }
  const middle = 'blog/1994-03-01-hello.html'
  expect((await buildSite(files)).read(middle)).toBe('C/blog/old.html')
  expect((await buildSite({ ...files, 'site/blog/index.md': '---\nsort: title\n---\n' })).read(middle)).toBe(
    'A/blog/a/',
  )
})

test('a paginated page gets page/2/ and on, and its own links still work', async () => {
  const index =
    '---\npaginate: { from: blog, size: 1 }\naliases: [news]\n---\n&pages(template=t);<a href="old.txt"></a>&pager;'
  const site = await buildSite({
    ...blog,
    'site/blog/index.md': null,
    'site/blog/index.html': index,
    'templates/layout.html': '&content;',
  })
  expect(site.messages).toEqual([])
  expect(
    ['blog/', 'blog/page/2/', 'blog/page/3/'].map(
      (folder) => site.read(`${folder}index.html`).split('<nav')[0],
    ),
  ).toEqual([
    '[C]<a href="old.html"></a>',
    '[B &lt;i&gt;]<a href="../../old.html"></a>',
    '[A]<a href="../../old.html"></a>',
  ])
  expect(site.read('blog/page/2/index.html')).toMatch(
    /href="\/blog\/" rel="prev".*href="\/blog\/page\/2\/" aria-current="page">2<.*href="\/blog\/page\/3\/" rel="next"/s,
  )
})

test('each tag gets a page when templates/tag.html exists', async () => {
  const site = await buildSite({
    ...blog,
    'templates/tag.html': '&page.tag;:&pages(template=t);',
    'templates/layout.html': '&content;&tags;',
  })
  expect(
    site
      .files()
      .filter((name) => name.startsWith('tags/'))
      .map(site.read),
  ).toEqual(['C++:[B &lt;i&gt;]', 'C:[C]', 'x:[C][B &lt;i&gt;]'])
  expect(site.read('blog/a/index.html')).toBe(
    '<ul class="tags">\n<li><a href="/tags/x/" rel="tag">X</a></li>\n<li><a href="/tags/c/" rel="tag">C</a></li>\n</ul>',
  )
  const without = await site.write({ 'templates/tag.html': null }).build()
  expect([without.files().join(), without.read('blog/a/index.html')]).toEqual([
    expect.not.stringContaining('tags/'),
    expect.not.stringContaining('href'),
  ])
})

test('a draft is in nothing unless --drafts is given, and never in the sitemap', async () => {
  const options = { url: 'https://example.com', feed: true }
  const site = await buildSite({ ...blog, 'templates/tag.html': '' }, options)
  expect(
    site
      .files()
      .map((name) => name + site.read(name))
      .join(),
  ).not.toMatch(/draft|secret|gone/)
  expect((await site.build({ ...options, drafts: true })).files()).toContain('blog/draft.html')
  expect(site.read('sitemap.xml')).not.toContain('draft')
})

test('tag pages paginate, a limit stays within a share, and generated pages get their tags', async () => {
  const modules = [
    { name: 'm', version: '1.0.0', generate: () => [{ path: 'made.md', value: '---\ntags: x\n---\n' }] },
  ]
  const files = {
    ...blog,
    'templates/tag.html': '---\npaginate: { size: 2 }\n---\n&pages(template=t, limit=5);',
    'templates/layout.html': '&content;',
  }
  const site = await buildSite(files, { modules })
  expect(['tags/x/index.html', 'tags/x/page/2/index.html'].map(site.read)).toEqual([
    '[C][B &lt;i&gt;]',
    '[made]',
  ])
})

test('a URL in a front matter list counts from its page', async () => {
  const { html } = await renderOne(
    'd/a.html',
    '---\nl: [{ img: x.png }]\n---\n&each(page.l, template=card);',
    {},
    { 'templates/card.html': '<img src="&item.img;">' },
  )
  expect(html).toBe('<img src="x.png">')
})

test('permalink: false keeps a page out', async () => {
  expect(await buildSite({ 'site/a.md': '---\npermalink: false\n---\n' })).toMatchObject({
    pages: [],
    messages: [],
  })
})

test('only the site’s own 404 page is unlisted', async () => {
  const files = {
    'site/404.md': '# Lost',
    'site/comics/404.md': '# Strip',
    'templates/t.html': '[&item.title;]',
  }
  expect((await renderOne('index.html', '&pages(template=t);', {}, files)).html).toBe('[Strip]')
})
