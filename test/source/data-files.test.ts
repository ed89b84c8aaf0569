import fc from 'fast-check'
import { expect, test } from 'vitest'
import { buildSite, project, renderOne, said, snapshot } from '../site.ts'

/** Builds a page that looks these names up, and gives their values. */
async function lookedUp(files, names) {
  const values = []
  const dump = async ({ lookUp }) => {
    for (const name of names) values.push(await lookUp(name))
    return ''
  }
  return { ...(await renderOne('a.html', '&dump;', { entities: { dump } }, files)), values }
}

async function read(name, content) {
  const site = await lookedUp({ [`data/${name}`]: content }, [`data.${name.split('.')[0]}`])
  return { ...site, value: site.values[0] }
}

test('every format keeps numbers and dates as typed', async () => {
  const { html, messages } = await renderOne(
    'a.html',
    ['j', 'y.0', 't', 'c.0', 's.0'].map((name) => `&data.${name}.n; &data.${name}.day.iso;`).join('|'),
    {},
    {
      'data/j.json': '\uFEFF{\r\n\t"n": 12345678901234567890, "day": "1995-03-01" }',
      'data/y.YAML': '---\n- n: 1.10\n  day: 1995-03-02\n',
      'data/t.toml': 'n = 12345678901234567891\nday = 1995-03-03',
      'data/c.csv': 'n,day\n007,1995-03-04',
      'data/s.tsv': Buffer.from('\uFEFFn\tday\r\n1,50\t1995-03-05\r\n', 'utf16le'),
    },
  )
  expect([html, messages]).toEqual([
    '12345678901234567890 1995-03-01|1.10 1995-03-02|12345678901234567891 1995-03-03|007 1995-03-04|1,50 1995-03-05',
    [],
  ])
})

test('a name leads through folders into a file, in any case, and maps keep their order', async () => {
  const files = {
    'data/Shop/Price list.yml': '2024: b\n2023: a',
    'data/Shop/photo.jpg': '',
    'data/years.toml': '[2024]\n[2023]',
    ...Object.fromEntries(['10', '09', 'b10', 'B2'].map((name) => [`data/n/${name}.json`, '1'])),
  }
  const names = ['shop.price-list.2023', 'shop', 'shop.price-list', 'years', 'n', 'n'].map(
    (name) => `data.${name}`,
  )
  const [year, ...maps] = (await lookedUp(files, names)).values
  expect(year).toBe('a')
  expect(maps.slice(0, 4).map((map) => Object.keys(map).join())).toEqual([
    'Price list',
    '2024,2023',
    '2024,2023',
    '09,10,B2,b10',
  ])
  expect(maps[3]).toBe(maps[4])
})

test.each([
  ['a near name', { 'data/teams.yml': '' }, 'Did you mean &data.teams;?'],
  ['a workbook', { 'data/team.xlsx': '' }, 'data/team.xlsx is not read as data. Save it as CSV'],
  ['a script', { 'data/team.js': '' }, 'import it in the config'],
  ['no folder', {}, 'Add data/team.yml'],
  ['two files', { 'data/team.csv': '', 'data/Team.json': '1' }, 'data/Team.json and data/team.csv are both'],
  [
    'a file and a folder',
    { 'data/team.yml': '', 'data/team/a.yml': '' },
    'data/team.yml and data/team/ are both',
  ],
])('a name with %s is explained', async (_name, files, words) => {
  const { messages } = await renderOne('a.html', '&data.team;', {}, files)
  expect(messages.map(({ message, fix }) => `${message} ${fix}`)).toEqual([expect.stringContaining(words)])
})

