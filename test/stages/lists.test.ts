import { describe, expect, test } from 'vitest'
import { buildSite, matter, project, said, snapshot } from '../site.ts'

const blog = {
  'templates/layout.html': '&content;',
  'site/blog/1994-12-01-a.md': matter(
    'title: A\ntags: [Fish, Soup]\nauthors: [Ann]\nrank: 10\nfeatured: true',
    'One.',
  ),
  'site/blog/1995-01-01-b.md': matter('title: B\ntags: fish\nauthors: Ann, Bo\nrank: 9', 'Two.'),
  'site/blog/1995-02-01-c.md': matter('title: C\nfeatured: true\nrank: 2', 'Three.'),
  'site/blog/deep/index.md': '# Deep',
  'site/blog/deep/d.md': '# D',
}
const site = {
  team: [
    { name: 'Bo', age: 9, born: '01.02.1990' },
    { name: 'Ann', age: 10, born: '02.01.1990' },
    { name: 'Cy', age: 10 },
  ],
  prices: { tea: 3, cod: 12 },
  boss: { name: 'Di' },
  words: ['b', 'a'],
}
const templates = {
  'templates/name.html': '&item.name;',
  'templates/pair.html': '&loop.key;=&item; ',
  'templates/own.html': '&item;&args.offset;',
}

// biome-ignore format: one case a line
const cases = [
  ['&pages(blog, where="item.featured", limit=1);&item.title;&/pages;', 'C'],
  ['&pages(blog, where=item.rank above 2, sort=rank, join=", ");&item.title;&/pages;', 'B, A'],
  ['&pages(blog, where="featured and item.tags has soup");&item.title;&/pages;', 'A'],
  ['&pages(blog, where="item.date.year is 1993");x&else;None&/pages;', 'None'],
  ['&pages(blog, where="item.summary has Tw");&item.title;&/pages;', 'B'],
  ['&pages(blog, offset=1, limit=2);&loop.number;&item.title;&if(loop.first);<&/if;&if(loop.last);>&/if;&/pages;', '1B<2A>'],
  ['&pages(blog, depth=1, sort=title);&item.title;,&/pages;', 'A,B,C,Deep,'],
  ['&pages(/, depth=1);x&else;None&/pages; &count(/);', 'None 5'],
  ['&pages(news);&else;None&/pages;&pages(blog, limit=1, join=" ");', 'None<a href="/blog/1995-02-01-c.html">C</a>'],
  ['&pages(blog, tag=fish, as=post);&each(post.tags, as=tag);&post.title;&tag;&item.rank; &/each;&/pages;', 'Bfish9 AFish10 ASoup10 '],
  ['&pages(blog, limit=3, as=post);&count(blog, where="item.rank above &post.rank;");&/pages;', '210'],
  ['&pages(blog, tag=soup);&tags(sort=-name, join="|");&item;:&item.count;:&item.url;&/tags;&/pages;', 'Soup:1:/tags/soup/|Fish:2:/tags/fish/'],
  ['&pages(blog, limit=2);[&tags(authors, join=", ");]&/pages;', '[][<a href="/authors/ann/" rel="tag">Ann</a>, <a href="/authors/bo/" rel="tag">Bo</a>]'],
  ['&count(blog, tag=fish); &count(blog, where=item.featured); &count(blog, limit=4); &count(site.team, where=age is 10);', '2 2 4 2'],
  ['&groups(blog, by=date.year);&group.key;(&group.count;):&pages;&item.title;&/pages; &/groups;', '1995(2):CB 1994(1):A '],
  ['&groups(blog, by=date.year, limit=1);&groups(by=date.month);&group;&count;&/groups;&/groups;', 'February1January1'],
  ['&groups(/, by=tags);&group.url;&group.count; &/groups;', '/tags/fish/2 /tags/soup/1 '],
  ['&groups(blog, by=authors, sort=count, where=item.rank, as=who);&who.key;&group.url; &/groups;', 'Bo/authors/bo/ Ann/authors/ann/ '],
  ['&groups(site.team, by=age);&group.key;:&each(group.items, template=name);&count; &/groups;', '9:Bo1 10:AnnCy2 '],
  ['&each(site.team, sort=-age, offset=1, template=name, join=" & ");', 'Cy &amp; Bo'],
  ['&each(site.team, sort=born);&item.name;&/each;', 'AnnBoCy'],
  ['&each(site.words, sort=item, join=", "); &each(site.words, where=item == a, join="");', 'a, b a'],
  ['&each(site.prices, sort=key, where=item above 1);&loop.key;&item;&/each; &each(site.prices, template=pair);', 'cod12tea3 tea=3 cod=12 '],
  ['&each(page.missing);x&/each;', ''],
  // As they were released: a map is one item for a template that reads its keys, and an argument is the template's.
  ['&each(site.boss, template=name); &each(site.words, template=own, offset=1);', 'Di b1a1'],
]

