import { posix } from 'node:path'
import { decodeHTML } from 'entities'
import { fromHtml } from 'hast-util-from-html'
import remarkGfm from 'remark-gfm'
import remarkParse from 'remark-parse'
import { unified } from 'unified'
import { expect, test } from 'vitest'
import { buildSite, snapshot } from '../site.ts'
import { parseXml } from '../xml.ts'
import { corpus } from './corpora.ts'

const descendants = (node) => [node, ...(node.children ?? []).flatMap(descendants)]
const errorsOf = ({ messages }) => messages.filter(({ severity }) => severity === 'error')

test('every whole document of html-libwww comes out byte for byte', async () => {
  const site = await buildSite({}, { source: corpus('html-libwww') })
  const output = snapshot(site.path('_site'))
  const isWhole = (html) =>
    /^(?:\s|<!--[\s\S]*?-->)*<(?:!doctype|html|head|body|title|meta|frameset)\b/i.test(html)
  const kept = Object.entries(snapshot(corpus('html-libwww'))).filter(
    ([name, text]) => name.endsWith('.gif') || isWhole(text),
  )
  expect(errorsOf(site)).toEqual([])
  expect(kept.length).toBeGreaterThan(250)
  expect(kept.filter(([name, text]) => output[name] !== text).map(([name]) => name)).toEqual([])
})

test('the link check on html-libwww agrees with a browser’s parser and URL rules', async () => {
  const site = await buildSite({}, { source: corpus('html-libwww') })
  const output = snapshot(site.path('_site'))
  const pages = Object.keys(output).filter((name) => name.endsWith('.html'))
  const elements = new Map(
    pages.map((name) => [name, descendants(fromHtml(output[name])).filter(({ properties }) => properties)]),
  )
  const hasAnchor = (name, id) =>
    elements
      .get(name)
      .some(
        ({ tagName, properties }) =>
          properties.id === id || (/^(a|map)$/.test(tagName) && properties.name === id),
      )

  const expected = new Set()
  for (const [name, all] of elements) {
    const base = new URL(
      all.find(({ tagName }) => tagName === 'base')?.properties.href ?? '',
      `http://site.test/${name}`,
    )
    for (const written of all.flatMap(({ tagName, properties: { href, src, background } }) =>
      tagName === 'base' ? [] : [href, src, background],
    )) {
      const url = written && URL.canParse(written, base) ? new URL(written, base) : undefined
      if (url?.host !== 'site.test') continue
      const path = decodeURIComponent(url.pathname.slice(1))
      const target = [path, posix.join(path, 'index.html')].find((file) => file in output)
      const id = decodeURIComponent(url.hash.slice(1))
      // A browser stops at the root, so a link that climbs out shows only one folder down.
      const climbs =
        !/^\s*\//.test(written) &&
        !new URL(written, `http://site.test/down${base.pathname}`).pathname.startsWith('/down/')
      if (!target || climbs || (id && id !== 'top' && elements.has(target) && !hasAnchor(target, id)))
        expected.add(`${name} ${decodeURI(written.trim())}`)
    }
  }
  const found = site.messages
    .filter(({ code }) => /broken|case/.test(code))
    .map(
      ({ file, message }) =>
        `${file.split('html-libwww/')[1]} ${message.replace(/ (?:leads to no|names no|works only|climbs out).*/, '')}`,
    )
  expect(expected.size).toBeGreaterThan(1000)
  expect([...new Set(found)].sort()).toEqual([...expected].sort())
})

test('md-rust-blog’s 749 posts keep their code samples', async () => {
  const site = await buildSite({}, { source: corpus('md-rust-blog') })
  const sources = snapshot(corpus('md-rust-blog'), 'utf8')
  const posts = site.pages.filter(({ path }) => path.endsWith('.md'))
  expect([posts.length, errorsOf(site)]).toEqual([749, []])
  const parser = unified().use(remarkParse).use(remarkGfm)
  let samples = 0
  for (const { path, output } of posts) {
    const shown = Array.from(site.read(output).matchAll(/<code[^>]*>([^<]*)<\/code>/g), ([, code]) =>
      decodeHTML(code).trim(),
    )
    const tree = parser.parse(sources[path].replace(/^\+\+\+[\s\S]*?\n\+\+\+/, ''))
    for (const { value } of descendants(tree).filter(
      ({ type }) => type === 'code' || type === 'inlineCode',
    )) {
      const code = value.replaceAll('\r\n', '\n').trim()
      if (!shown.includes(code) && !shown.includes(code.replaceAll('\n', ' ')))
        expect.fail(`${path} lost ${code}`)
      samples++
    }
  }
  expect(samples).toBeGreaterThan(10_000)
}, 240_000)

test('the books and notes read correctly', async () => {
  const site = await buildSite({}, { source: corpus('text'), text: { unwrap: true } })
  expect(site.codes).toEqual(Array(3).fill('guessed-encoding'))
  expect(site.read('11-0.html')).toContain(
    "<p>Alice was beginning to get very tired of sitting by her sister on the bank, and of having nothing to do: once or twice she had peeped into the book her sister was reading, but it had no pictures or conversations in it, 'and what is the use of a book,' thought Alice",
  )
  expect(site.read('4650-8.html')).toContain(
    'dans le ch&acirc;teau de M. le baron de Thunder-ten-tronckh, un jeune gar&ccedil;on',
  )
  expect(site.read('Pararena 2.0 History.html')).toContain('* Initial release.')
  expect(site.files().map(site.read).join('')).not.toMatch(/[\r\uFFFD\uFEFF]/)
})

const blog = {
  'htmledit.config.ts': `export default {
  url: 'https://blog.example.com/',
  site: { title: 'Rust Blog' },
  feed: true,
  highlight: true,
  modules: [{
    name: 'zola-paths',
    version: '1.0.0',
    pure: true,
    prepare({ path, data }) {
      if (path === '_index.md') return { permalink: '/', layout: 'home', paginate: { from: '', size: 25 } }
      const date = /\\d{4}\\/\\d\\d\\/\\d\\d/.exec(data.path)?.[0]
      return date ? { date, permalink: data.path } : { permalink: path.replace(/(_index)?\\.\\w+$/, ''), listed: false }
    },
  }],
}`,
  'templates/home.html': '---\nlayout: layout\n---\n&content;\n&pages(template=post);\n&pager;',
  'templates/post.html':
    '<h2><a href="&item.url;">&item.title;</a></h2>\n<p>&item.date.long;</p>\n<p>&item.summary;</p>',
}

test('md-rust-blog becomes a blog from under 60 lines', async () => {
  expect(Object.values(blog).join('\n').split('\n').length).toBeLessThan(60)
  const site = await buildSite(blog, { source: corpus('md-rust-blog') })
  expect(errorsOf(site)).toEqual([])
  const dated = site.pages.filter(({ data }) => data.date)
  const indexes = site.files().filter((name) => /^(?:page\/\d+\/)?index\.html$/.test(name))
  expect(dated.length).toBeGreaterThan(740)
  expect(
    indexes
      .map(site.read)
      .join('')
      .match(/<h2><a /g),
  ).toHaveLength(dated.length)
  expect(site.read('releases/1.10.0/index.html')).toContain('url=/2016/07/07/Rust-1.10/')
  expect(site.read('2016/11/10/Rust-1.13/index.html').slice(0, 9000)).toContain('<pre class="shiki')
  expect(parseXml(site.read('feed.xml'))('feed/entry/content')).toHaveLength(20)
  expect(parseXml(site.read('sitemap.xml'))('urlset/url/loc')).toHaveLength(site.pages.length)
}, 240_000)