test.each([
  ['t.json', '[\n1,\n2,\n]', 'error bad-data data/t.json:3', 'commas'],
  ['t.json', '{\n"a": 1,\n"b": no\n}', 'error bad-data data/t.json:3', '"value"'],
  ['t.yml', '---\n- a: 1\n- b: c: d\n', 'error bad-data data/t.yml:3', 'quotes'],
  ['t.yml', 'a: 1\n---\nb: 2\n', 'warning ignored-value data/t.yml:2', 'one list'],
  ['t.json', '[1,\n// two\n2]', 'error bad-data data/t.json:2', 'comment'],
  ['t.csv', '```csv\na,b\n```', 'error bad-data data/t.csv:1', 'Remove this line'],
  ['t.csv', '\n', 'warning bad-data data/t.csv', 'Fill it'],
  ['t.csv', 'Title\n\nname\nAnn', 'note ignored-value data/t.csv:1', 'Remove a title'],
  ['t.toml', 'a = 1\nb = c', 'error bad-data data/t.toml:2', 'double quotes'],
  ['t.csv', 'a,b\n"x\ny",1\n"open,2\n3,4', 'error bad-data data/t.csv:4', 'Close it'],
  ['t.csv', 'a,b\n1,2\n"open,2\n"3",4', 'error bad-data data/t.csv:3', 'Close it'],
  ['t.csv', 'a,b\n\n1,2\n1,2,3\n4,5\n1,2,3', 'warning bad-data data/t.csv:4', 'quotes'],
  ['t.csv', 'a,b,c\n1,2,3\n1,2', 'note bad-data data/t.csv:3', 'missing cells'],
  ['t.csv', 'Title\n\na,b,a\n1,2,3', 'warning bad-data data/t.csv:3', 'Rename'],
  ['t.csv', 'name,\nTea,3\nJam,4', 'warning bad-data data/t.csv:1', 'Name it'],
  ['t.csv', 'Title\na,b,c\n1,2,3', 'note ignored-value data/t.csv:1', 'empty line'],
])('a fault in %s has its line: %j', async (name, text, told, fix) => {
  const site = await read(name, text)
  expect(said(site)).toEqual([told])
  expect(site.messages[0].fix).toContain(fix)
})

test('text in JSON that looks like the halves of an entity stays text', async () => {
  const value = { a: 'R&b(', c: ');' }
  expect((await read('t.json', JSON.stringify(value))).value).toEqual(value)
})

const tea = [{ name: 'Tea', price: '1,50' }]

test.each([
  ['semicolons', 'name;price\rTea;1,50\r', tea],
  ['a declared separator', 'sep=|\nname|price\nTea|1,50', tea],
  ['a title, empty rows and empty columns', 'Prices, 1995;;;\n;;;\nname;price;;\n\nTea;1,50;;\n;;;', tea],
  ['labels above the header', 'Exported,1995-04-23\n\nname,price\nTea,"1,50"', tea],
  ['padding', ' name , price\n Tea , "1,50" ', tea],
  ['years for names', 'Sales,,\nland,1995,1994\nUK,1,2', [{ land: 'UK', 1995: 1, 1994: 2 }]],
  ['one column', 'price\n1,50\n2,50', [{ price: '1,50' }, { price: '2,50' }]],
  ['bare quotes', 'a,b\n"Big" sale,5" nail', [{ a: '"Big" sale', b: '5" nail' }]],
  [
    'cells of every kind',
    'a,b,c,d,e\n1.5,1.50,+49,,false',
    [{ a: 1.5, b: '1.50', c: '+49', d: '', e: false }],
  ],
  ['only a header', 'a,b\n', []],
])('a CSV file may have %s', async (_name, text, rows) => {
  const { value, messages } = await read('t.csv', text)
  expect([value, messages]).toEqual([rows, []])
})