test('lists take a body or a template, and the same options', async () => {
  const page = matter('listed: false', cases.map(([text]) => text).join('\n'))
  const built = await buildSite(
    { ...blog, ...templates, 'templates/tag.html': '', 'site/index.html': page },
    { site, taxonomies: ['tags', 'authors'] },
  )
  expect(said(built)).toEqual([])
  const results = built.read('index.html').split('\n')
  expect(cases.map(([text], index) => [text, results[index]])).toEqual(cases)
})

// biome-ignore format: one case a line
test.each([
  ['&pages(blog, where=item.featurd);x&/pages;', 'note', 'item.featured'],
  ['&each(site.team, sort=nmae);x&/each;', 'warning', 'name'],
  ['&each(site.taem);x&else;y&/each;', 'warning', 'site.team'],
  ['&pages(blog, offset=-1);', 'warning', 'offset=5'],
  ['&pages(blog, depth=0);', 'warning', 'depth=1'],
  ['&pages(blog, wher=item.x);x&/pages;', 'warning', 'where'],
  ['&pages(blog, template=name);x&/pages;', 'warning', 'Remove one'],
  ['&pages(blog, as=page);x&/pages;', 'error', 'as=post'],
  ['&each(site.words, as=image);x&/each;', 'warning', 'my-image'],
  ['&groups(blog);x&/groups;', 'error', 'by='],
  ['&groups(blog, by=tags);', 'error', 'body'],
  ['&groups(blog, by=nope);x&/groups;', 'note', 'keys'],
  ['&count(site.taem);', 'warning', 'site.team'],
  ['&pages(site.team);x&/pages;', 'warning', '&each(site.team);'],
  ['&groups(site.team, by=age, limit=1);&pages;&/groups;', 'warning', '&each(group.items);'],
  ['&loop.number;', 'warning', "list's body"],
])('a slip in a list is told: %s', async (text, severity, fix) => {
  const { messages } = await buildSite({ ...blog, ...templates, 'site/index.html': text }, { site })
  expect(messages).toMatchObject([{ severity, file: 'site/index.html', line: 1, fix: expect.stringContaining(fix) }])
})

test('each taxonomy has its pages, from its own template or from tag.html', async () => {
  const built = await buildSite(
    {
      ...blog,
      'templates/tag.html': 'tag &page.tag;: &count;',
      'templates/authors.html': matter(
        'paginate: { size: 1 }',
        'by &page.tag;: &pages;&item.title;&/pages; of &count;',
      ),
    },
    { taxonomies: ['tags', 'authors', 'rank'] },
  )
  expect(said(built)).toEqual([])
  const shown = ['tags/soup', 'authors/ann', 'authors/ann/page/2', 'rank/9'].map((path) =>
    built.read(`${path}/index.html`),
  )
  expect(shown).toEqual(['tag Soup: 1', 'by Ann: B of 2', 'by Ann: A of 2', 'tag 9: 1'])
  expect(said(await buildSite(blog, { taxonomies: ['authors'] }))).toEqual(['warning missing-template'])
})

test('a site can write its own pager', async () => {
  const pager =
    '&page.pager.number;/&page.pager.count; &each(page.pager.pages);&if(item.current);*&else;&item.url;&/if;&/each; &page.pager.next(default=end);'
  const built = await buildSite({
    ...blog,
    'site/blog/index.html': matter('paginate: { size: 3, depth: 1 }', pager),
  })
  expect(said(built)).toEqual([])
  expect([built.read('blog/index.html'), built.read('blog/page/2/index.html')]).toEqual([
    '1/2 */blog/page/2/ /blog/page/2/',
    '2/2 /blog/* end',
  ])
})

