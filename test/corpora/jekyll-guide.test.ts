import { cpSync, readFileSync } from 'node:fs'
import { decodeHTML } from 'entities'
import { expect, test } from 'vitest'
import { matter, project, snapshot } from '../site.ts'
import { corpus } from './corpora.ts'

const HOST = 'https://example.com'
const config = {
  url: HOST,
  urls: 'pretty',
  links: 'published',
  data: '_data',
  languages: { en: {}, es: {}, fr: {}, ja: {}, ar: {} },
  site: { title: 'Open Source Guides' },
  defaults: { '**': { layout: 'article' } },
}
const word = (key) => `&data.locales[page.lang][page.lang].${key};`
const card = '<li><a href="&item.url;">&item.title;</a> &item.description;</li>'

const own = {
  'htmledit.config.mjs': `export default ${JSON.stringify(config)}`,
  'templates/layout.html': `<!doctype html>
<html lang="&page.lang;" dir="&page.dir;">
<head><meta charset="utf-8"><title>&page.title;</title>&seo;</head>
<body>&languages;<main>&content;</main><footer><h2>${word('footer.contribute.heading')}</h2></footer></body>
</html>`,
  'templates/index.html': matter(
    'layout: layout',
    `<p>${word('index.lead')}</p><ul id="guides">&pages(where=item.order, sort=order);${card}&/pages;</ul>&content;`,
  ),
  'templates/article-alt.html': matter('layout: layout', '<h1>&page.title;</h1>&content;'),
  'templates/article.html': matter(
    'layout: layout',
    `<h1>&page.title;</h1><h2>${word('article.table_of_contents')}</h2>&toc(depth=2);<article>&content;</article>
<a href="&page.language.url;">${word('article.back_to_all_guides')}</a>
&if(page.related);<h2>${word('article.related_guides')}</h2>
<ul id="related">&each(page.related, as=name);&pages(/, where="item.class is &name;", limit=1);${card}&/pages;&/each;</ul>&/if;`,
  ),
}

function moved() {
  const site = project(own)
  const from = (path) => corpus('jekyll-guide/site', path)
  cpSync(from('_articles'), site.path('site'), { recursive: true })
  cpSync(from('_data'), site.path('_data'), { recursive: true })
  for (const name of ['index.html', 'notices.md']) cpSync(from(name), site.path(`site/${name}`))
  return site
}

const hrefs = (html) => Array.from(html.matchAll(/<a href="([^"]*)"/g), ([, url]) => url)
const inside = (html, opening, closing) =>
  html.slice(html.indexOf(opening), html.indexOf(closing, html.indexOf(opening)))

test('jekyll-guide moves with no function and no module, and its articles unedited', async () => {
  const site = await moved().build()
  const urls = readFileSync(corpus('jekyll-guide/URLS.txt'), 'utf8').trim().split('\n')
  expect(site.pages.map(({ output }) => `/${output}`).sort()).toEqual(urls)
  // The corpus has no pictures, and some of its translations link to English headings.
  const isKnown = ({ code, message }) =>
    code === 'broken-fragment' || (code === 'broken-link' && message.includes('/assets/'))
  expect(site.messages.filter((message) => message.severity !== 'note' && !isKnown(message))).toEqual([])

  const legal = site.read('fr/legal/index.html')
  expect(legal).toContain('<h2>Guides liés</h2>')
  expect(hrefs(inside(legal, 'id="related"', '</ul>'))).toEqual([
    '/fr/how-to-contribute/',
    '/fr/leadership-and-governance/',
  ])
  expect(hrefs(inside(legal, 'class="languages"', '</nav>'))).toEqual(
    ['', '/es', '/fr', '/ja', '/ar'].map((folder) => `${folder}/legal/`),
  )
  expect(
    hrefs(
      inside(
        site.read('accessibility-best-practices-for-your-project/index.html'),
        'class="languages"',
        '</nav>',
      ),
    ).slice(1),
  ).toEqual(['/es/', '/fr/', '/ja/', '/ar/'])
  expect(site.read('ar/legal/index.html')).toContain('<html lang="ar" dir="rtl">')
  expect(
    hrefs(inside(site.read('ja/index.html'), 'id="guides"', '</ul>')).filter(
      (url) => !url.startsWith('/ja/'),
    ),
  ).toEqual([])

  // Jekyll leaves a link as it is typed, so it leads wherever a browser takes it from the page's address.
  const sources = snapshot(site.path('site'), 'utf8')
  let count = 0
  for (const { path, url, output } of site.pages) {
    const target = (href) => decodeURI(new URL(href, HOST + url).href).replace(/\/(#|$)/, '$1')
    const made = new Set(
      hrefs(site.read(output))
        .filter((href) => URL.canParse(href, HOST))
        .map(target),
    )
    for (const [, typed] of sources[path].matchAll(/(?<!!\[[^\]]*)\]\(((?:\.\.?)?\/[^)\s]*)\)/g)) {
      expect(made, `${path}: ${typed}`).toContain(target(decodeHTML(typed)))
      count++
    }
  }
  expect(count).toBeGreaterThan(100)
})
