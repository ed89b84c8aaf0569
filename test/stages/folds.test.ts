import fc from 'fast-check'
import { expect, test } from 'vitest'
import { buildSite, matter, project, snapshot } from '../site.ts'

const { constantFrom: oneOf, array, record } = fc
const PAGES = ['index.md', 'a.md', '404.md', 'd/index.md', 'd/b.md', 'd/é x.md', 'd/e/c.html', 'f/g/h.md']
const href = oneOf(
  ...PAGES.flatMap((path) => [path, `/${path}`]),
  ...[
    '/',
    'd/',
    '/d/',
    './d/b',
    'a.html#top',
    'a.md#none',
    '../up',
    'gone.md',
    'x.png',
    '#',
    '?q',
    'https://a.example/',
  ],
)
const { list } = fc.letrec((tie) => ({
  item: record({
    href,
    end: oneOf('</li>', '</li>\n', ''),
    id: oneOf('', '', '', ' id="part"'),
    more: fc.oneof({ maxDepth: 2 }, oneOf('', '', '', '', '<img src="x.png">', '&page.title;'), tie('list')),
  }).map(({ href, end, id, more }) => `<li${id}><a href="${href}"><b>x</b></a>${more}${end}`),
  list: array(tie('item'), { minLength: 2, maxLength: 14, size: 'max' }).map(
    (items) => `<ul>\n${items.join('')}</ul>`,
  ),
}))
const site = record({
  menu: list,
  part: list,
  urls: oneOf('file', 'pretty'),
  base: oneOf('/', '/x/', './'),
  current: oneOf(undefined, { class: 'on', on: 'li' }, { as: '<strong>' }),
})

// A module's stage gets every tag, so nothing is folded after it.
const unfolding = {
  name: 'unfolding',
  version: '1.0.0',
  stages: [() => () => {}],
  before: ['htmledit:headings'],
}

test('a long shared list of links comes out as it does tag by tag', async () => {
  const property = fc.asyncProperty(site, async ({ menu, part, ...options }) => {
    const folder = project({
      ...Object.fromEntries(
        PAGES.map((path) => [`site/${path}`, '<h2>Part</h2>\n\n## Part\n\n&include(/d/list.inc);']),
      ),
      'site/based.html': '<!doctype html><base href="/d/"><body>&side;',
      'site/d/list.inc': `<div>\n${part}\n</div>`,
      'site/x.png': '',
      'templates/side.html': `<div><nav>\n${menu}\n</nav></div>`,
      'templates/layout.html': '<!doctype html><title>T</title>&side;&menu;&content;',
    })
    const folded = await folder.build(options)
    const plain = await folder.build({ ...options, out: 'plain', modules: [unfolding] })
    expect(snapshot(folder.path('_site'))).toEqual(snapshot(folder.path('plain')))
    const said = ({ messages }) => messages.map((message) => JSON.stringify(message)).sort()
    expect(said(folded)).toEqual(said(plain))
    expect(folded.messages.filter(({ severity }) => severity === 'error')).toEqual([])
  })
  await fc.assert(property, { seed: 1995, numRuns: 12 })
})

test('a page is rendered again when a link in its folded menu moves, and not for another new page', async () => {
  const names = Array.from({ length: 20 }, (_, index) => `p${index}`)
  const items = names.map((name) => `<li><a href="${name}.md">${name}</a></li>`)
  const site = await buildSite({
    ...Object.fromEntries(names.map((name) => [`site/${name}.md`, ''])),
    'templates/layout.html': `<!doctype html><nav><ul>${items.join('')}</ul></nav>&content;`,
  })
  expect((await site.write({ 'site/new.md': '' }).build()).rendered).toBe(1)
  expect((await site.write({ 'site/p3.md': matter('permalink: /moved/') }).build()).rendered).toBe(21)
  expect(site.read('p19.html')).toContain('<a href="moved/">p3</a>')
})
