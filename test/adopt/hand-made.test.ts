import { expect, test } from 'vitest'
import { project, said } from '../site.ts'
import { adopted } from './adopting.ts'

const PAGES = { 'index.html': 'Home', 'tea.html': 'Tea', 'shop/cups.html': 'Cups', 'shop/pots.html': 'Pots' }
const link = (url, name) => `<a href="${url}">${name}</a>`
const list = (items) => `<nav><ul>\n${items.map((item) => `${item}\n`).join('')}</ul></nav>`
const plain = (url, name) => `<li>${link(url, name)}</li>`
const FOOTER = '<footer>The Tea House, 12 Mill Lane. Open every day but Monday.</footer>'

/** Four pages, whose menu shows the current one as `own` does. */
function siteOf({
  own = plain,
  item = plain,
  menu = list,
  head = () => '',
  body = () => '<body>',
  end = () => FOOTER,
}) {
  const pages = Object.entries(PAGES).map(([path, title]) => {
    const up = path.includes('/') ? '../' : ''
    const items = Object.entries(PAGES).map(([target, name]) =>
      (target === path ? own : item)(up + target, name, up),
    )
    const words = `<h1>${title}</h1>\n<p>${`${title} is good. `.repeat(6)}</p>`
    return [
      path,
      `<html><head><title>${title}</title>${head(path, title)}</head>\n${body(title)}\n${menu(items, up)}\n${words}\n${end(up)}\n</body></html>\n`,
    ]
  })
  return Object.fromEntries(pages)
}

test.each([
  ['no link', { own: (_, name) => `<li>${name}</li>` }, '<li>New</li>'],
  ['strong', { own: (_, name) => `<li><strong>${name}</strong></li>` }, '<li><strong>New</strong></li>'],
  ['a link to #', { own: (_, name) => `<li>${link('#', name)}</li>` }, '<li><a href="#">New</a></li>'],
  [
    'an id',
    { own: (url, name) => `<li id="here">${link(url, name)}</li>` },
    '<li id="here"><a href="new.html">',
  ],
  [
    'text between bars',
    { own: (_, name) => name, item: link, menu: (items) => `<p>${items.join(' | ')}</p>` },
    '<li>New</li>',
  ],
  [
    'a class and aria-current, beside a logo',
    {
      own: (url, name) => `<li><a class="item on" aria-current="page" href="${url}">${name}</a></li>`,
      item: (url, name) => `<li><a class="item" href="${url}">${name}</a></li>`,
      menu: (items, up) =>
        `<nav>${link(`${up}index.html`, 'Logo')}<ul class="bar">${items.join('')}</ul></nav>`,
    },
    '<a class="item on" aria-current="page" href="new.html">',
  ],
])('a current item that is %s needs no condition, and a new page gets it', async (_name, options, marked) => {
  const site = await adopted(siteOf(options))
  expect(site.after).toEqual(site.before)
  expect(site.report).toMatchObject({ adopted: 4, drift: [], messages: [] })
  expect(site.templates['menu.html']).not.toContain('&if')
  const added = (options.item === link ? plain : (options.item ?? plain))('new.html', 'New')
  const after = await site.rebuild({
    'templates/menu.html': site.templates['menu.html'].replace(/<\/(?:ul|p)>/, `${added}$&`),
    'site/new.md': '# New',
  })
  expect(after['new.html']).toContain(marked)
  expect(after['shop/cups.html']).toContain('href="../new.html">New')
})

test.each([
  ['a bold link to the page itself', { own: (url, name) => `<li><b>${link(url, name)}</b></li>` }],
  [
    'a link to itself in the footer',
    {
      own: (_, name) => `<li>${name}</li>`,
      end: (up) => `<footer><p>Made in Mill Lane.</p><nav>${link(`${up}tea.html`, 'Our tea')}</nav></footer>`,
    },
  ],
  ['a rollover', { menu: (items, up) => `<nav onmouseover="swap('${up}on.gif')">${items.join('')}</nav>` }],
  [
    'a jump menu',
    { end: (up) => `<footer>Go to <select><option value="${up}tea.html">Tea</option></select></footer>` },
  ],
  [
    'a page that opens fewer elements',
    {
      menu: (items) =>
        `<div id="content-of-the-page">${list(items)}${items[0].includes('<li>Home') ? '' : '<div>'}<div id="words-of-the-page">`,
      own: (_, name) => `<li>${name}</li>`,
    },
  ],
  ['a language', { body: (title) => (title === 'Tea' ? '<body lang="fr">' : '<body>') }],
])('--unify leaves alone %s', async (_name, options) => {
  const site = await adopted(siteOf(options), '--unify')
  expect(site.after).toEqual(site.before)
  expect(site.report).toMatchObject({ adopted: 4, drift: [], messages: [] })
})

test.each([
  ['an id on each body', { body: (title) => `<body id="${title}">` }, /<body>/],
  [
    'a script by a relative URL',
    { end: (up) => `${FOOTER}<script src="${up}a.js"></script>` },
    /src="..\/a.js"/,
  ],
  [
    'a main that the header opens',
    {
      menu: (items) => `${list(items)}<p>Free delivery in town, all through the winter.</p><main>`,
      end: () => `</main><!-- End -->${FOOTER}`,
    },
    /<\/main>/,
  ],
  [
    'sharing tags',
    {
      head: (path, title) =>
        `<meta property="og:title" content="${title}"><link rel="canonical" href="https://example.com/${path}">`,
    },
    /content="New"><link rel="canonical" href="https:\/\/example.com\/shop\/new.html">/,
  ],
])('on a site with %s, a new Markdown page looks like the others', async (_name, options, pattern) => {
  const site = await adopted({ ...siteOf(options), 'a.js': '', 'notes.md': '# Notes' })
  expect(site.after).toEqual(site.before)
  const { 'shop/new.html': page } = await site.rebuild({ 'site/shop/new.md': '# New' })
  expect(page).toMatch(/<title>New<\/title>.*href="..\/tea.html".*<footer>/s)
  expect(page).toMatch(pattern)
})

test('the foot of a table layout becomes a template', async () => {
  const site = await adopted(
    siteOf({
      menu: (items) => `<table><tr><td>${list(items)}</td><td>`,
      end: () =>
        '<!-- InstanceEndEditable --></td></tr>\n<tr><td><font>The Tea House, 12 Mill Lane. Open every day.</font></td></tr></table>',
    }),
  )
  expect(site.after).toEqual(site.before)
  expect(site.templates['ending.html']).toContain('Mill Lane')
})

test('a name that a build respells gets a warning', async () => {
  const { report } = await adopted({ ...siteOf({}), 'cafe\u0301.png': '' })
  expect(said(report)).toEqual(['warning bad-path cafe\u0301.png'])
})

test('a dry run needs no free place, and shows a difference far along a line', async () => {
  const files = siteOf({ end: () => `<footer>${'Open daily. '.repeat(30)}<b>Ring first.</b></footer>` })
  const texts = Object.entries(files).map(([path, text]) => [
    `site/${path}`,
    text.replace('<b>', path === 'tea.html' ? '<i><b>' : '<b>'),
  ])
  const { status, stdout } = await project(Object.fromEntries(texts)).run(['adopt', 'site', '--dry-run'])
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^\+.*<i><b>Ring/m)])
})
