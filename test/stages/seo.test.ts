import { expect, test } from 'vitest'
import { buildSite, matter, project, said, snapshot } from '../site.ts'
import { viteBuild, vites } from '../vite/servers.ts'

const url = 'https://example.com/sub/'
const layout = (head = '&seo;', body = '') => ({
  'templates/layout.html': `<!doctype html>\n<html lang="&page.lang;"><head><meta charset="utf-8">\n${head}\n</head><body>&content;\n${body}</body></html>`,
})

/** The values of the head's tags, by name, property, hreflang or rel. Those of a repeated tag are joined. */
function headOf(html) {
  const found = {}
  for (const [, key, value] of html.matchAll(
    /<(?:meta|link)[^>]* (?:name|property|hreflang|rel)="([^"]*)" (?:content|href)="([^"]*)"/g,
  ))
    found[key] = key in found ? `${found[key]} | ${value}` : value
  const scripts = Array.from(html.matchAll(/ld\+json">(.*?)<\/script>/gs), ([, json]) => JSON.parse(json))
  return { ...found, scripts }
}

test('an article gets its tags, and any title stays text', async () => {
  const title = '</script><!-- "A" &amp; $& \u2028B'
  const site = await buildSite(
    {
      ...layout(),
      'site/blog/p q.png': '',
      'site/blog/a.md': matter(
        `title: ${JSON.stringify(title)}\ndate: 1990-01-02 10:00 +02:00\nlastmod: 1991-01-01\ntags: [x, y]\nimage: { path: p q.png, alt: A cat }\nauthor: [Ann, { name: Bo, url: /bo/ }]`,
        'First *words*.\n\nMore.',
      ),
    },
    { url, site: { title: 'Mine' }, silence: 'unexpanded-entity' },
  )
  const shown = '&lt;/script&gt;&lt;!-- &quot;A&quot; &amp;amp; $&amp; \u2028B'
  const [address, image] = [`${url}blog/a.html`, `${url}blog/p%20q.png`]
  expect(site.messages).toEqual([])
  expect(headOf(site.read('blog/a.html'))).toEqual({
    description: 'First words.',
    author: 'Ann, Bo',
    canonical: address,
    'og:type': 'article',
    'og:title': shown,
    'og:description': 'First words.',
    'og:url': address,
    'og:site_name': 'Mine',
    'og:locale': 'en_US',
    'og:image': image,
    'og:image:alt': 'A cat',
    'article:published_time': '1990-01-02T10:00:00+02:00',
    'article:modified_time': '1991-01-01T00:00:00Z',
    'article:tag': 'x | y',
    'twitter:card': 'summary_large_image',
    'twitter:title': shown,
    'twitter:description': 'First words.',
    'twitter:image': image,
    'twitter:image:alt': 'A cat',
    scripts: [
      {
        '@context': 'https://schema.org',
        '@type': 'BlogPosting',
        headline: title,
        description: 'First words.',
        url: address,
        inLanguage: 'en-US',
        image,
        author: [
          { '@type': 'Person', name: 'Ann' },
          { '@type': 'Person', name: 'Bo', url: `${url}bo/` },
        ],
        datePublished: '1990-01-02T10:00:00+02:00',
        dateModified: '1991-01-01T00:00:00Z',
        keywords: ['x', 'y'],
      },
    ],
  })
  expect(site.read('blog/a.html')).not.toContain('<!--')
})

test('images, authors and addresses in each of their forms', async () => {
  const images = {
    'p.png': `${url}a/p.png`,
    '/p.png': `${url}p.png`,
    'https://example.org/p.png': 'https://example.org/p.png',
    '{ src: ../p.png }': `${url}p.png`,
    '{ url: p.png }': `${url}a/p.png`,
    '[p.png, q.png]': `${url}a/p.png`,
    '""': `${url}site.png`,
    false: undefined,
    '{ file: p.png }': `${url}site.png`,
  }
  const site = await buildSite(
    {
      ...layout(),
      ...Object.fromEntries(
        Object.keys(images).map((image, index) => [`site/a/${index}.md`, matter(`image: ${image}`)]),
      ),
      'templates/tag.html': '&pages;',
      'site/404.md': '',
      'site/index.md': '',
      'site/copy.md': matter('canonical_url: https://example.org/a\ntags: x\ndate: 1990-01-01'),
      'site/hidden.md': matter('noindex: true'),
      'site/list.md': matter('date: 1990-01-01\ncanonical: /list.html\npaginate: { from: a, size: 5 }'),
    },
    { url, checkLinks: false, site: { image: 'site.png', author: { name: 'Cy' }, description: 'All mine' } },
  )
  const head = (path) => headOf(site.read(path))
  expect(said(site)).toEqual(['note ignored-value site/a/8.md:2'])
  expect(Object.keys(images).map((_, index) => head(`a/${index}.html`)['og:image'])).toEqual(
    Object.values(images),
  )
  expect(head('a/7.html')).toMatchObject({ 'twitter:card': 'summary', author: 'Cy', 'og:type': 'website' })
  expect(site.read('a/7.html')).not.toMatch(/description|article:|date|=""/)
  expect(head('index.html')).toMatchObject({
    description: 'All mine',
    scripts: [{ '@type': 'WebSite', url }],
  })
  expect(site.read('404.html')).not.toMatch(/canonical|og:url/)
  expect(head('copy.html')).toMatchObject({
    canonical: 'https://example.org/a',
    'og:url': 'https://example.org/a',
  })
  expect(head('hidden.html').robots).toBe('noindex')
  expect(site.read('sitemap.xml')).not.toMatch(/copy|hidden/)
  for (const path of ['list/page/2/', 'tags/x/']) {
    expect(head(`${path}index.html`)).toMatchObject({
      canonical: url + path,
      'og:type': 'website',
      scripts: [{ '@type': 'CollectionPage' }],
    })
    expect(site.read('sitemap.xml')).toContain(url + path)
  }
})

test('what the page or its layout has is left out, wherever it stands', async () => {
  const own = `<meta name="Description" content="Own">&seo;<meta name="og:image" content="https://example.org/own.png">
    <link rel="canonical" href="&page.url.absolute;"><link rel="alternate" hreflang="fr" href="https://example.org/">`
  const site = await buildSite(
    {
      ...layout(own, '<script type="application/ld+json">{}</script>&languages;'),
      'site/a.md': matter('image: { src: p.png, alt: Not that one }', 'Words.'),
      'site/a.fr.md': '',
    },
    { url, languages: { en: {}, fr: {} } },
  )
  const head = headOf(site.read('a.html'))
  expect(head).toMatchObject({
    'og:description': 'Own',
    'og:image': 'https://example.org/own.png',
    'twitter:card': 'summary_large_image',
    canonical: `${url}a.html`,
    en: `${url}a.html`,
    fr: 'https://example.org/',
    scripts: [{}],
  })
  expect(site.read('a.html')).not.toMatch(/name="description"|image:alt|twitter:image/)
})

const languages = { en: {}, fr: { site: { title: 'Mon site' } }, pt_BR: {} }
const translated = {
  ...layout(),
  'site/a.md': '# A',
  'site/a.fr.md': '# À',
  'site/a.pt_BR.md': '# Á',
  'site/b.md': '# B',
  'site/b.fr.md': matter('noindex: true'),
  'site/c.md': '# C',
  'site/c.fr.md': matter('sitemap: false'),
}

test('translations name each other, in their heads and in the sitemap', async () => {
  const site = await buildSite(translated, { url, languages })
  const addresses = { en: `${url}a.html`, fr: `${url}fr/a.html`, 'pt-BR': `${url}pt_BR/a.html` }
  expect(headOf(site.read('fr/a.html'))).toMatchObject({
    ...addresses,
    'x-default': addresses.en,
    'og:site_name': 'Mon site',
    'og:locale': 'fr_FR',
    'og:locale:alternate': 'en_US | pt_BR',
  })
  expect(site.read('b.html') + site.read('fr/b.html')).not.toContain('hreflang')
  const links = Object.entries(addresses)
    .map(([lang, href]) => `<xhtml:link rel="alternate" hreflang="${lang}" href="${href}"/>`)
    .join('')
  expect(
    site
      .read('sitemap.xml')
      .match(/<url>.*/g)
      .sort(),
  ).toEqual(
    [
      ...Object.values(addresses).map((address) => `<url><loc>${address}</loc>${links}</url>`),
      ...['b', 'c'].map((name) => `<url><loc>${url}${name}.html</loc></url>`),
    ].sort(),
  )
  expect(site.read('sitemap.xml')).toContain('xmlns:xhtml="http://www.w3.org/1999/xhtml"')
})

test('a second build follows the translations as a clean one does, and Vite agrees', async () => {
  const files = {
    ...translated,
    'htmledit.config.mjs': `export default ${JSON.stringify({ url, languages })}`,
  }
  const changes = { 'site/a.pt_BR.md': null, 'site/a.fr.md': null, 'site/b.fr.md': '# Bé' }
  const site = await (await buildSite(files)).write(changes).build()
  const clean = await project(files).write(changes).build()
  expect(snapshot(site.path('_site'))).toEqual(snapshot(clean.path('_site')))
  expect(headOf(site.read('b.html')).fr).toBe(`${url}fr/b.html`)
  expect(headOf((await viteBuild(vites[0][1], site)).files['b.html'])).toEqual(headOf(site.read('b.html')))
})

test('with no `url`, one message says what is left out', async () => {
  const site = await buildSite(
    { ...translated, 'site/d.md': matter('image: p.png\ncanonical: /a.html') },
    { languages },
  )
  expect(said(site)).toEqual(['warning missing-value templates/layout.html:3'])
  expect(site.read('a.html') + site.read('d.html')).not.toMatch(/canonical|hreflang|og:url|image/)
  expect(headOf(site.read('a.html'))['og:title']).toBe('A')
})

test('outside a head, or twice, it says so', async () => {
  const site = await buildSite(
    { ...layout('&seo;\n&seo;', '&seo;'), 'site/a.md': '&seo;\n\nWords.' },
    { url },
  )
  expect(said(site).sort()).toEqual(
    ['site/a.md:1', 'templates/layout.html:4', 'templates/layout.html:6'].map(
      (place) => `warning left-out ${place}`,
    ),
  )
  expect(site.read('a.html').match(/og:title|htmledit|<body>/g)).toEqual(['og:title', '<body>'])
})

test("a site's own template wins", async () => {
  const site = await buildSite({
    ...layout(),
    'templates/seo.html': '<meta name="mine" content="1">',
    'site/a.md': '',
  })
  expect([headOf(site.read('a.html')), site.messages]).toEqual([{ mine: '1', scripts: [] }, []])
})

test('inside a tag or a title, it says so', async () => {
  const site = await buildSite(
    {
      ...layout(
        '<meta name="a" content="> &seo;">\n<title>&seo;</title>\n<meta name="b" content="&amp;seo;">&seo;',
      ),
      'site/a.md': '',
    },
    { url },
  )
  expect(said(site)).toEqual([3, 4].map((line) => `warning left-out templates/layout.html:${line}`))
})

test('a missing image is noted until it is there, and one in use does not wait with a draft', async () => {
  const options = { url, site: { image: 'card.png' } }
  const site = await buildSite(
    {
      ...layout(),
      'site/a.md': matter('image: { src: gone.png }'),
      'site/b.md': matter(`image: ${url}elsewhere.png`),
      'site/c.md': '',
      'site/d.md': '',
      'site/e.md': matter('image: trip/é 1.png?v=2'),
      'site/trip/index.md': matter('draft: true'),
      'site/trip/é 1.png': '',
    },
    options,
  )
  expect(said(site).sort()).toEqual(['note broken-link', 'note broken-link site/a.md:2'])
  expect(site.files()).toContain('trip/é 1.png')
  expect(said(await site.write({ 'site/gone.png': '', 'site/card.png': '' }).build(options))).toEqual([])
})
