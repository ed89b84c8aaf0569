import { expect, test } from 'vitest'
import { buildSite, project } from '../site.ts'

/** Builds each text as a page of one site. */
async function outcomes(texts: string[], extension = 'md') {
  const site = await buildSite({
    'templates/layout.html': '&content;',
    ...Object.fromEntries(texts.map((text, index) => [`site/p${index}.${extension}`, text])),
  })
  const files = site.files()
  return texts.map((text, index) => {
    const source = `site/p${index}.${extension}`
    return {
      text,
      data: site.pages.find((page) => page.source === source)?.data,
      html: files.includes(`p${index}.html`) ? site.read(`p${index}.html`) : undefined,
      said: site.messages
        .filter(({ file, code }) => file === source && /^(?:bad-front-matter|ignored-value)$/.test(code))
        .map(({ severity, line }) => `${severity} ${line}`)
        .join(),
    }
  })
}

async function expectRead(cases: [matter: string, data: object, said?: string][]) {
  expect(await outcomes(cases.map(([matter]) => `${matter}\nText`))).toEqual(
    cases.map(([matter, data, said = '']) => ({
      text: `${matter}\nText`,
      data,
      html: '<p>Text</p>\n',
      said,
    })),
  )
}

const yaml = (lines: string) => `---\n${lines}\n---`
const title = { title: 'A' }
const fencedAs: [string, string, string][] = [
  ['—', '—', 'warning 1'],
  ['—-', '–––', 'warning 1'],
  ['----', '----', 'warning 1'],
  ['--', '--', 'warning 1'],
  ['- - -', '- - -', 'warning 1'],
  [' ---', '---', 'warning 1'],
  ['\u200B---', '---', 'warning 1'],
  ['---\u200B', '---', 'warning 1'],
  ['--- # settings', '---', 'warning 1'],
  ['<!-- Licence\n-->\n\n---', '---', 'warning 4'],
  ['---', '----', 'warning 3'],
  ['---', '+++', 'warning 3'],
  ['---', ' ---', 'warning 3'],
  ['+++', '+++', 'warning 2'],
  ['---yaml', '---', ''],
  ['--- YML', '---', ''],
  ['%YAML 1.1\n---', '...', ''],
]

test('fences are read however they are typed', () =>
  expectRead([
    ...fencedAs.map(([open, close, said]): [string, object, string] => [
      `${open}\ntitle: A\n${close}`,
      title,
      said,
    ]),
    ['---json\n{\n\t"title": "A"\n}\n---', title],
    ['--- json\n{"id":1234567890123456789}\n---', { id: '1234567890123456789' }],
    ['---toml\ntitle = "A"\n---', title],
    ['{\n"title": "A",\n"b": {"c": "}"}\n}\n', { ...title, b: { c: '}' } }],
    [yaml('title = "A"'), title, 'warning 2'],
    [yaml('title = "A: b"'), { title: 'A: b' }, 'warning 2'],
    ['++++\ntitle = "A"\n++++', title, 'warning 1'],
    [yaml('title：A'), title, 'warning 2'],
    [yaml('“title”: A'), title, 'warning 2'],
  ]))

test('no way of typing a draft publishes it, or holds it back in silence', async () => {
  const texts = [
    ...fencedAs.filter(([, , said]) => said).map(([open, close]) => `${open}\ndraft: true\n${close}`),
    ...['draft：true', 'Draft：true', 'draft:true', 'draft = true', '{draft:true}', '\u200Bdraft: true'].map(
      yaml,
    ),
    ...['draft: true\ndraft: false', 'Draft: true\ndraft: false', 'a: "b\ndraft: true\nc: 5"'].map(yaml),
    ...['a: 1\n--- b\ndraft: true', '\tdraft:true', 'draft: true\n----\nMore\n'].map(yaml),
    ...['js', ' javascript', 'coffee', 'xml'].map((tag) => `---${tag}\nconst draft = true\n---`),
    '---json\n{"draft": true,}\n---',
    '{\n“draft”: true\n}',
    '{"draft": true',
    '--- my page\ndraft: true\n---',
    '--- draft: true ---',
    '# A comment\n---\ndraft: true\n---',
    '***\ndraft: true\n***',
    'draft: true\n---',
    '---\n\ndraft: true\n',
    '----\npublished: false\n',
    '---\ntitle: A\n---\n---\ndraft: true\n---',
    '---\ntitle: A\n---\ndraft: true\n---',
    '---\r\n%YAML 1.1\r\n---\r\ndraft: true\r\n---',
  ].map((matter) => `${matter}\n\nSecret`)
  for (const extension of ['md', 'html']) {
    const pages = await outcomes(
      texts.map((text) => text.replace('Secret', '<p>Secret')),
      extension,
    )
    expect(pages.filter(({ html, said }) => html !== undefined || !/warning|error/.test(said))).toEqual([])
  }
})

