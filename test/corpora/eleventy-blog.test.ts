import { cpSync, readFileSync } from 'node:fs'
import { parseAtomFeed } from 'feedsmith'
import { expect, test } from 'vitest'
import { matter, project } from '../site.ts'
import { corpus } from './corpora.ts'

const config = {
  source: 'content',
  url: 'https://example.com/',
  urls: 'pretty',
  bundles: true,
  images: { widths: [160, 240] },
  ignore: ['**/*.njk', '**/*.11tydata.js', 'feed'],
  site: { title: 'A blog' },
  feed: { from: 'blog', path: 'feed/feed.xml' },
  defaults: { 'blog/*/**': { layout: 'post' }, 'blog/*post.md': { layout: 'post' } },
}

const own = {
  'htmledit.config.mjs': `export default ${JSON.stringify(config)}`,
  'templates/layout.html': `<!doctype html>
<html lang="en">
<head><meta charset="utf-8"><title>&page.title;</title></head>
<body>
<nav><a href="/">Home</a> &pages(/, where=item.menu, sort=menu.order, join=" ");<a href="&item.url;">&item.menu.name;</a>&/pages;</nav>
<main>&content;</main>
</body>
</html>`,
  'templates/post.html': matter(
    'layout: layout',
    `<h1>&page.title;</h1>
<p><time datetime="&page.date.iso;">&page.date(dd LLLL yyyy);</time> &tags(join=", ");</p>
&content;
&if(page.next);<a rel="prev" href="&page.next.url;">&page.next.title;</a>&/if;
&if(page.previous);<a rel="next" href="&page.previous.url;">&page.previous.title;</a>&/if;`,
  ),
  'templates/entry.html': '<li><a href="&item.url;">&item.title;</a> &item.date(LLLL yyyy);</li>',
  'templates/tag.html': '<h1>Tagged “&page.tag;”</h1><ol reversed>&pages(template=entry);</ol>',
  'content/index.html': matter(
    'title: Home',
    `<h1>Latest &count(blog, limit=3); Posts</h1>
<ol reversed start="&count(blog);">&pages(blog, limit=3, template=entry);</ol>
<p>&count(blog, offset=3); more can be found in <a href="blog/">the archive</a>.</p>`,
  ),
  'content/blog/index.html': matter(
    'menu: { name: Archive, order: 2 }',
    '<h1>Archive</h1><ol reversed>&pages(template=entry);</ol>',
  ),
  'content/tags.html':
    '<h1>Tags</h1><ul>&groups(blog, by=tags);<li><a href="&group.url;">&group.key;</a></li>&/groups;</ul>',
}

/** The corpus, with its Markdown changed only where it names Nunjucks files or holds JavaScript. */
function moved() {
  const site = project()
  cpSync(corpus('eleventy-blog/site/content'), site.path('content'), { recursive: true })
  const script = /^---js\n[\s\S]*?\n---\n/
  const edited = (path, pattern, by) => ({
    [`content/${path}`]: site.text(`content/${path}`).replace(pattern, by),
  })
  return site.write({
    ...own,
    ...edited('about.md', script, matter('menu: { name: About, order: 3 }')),
    ...edited(
      'blog/fifthpost.md',
      script,
      matter('title: This is a fifth post\ndate: 2023-01-23\ndraft: true'),
    ),
    ...edited('404.md', 'index.njk', '/'),
  })
}

const links = (html, pattern = /<li><a href="([^"]*)"/g) =>
  Array.from(html.matchAll(pattern), ([, url]) => url)

test('eleventy-blog moves with no function and no module', async () => {
  const site = await moved().build()
  // Eleventy reads this one link from the content folder, and a browser would not.
  const faults = site.messages.filter(({ severity }) => severity !== 'note')
  expect(faults).toMatchObject([{ code: 'broken-link', file: 'content/blog/secondpost.md' }])

  const urls = readFileSync(corpus('eleventy-blog/URLS.txt'), 'utf8').trim().split('\n')
  const pages = site.files().filter((path) => /\.(?:html|xml)$/.test(path))
  expect(pages.map((path) => `/${path}`)).toEqual(urls)

  const posts = ['fourth', 'third', 'second', 'first'].map((name) => `/blog/${name}post/`)
  expect(site.read('index.html')).toMatch(/Latest 3 Posts.*<ol reversed start="4">.*<p>1 more/s)
  expect(links(site.read('index.html'))).toEqual(posts.slice(0, 3))
  expect(links(site.read('blog/index.html'))).toEqual(posts)
  expect(parseAtomFeed(site.read('feed/feed.xml')).entries.map(({ id }) => id)).toEqual(
    posts.map((url) => `https://example.com${url}`),
  )
  expect(site.read('index.html')).toContain('type="application/atom+xml" href="/feed/feed.xml"')
  expect(links(site.read('tags/second-tag/index.html'))).toEqual(posts.slice(0, 2))
  expect(links(site.read('tags/index.html')).map((url) => `${url}index.html`)).toEqual(
    urls.filter((url) => /^\/tags\/.+\//.test(url)),
  )
  expect(site.read('about/index.html')).toContain(
    '<a href="/">Home</a> <a href="/blog/">Archive</a> <a href="/about/" aria-current="page">About</a>',
  )
  for (const [index, url] of posts.entries()) {
    const html = site.read(`${url}index.html`)
    const neighbours = ['prev', 'next'].map(
      (rel) => links(html, new RegExp(`rel="${rel}" href="([^"]*)"`, 'g'))[0],
    )
    expect(neighbours).toEqual([posts[index + 1], posts[index - 1]])
  }
  const picture = /<img src="\.\/possum\.png".*?>/.exec(site.read('blog/fourthpost/index.html'))[0]
  const copies = picture.match(/possum\.\w+\.\d+\.webp/g)
  expect(copies.length).toBeGreaterThan(1)
  expect(site.files()).toEqual(expect.arrayContaining(copies.map((name) => `blog/fourthpost/${name}`)))
})
