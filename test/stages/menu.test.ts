import { expect, test } from 'vitest'
import { buildSite, matter, project, said, snapshot } from '../site.ts'

const layout = {
  'templates/layout.html':
    '&menu;|&menu.previous(default=-);|&menu.next(default=-);|&breadcrumbs(join=/);<!--&content;--><template>&content;</template>',
}

/** The menu in one line: `*` marks the current page, `[…]` an open branch and `(…)` any other. */
const sketch = (html) =>
  html
    .replace(/<!--.*/s, '')
    .replace(/<a [^>]*aria-current[^>]*>/g, '*')
    .replace(/<details open>(.*?)<ul>/g, '$1[')
    .replace(/(?<!^<nav[^>]*>\n)<ul>/g, '(')
    .replace(/<\/ul>(?!\n<\/nav>)/g, ')')
    .replace(/<\/li>\n(?=<li)/g, ', ')
    .replace(/<[^>]*>|\n/g, '')

const folders = {
  ...layout,
  'site/index.md': '# Start',
  'site/zoo.md': matter('weight: 1', '# Zoo'),
  'site/b.md': '# B',
  'site/a.md': matter('sidebar_label: A', '# A long title'),
  'site/10-ten.md': '',
  'site/9-more_things/x.md': '# X',
  'site/guide/index.md': matter('nav_order: 2', '# Guide'),
  'site/guide/deep.md': '# Deep',
  'site/guide/deep/d.md': '# <i>D</i> & E',
  'site/hidden.md': matter('menu: false'),
  'site/draft.md': matter('draft: true'),
  'site/404.md': '',
}

test('the menu follows the folders: by order, then by number, then by title', async () => {
  const site = await buildSite(folders)
  expect(said(site)).toEqual([])
  expect(['index', 'guide/deep/d', 'hidden'].map((name) => sketch(site.read(`${name}.html`)))).toEqual([
    '*Start, Zoo, Guide(Deep(D &amp; E)), More things(X), Ten, A, B|-|Zoo|',
    'Start, Zoo, Guide[Deep[*D &amp; E)), More things(X), Ten, A, B|Deep|X|Home/Guide/Deep/*D &amp; E',
    'Start, Zoo, Guide(Deep(D &amp; E)), More things(X), Ten, A, B|-|-|Home/*hidden',
  ])
})

const summary = `# Summary

[Preface](b.md)

# Part *one*

- [The guide](./guide/)
    - [Later]()
        * [Dee](guide/deep/d.html)
    - [Unfinished](draft.md)
- Group
  - [Spaced](my page.md)

  - [Elsewhere](https://example.com/)

---

[End](zoo)
`

test.each([
  ['as typed', summary],
  ['with CRLF, a BOM and front matter', `\uFEFF---\na: 1\n---\n${summary}`.replaceAll('\n', '\r\n')],
])('the menu follows SUMMARY.md: %s', async (_title, text) => {
  const site = await buildSite(
    { ...folders, 'site/my page.md': '', 'site/SUMMARY.md': text },
    { checkLinks: false },
  )
  expect(said(site)).toEqual([])
  expect(sketch(site.read('guide/deep/d.html'))).toBe(
    'Preface, Part one(The guide[Later[*Dee)), Group(Spaced, Elsewhere)), End|The guide|Spaced|Home/Part one/The guide/Later/*Dee',
  )
})

test("a folder's menu, a depth, a body, and a language's own", async () => {
  const page =
    '&menu(guide, depth=1);|&menu(guide);&item;&each(item.children);+&item.url;&/each; &/menu;|&menu(guid);'
  const site = await buildSite(
    {
      ...folders,
      'templates/layout.html': '&content;',
      'site/x.html': page,
      'site/fr/x.html': '&menu;',
      'site/b.fr.md': '# Bé',
    },
    { languages: { en: {}, fr: {} } },
  )
  expect(sketch(site.read('x.html'))).toBe('Guide, Deep|Guide Deep+/guide/deep/d.html |')
  expect(sketch(site.read('fr/x.html'))).toBe('Bé, *X')
  expect(site.messages).toMatchObject([{ code: 'bad-argument', fix: expect.stringContaining('guide') }])
})

test("a site's own menu template wins, and so does its menu.next", async () => {
  const site = await buildSite({
    'templates/menu.html': 'mine',
    'templates/menu/next.html': 'too',
    'site/a.html': '<title>a</title>&menu; &menu.next;',
  })
  expect(site.read('a.html')).toBe('<title>a</title>mine too')
})

test('a second build follows the menu, and an edit to a text renders only its page', async () => {
  const site = project({ ...folders, 'site/guide/SUMMARY.md': '- [One](deep.md)' })
  await site.build()
  for (const edit of [
    { 'site/guide/SUMMARY.md': '- [Two](deep/d.md)' },
    { 'site/b.md': '# C' },
    { 'site/guide/SUMMARY.md': null },
  ]) {
    await site.write(edit).build()
    await site.build({ out: 'clean', force: true })
    expect(snapshot(site.path('_site'))).toEqual(snapshot(site.path('clean')))
  }
  expect((await site.write({ 'site/b.md': '# C\n\nMore' }).build()).rendered).toBe(1)
})

test('_category_ files name and place folders, and a second build follows them', async () => {
  const site = project({
    ...layout,
    'site/index.md': '# Start',
    'site/one.md': matter('sidebar_position: 2', '# One'),
    'site/a/_category_.json': '{ "label": "Last", "position": 3 }',
    'site/a/deep/x.md': '# X',
    'site/z/_category_.yml': 'label: First\nposition: 1',
    'site/z/y.md': '# Y',
  })
  const shown = () => sketch(site.read('index.html')).split('|')[0]
  await site.build()
  expect(shown()).toBe('*Start, First(Y), One, Last(Deep(X))')
  const built = await site
    .write({ 'site/z/_category_.yml': 'label: New', 'site/a/_category_.json': '{' })
    .build()
  expect([said(built), shown()]).toEqual([
    ['warning bad-data site/a/_category_.json:1'],
    '*Start, One, A(Deep(X)), New(Y)',
  ])
})

test.each(['', '# Summary\n\n- It went [well](https://example.com/).'])(
  'a SUMMARY.md with no chapter leaves the menu to the folders, and a date stays whole: %j',
  async (text) => {
    const site = await buildSite({
      ...layout,
      'site/SUMMARY.md': text,
      'site/1994-01-02.md': '',
      'site/_part.md': '',
    })
    expect(sketch(site.read('_part.html')).split('|')[0]).toBe('1994-01-02, *Part')
  },
)