test('a page that only starts like front matter stays whole', async () => {
  const pages = await outcomes([
    '— Text, is it a draft: yes\n— No\n—\n',
    '--- Text, she said.\n\n---\n',
    '----\nText\n----\n',
    '-----\nAuthor: Text\nDate: Monday\n-----\n',
    '---\nQ: Text\nA: b\nQ: c\nA: d\n---\n',
    '---\n\nPublished: Text\n\n---\n',
    '---\nNote：Text\n---\n',
    '{"title": "Text"}\n',
    '{"name": "Text"}\n\nA sample.',
    '{{ Text }}\n\nMore',
    '<!-- a -->\n\n---\n\nText\n\n---\n',
    '# Text\n\n    ---\n    draft: true\n    ---\n',
    '```\n---\ndraft: true\n---\n```\nText',
    'Note: Text\n\n    draft: true\n',
  ])
  expect(pages.filter(({ html, said }) => said || !html?.includes('Text'))).toEqual([])
  expect(await outcomes(['# A\n---\ntitle: Text\n---\n'])).toMatchObject([{ data: {}, said: 'note 2' }])
})

test('what Jekyll and Hugo accept is accepted', () =>
  expectRead([
    [yaml('a: [\n  b, # c]\n\td\n]\ne: {\nf: "g\nh"\n}'), { a: ['b', 'd'], e: { f: 'g h' } }],
    [yaml("a: |\n  b: \"c\nd:\n  - 'e\nf'"), { a: 'b: "c\n', d: ['e f'] }],
    [yaml('a: "it\\\'s"#b'), { a: "it's" }],
    [yaml('a: !ruby/object:B\n  c: !!timestamp 2020-01-02\nd: !!str 1'), { a: { c: '2020-01-02' }, d: '1' }],
    [yaml('title: !binary |-\n  Q2Fmw6k='), { title: 'Café' }],
    [yaml('a:\n|\n  b\nc: \t[\td]'), { a: 'b\n', c: ['d'] }],
    [yaml('? title\n: A\n? [b, c]\n: d'), { ...title, 'b, c': 'd' }],
    ['+++\na = [1234567890123456789, 1]\n+++', { a: ['1234567890123456789', 1] }],
  ]))

test('an entity keeps its text, and an anchor still works', () =>
  expectRead([
    [yaml('title: &copy; 2024 Acme'), { title: '&copy; 2024 Acme' }],
    [yaml('a:\n  - &#169; b\n  - c: &site.d;'), { a: ['&#169; b', { c: '&site.d;' }] }],
    [yaml('a: [&b(c, d: e); f, {g: &amp;}]'), { a: ['&b(c, d: e); f', { g: '&amp;' }] }],
    [yaml('a: &b c\nd: *b\ne: &f; g\nh: *f;'), { a: 'c', d: 'c', e: 'g', h: 'g' }],
  ]))

test('what YAML drops is reported at its line', () =>
  expectRead([
    [yaml('title: B\ntitle: A'), title, 'warning 3'],
    [yaml('a: [\nb\n]\nc:\n  d: 1\n  d: 2'), { a: ['b'], c: { d: 2 } }, 'warning 7'],
    [yaml('title: B\nTitle: A'), { ...title, Title: 'A' }, 'warning 3'],
    [yaml('title: A #12 is fixed'), title, 'warning 2'],
    [yaml('title: A # comment\nb: true #c'), { ...title, b: true }],
    [yaml('color: #fff\nb:\n  - c #d\n  - #e'), { color: null, b: ['c', null] }, 'note 2,note 4,note 5'],
    [yaml('title: !important A'), title, 'warning 2'],
    [yaml('title: &c. A'), title, 'note 2'],
    [yaml('title: A\n--- b'), title, 'warning 3'],
  ]))

test('keys that a site may have for its own ends keep their typed spelling too', () =>
  expectRead([
    [
      yaml('Authors: a\nLastMod: 2020-01-02'),
      { Authors: 'a', authors: 'a', LastMod: '2020-01-02', lastmod: '2020-01-02' },
    ],
  ]))

test('a template is told of its front matter, and an included diff has none', async () => {
  const site = await buildSite({
    'templates/layout.html': '---\na: 1\na: 2\n---\n&content;',
    'site/a.html': '&include(b.diff);',
    'site/b.diff': '--\ntitle: x\n--\n',
  })
  expect(site.messages).toMatchObject([{ code: 'ignored-value', file: 'templates/layout.html', line: 3 }])
  expect(site.read('a.html')).toContain('title: x')
})

test('the text commands know every form', async () => {
  const json = '{\n"title": "cat"\n}\ncat\n'
  const site = project({
    'site/a.md': '---toml\ntitle = "cat"\n---\ncat\n',
    'site/b.md': '----\ntitle: cat\nkeywords: [a]\nkeywords: [b]\n----\ncat\n',
    'site/c.md': json,
  })
  for (const name of ['a.md', 'b.md']) await site.run(['keywords', name, '--add', 'c'])
  const refused = await site.run(['keywords', 'c.md', '--add', 'c'])
  expect([refused.status, refused.stderr]).toEqual([1, expect.stringContaining('JSON')])
  await site.run(['replace', 'cat', 'dog', '--write'])
  expect(['a', 'b', 'c'].map((name) => site.text(`site/${name}.md`))).toEqual([
    '---toml\ntitle = "cat"\nkeywords = ["c"]\n---\ndog\n',
    '----\ntitle: cat\nkeywords: [a]\nkeywords: [b, c]\n----\ndog\n',
    json.replace('\ncat', '\ndog'),
  ])
})