test('any table comes back as it was saved', async () => {
  const piece = fc.constantFrom('a', 'é', '0', '7', '.', ',', ';', '\t', '"', '\n', ' ', '#', ':', '<')
  const cell = fc.string({ unit: piece, maxLength: 5 }).map((text) => text.trim())
  const table = fc.integer({ min: 2, max: 4 }).chain((width) =>
    fc.record({
      names: fc.constant(['id', 'First name', 'note', 'größe'].slice(0, width)),
      rows: fc.array(fc.array(cell, { minLength: width, maxLength: width }), { maxLength: 6 }),
      delimiter: fc.constantFrom(',', ';', '\t'),
      end: fc.constantFrom('\n', '\r\n', '\r'),
      encoding: fc.constantFrom('utf8', 'utf16le'),
      quotesAll: fc.boolean(),
      hasTitle: fc.boolean(),
      spare: fc.nat(2),
    }),
  )
  const tables = fc.sample(table, { seed: 14, numRuns: 200 })
  const files = tables.map(({ names, rows, delimiter, end, encoding, quotesAll, hasTitle, spare }, index) => {
    const quoted = (text) =>
      quotesAll || /["\n]/.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', '""')}"` : text
    const title = hasTitle ? [names.map((_, at) => (at ? '' : 'Our list')), names.map(() => '')] : []
    const lines = [...title, names, ...rows].map(
      (row) => row.map(quoted).join(delimiter) + delimiter.repeat(spare),
    )
    return [`data/t${index}.csv`, Buffer.from(`\uFEFF${lines.join(end)}${end}`, encoding)]
  })
  const { values, messages } = await lookedUp(Object.fromEntries(files), ['data'])
  expect(messages).toEqual([])
  for (const [index, { names, rows }] of tables.entries()) {
    const got = values[0][`t${index}`].map((row) => names.map((name) => String(row[name])))
    expect(got, `t${index}`).toEqual(rows.filter((row) => row.some(Boolean)))
  }
})

test('a data folder that no page uses is not looked at, and may be the output', async () => {
  const files = { 'site/a.md': 'Hi', 'data/a.json': '{', 'data/a.csv': '"' }
  expect((await buildSite(files)).messages).toEqual([])
  expect((await buildSite(files, { out: 'data' })).messages).toEqual([])
})

test('the output may not be or hold a data folder that is in use', async () => {
  const files = { 'data/t.json': '[1]', 'site/t.json': 'copied' }
  for (const [page, options] of [
    ['&data.t;', { out: 'data' }],
    ['---\neach: data.t\npermalink: /:value/\n---\n', { out: 'data' }],
    ['Hi', { out: 'www', data: 'www/facts' }],
  ]) {
    const site = await buildSite({ ...files, 'site/a.html': page }, options)
    expect([site.codes, site.text('data/t.json')]).toEqual([['unsafe-output'], '[1]'])
  }
})

test('an incremental build equals a clean one, and renders only the readers', async () => {
  const site = project({
    'data/a.yml': 'x: 1',
    'data/f/one.yml': '1',
    'site/a.html': '&data.a.x;',
    'site/b.html': '&data.a.x; &data.b(default=none);',
    'site/f.html': '&data.f.two(default=none);',
    'site/miss.html': '&data.f.thre;',
    'site/plain.html': 'Hi',
  })
  await site.build()
  for (const [changes, rendered] of [
    [{ 'data/a.yml': 'x: 2\nx: 3' }, 2],
    [{ 'data/other.yml': '1' }, 0],
    [{ 'data/b.json': '5' }, 1],
    [{ 'data/f/three.yml': '3' }, 1],
    [{ 'data/f/two.yml': '2', 'data/b.json': null }, 3],
    [{ 'data/a.json': '{}' }, 2],
    [{ 'data/a.json': null, 'data/a.yml': 'x: [' }, 2],
    [{ data: null }, 4],
  ]) {
    const result = await site.write(changes).build()
    const output = snapshot(site.path('_site'))
    const clean = await site.build({ force: true })
    expect([result.rendered, result.messages, output]).toEqual([
      rendered,
      clean.messages,
      snapshot(site.path('_site')),
    ])
    for (const { code, pages } of result.messages) if (code !== 'missing-value') expect(pages).toBe(2)
  }
})

test('`entities` lists the data', async () => {
  const site = project({
    'data/shop/info.yml': 'name: Zoë',
    'data/rows.csv': 'a,b\n1,2',
    'data/bad.json': '{',
  })
  const { stdout, status } = await site.run(['entities', '--json'])
  expect([status, JSON.parse(stdout).filter(({ name }) => name.startsWith('data.'))]).toEqual([
    0,
    [
      { name: 'data.bad', origin: 'data/bad.json', value: null },
      { name: 'data.rows', origin: 'data/rows.csv', value: null },
      { name: 'data.shop.info.name', origin: 'data/shop/info.yml', value: 'Zoë' },
    ],
  ])
})