describe("a page's content in a list", () => {
  const files = {
    'templates/layout.html': '<main>&content;</main>',
    'site/blog/a/index.md':
      '# A\n\n&toc;\n\nSee ![](p.png) [b](../b.md), &page.title; and [more](#more).[^1]\n\n## More\n\n[^1]: Note',
    'site/blog/a/p.png': '',
    'site/blog/b.md':
      '> One *two <!--more--> three*\n\n&pages(blog, where=item.url is not &page.url;);&item.excerpt;&/pages;',
  }
  const list = async (key, more = {}) => {
    const built = await buildSite(
      { ...files, ...more, 'site/index.html': `&pages(blog);<div>&item.${key};</div>&/pages;` },
      { base: '/x/' },
    )
    expect(said(built)).toEqual([])
    return built.read('index.html')
  }

  test('has its own entities, and URLs that lead where they did', async () => {
    const html = await list('content')
    expect(html).toContain(
      '<p>See <img src="blog/a/p.png" alt=""> <a href="blog/b.html">b</a>, A and <a href="/x/blog/a/#more">more</a>.',
    )
    expect(html).toContain('<li><a href="/x/blog/a/#more">More</a></li>')
    expect(html.match(/<main>/g)).toHaveLength(1)
  })

  test('is cut at <!--more-->, or else after the first paragraph', async () => {
    expect(await list('excerpt', { 'site/blog/c.md': matter('excerpt: Mine', 'Not this') })).toMatch(
      /^<main><div><p>See <img .*href="\/x\/blog\/a\/#user-content-fn-1".*<\/p><\/div><div><blockquote>\n<p>One <em>two <\/em><\/p><\/blockquote><\/div><div>Mine<\/div><\/main>$/,
    )
  })

  test('pages that list each other end in one clear error each', async () => {
    const pages = Object.fromEntries(
      Array.from({ length: 12 }, (_, index) => [
        `site/${index}.md`,
        '&pages(where=item.url is not &page.url;);&item.content;&/pages;',
      ]),
    )
    const { messages, files: written } = await buildSite(pages)
    expect(new Set(messages.map(({ code }) => code))).toEqual(new Set(['listing-cycle']))
    expect(messages[0].message).toMatch(/list each other.*site\/\d\.md.*site\/\d\.md/)
    expect(written()).toEqual([])
  })

  test('is counted in words and minutes', async () => {
    const built = await buildSite({
      'templates/layout.html':
        '<nav>Not these</nav>&page.words; &page.readingTime;<!--&content;--><template>&content;</template>',
      'templates/piece.md': 'w '.repeat(398),
      'site/a.md': '# One\n\n- two\n- *th*ree – &page.words;\n\n&piece;',
      'site/b.html': '<p>我们今天去北京</p><script>a b c</script>',
    })
    expect([built.read('a.html'), built.read('b.html')].map((html) => /\d+ \d+/.exec(html)[0])).toEqual([
      '401 3',
      '4 1',
    ])
  })
})

test('a second build, and one in threads, equal a clean one', async () => {
  const post = (index, more = '') =>
    matter(
      `title: P${index}\nkind: k${index % 3}\ndate: 199${index % 5}-01-01\n${more}`,
      `Text ${index} &sign;`,
    )
  const it = project({
    'templates/layout.html':
      '&content;&pages(blog, where="item.kind is &page.kind;", limit=2);&item.title;&/pages;&groups(blog, by=kind);&group;&group.count;&/groups;',
    'templates/sign.html': 'one',
    'site/index.md': matter(
      'kind: k0',
      '&pages(blog, where="item.words above 3 or item.star");&item.content;&item.excerpt;&/pages;',
    ),
    ...Object.fromEntries(Array.from({ length: 20 }, (_, index) => [`site/blog/${index}.md`, post(index)])),
  })
  await it.build()
  const edits = [
    { 'site/blog/3.md': post(3, 'star: true') },
    { 'templates/sign.html': 'one two' },
    { 'site/blog/4.md': post(5) },
    { 'site/blog/9.md': null },
  ]
  for (const edit of edits) {
    const before = snapshot(it.path('_site'))
    expect(said(await it.write(edit).build())).toEqual([])
    await it.build({ out: 'clean', force: true })
    expect(snapshot(it.path('_site'))).toEqual(snapshot(it.path('clean')))
    expect(snapshot(it.path('_site'))).not.toEqual(before)
  }
  expect((await it.build()).rendered).toBe(0)
  await it.build({ out: 'threads', jobs: 2 })
  expect(snapshot(it.path('threads'))).toEqual(snapshot(it.path('clean')))
})

test("a module's list takes a body and the usual options, and its field is a page's key", async () => {
  const range = Object.assign(
    async ({ args, select }) => ({
      items: await select(Array.from({ length: Number(args.value) }, (_, index) => index + 1)),
    }),
    { lists: true },
  )
  const mine = {
    name: 'mine',
    version: '1.0.0',
    entities: { upto: range },
    fields: { loud: ({ title }) => title.toUpperCase() },
  }
  const built = await buildSite(
    {
      ...blog,
      'site/index.html':
        '&upto(4, where=item above 2, as=n, join=-);&n;&/upto; &pages(blog/deep);&item.loud;&/pages; &page.loud;',
    },
    { modules: [mine] },
  )
  expect([built.read('index.html'), built.codes]).toEqual(['3-4 D INDEX', []])
})
