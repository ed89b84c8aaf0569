import { createMultibyteEncoder } from '@exodus/bytes/multi-byte.js'
import { createSinglebyteEncoder } from '@exodus/bytes/single-byte.js'
import { expect, test } from 'vitest'
import { buildSite, project, renderOne } from '../site.ts'

const encode = (text, name = 'windows-1252') =>
  Buffer.from((/jis|euc|gb|big5/.test(name) ? createMultibyteEncoder : createSinglebyteEncoder)(name)(text))
const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)))
const kindsOf = ({ messages }) => messages.map(({ severity, code }) => `${severity} ${code}`).sort()
const bare = { 'templates/layout.html': '&content;' }

const sentences = {
  'windows-1250': [
    'Zapraszamy do księgarni przy głównej ulicy.',
    'Děkujeme za návštěvu, přijďte zase.',
    'Ďakujeme, že ste navštívili našu knižnicu.',
    'A következő előadás hétfőn kezdődik.',
    'Knjižnica je otvorena četvrtkom navečer.',
    'Vă mulţumim că aţi vizitat această pagină.',
  ],
  'iso-8859-2': ['Śniadanie podają o ósmej, proszę się nie spóźnić.', 'Naše škola má už šest tříd.'],
  'windows-1254': ['Mağazamız hafta içi her gün açıktır.'],
  'windows-1257': ['Ačiū, kad apsilankėte mūsų svetainėje.', 'Laipni lūdzam mūsu mājaslapā.'],
  'windows-1251': ['Наши новости', 'Ласкаво просимо до нашої бібліотеки.'],
  'koi8-r': ['Магазин открыт каждый день.'],
  'windows-1253': ['Καλώς ήρθατε στη σελίδα μας.'],
  'windows-1255': ['ברוכים הבאים לאתר שלנו'],
  'windows-1256': ['مرحبا بكم في موقعنا'],
  'windows-874': ['ยินดีต้อนรับสู่เว็บไซต์ของเรา'],
  shift_jis: ['新着情報', 'お問い合わせはこちら'],
  'euc-jp': ['営業時間は午前九時からです。'],
  gb18030: ['联系我们'],
  big5: ['歡迎光臨我們的網站'],
  'euc-kr': ['회사 소개'],
  'windows-1252': [
    'Voilà',
    'Questo è tutto',
    '10 m² for £5',
    '© Søren & Zoë',
    'a naïve résumé',
    'Þetta er góður dagur',
    'It’s ½ past',
  ],
  macintosh: ['Schöne Grüße aus München', 'It’s a “fine” day', 'La canción del año'],
}

test('undeclared text is guessed in many languages, with no hint', async () => {
  const cases = Object.entries(sentences).flatMap(([name, all]) =>
    all.map((text) => [text, encode(text, name)]),
  )
  const files = cases.map(([, bytes], index) => [`site/${index}.html`, bytes])
  const site = await buildSite({ 'templates/layout.html': '&content;.', ...Object.fromEntries(files) })
  expect(cases.map((_, index) => site.read(`${index}.html`))).toEqual(cases.map(([text]) => `${text}.`))
  expect(site.codes).toEqual(cases.map(() => 'guessed-encoding'))
})

test('the page’s language guides a guess, and else the site’s, but neither forces one', async () => {
  const files = {
    ...bare,
    'site/matter.md': encode('---\nlang: it\n---\nCosì è'),
    'site/tag.html': encode('<html lang="fr-CA">mère &date.year;'),
    'site/site.md': encode('čaj', 'windows-1250'),
    'site/other.md': encode('Наши новости', 'windows-1251'),
  }
  const site = await buildSite(files, { locale: 'cs-CZ' })
  expect(['matter', 'tag', 'site', 'other'].map((name) => site.read(`${name}.html`)).join('')).toMatch(
    /Così è.*mère.*čaj.*Наши новости/s,
  )
  expect((await renderOne('a.md', encode('mère'), { locale: 'cs' })).html).toBe('<p>mčre</p>\n')
})

const mismatch = 'warning encoding-mismatch'
const noted = 'note encoding-mismatch'
const utf8 = '<meta charset=utf-8>'
test.each([
  ['UTF-8 under a legacy label', '<meta charset=latin1>Süß', `${utf8}Süß`, [mismatch]],
  ['UTF-8 under an East Asian label', '<meta charset=gbk>你好', `${utf8}你好`, [mismatch]],
  ['legacy bytes under UTF-8', encode(`${utf8}Süß`), `${utf8}Süß`, [mismatch, 'warning guessed-encoding']],
  ['a stray byte', join(`${utf8}Süß é`, [0x92]), `${utf8}Süß é’`, ['warning stray-byte']],
  ['a mark against a tag', '\uFEFF<meta charset=latin1>é', `${utf8}é`, [noted]],
  ['UTF-16 against a tag', Buffer.from(`\uFEFF${utf8}é`, 'utf16le'), `${utf8}é`, [noted]],
  [
    'a mark on legacy bytes',
    join('\uFEFF', encode('<meta charset=koi8-r>Да', 'koi8-r')),
    `${utf8}Да`,
    [mismatch],
  ],
  ['an unknown label', '<meta charset=unicorn>é', `${utf8}é`, [mismatch]],
  ['an unknown label on ASCII', '<meta charset=unicorn>e', '<meta charset=unicorn>e', [noted]],
  [
    'another legacy encoding',
    encode('<meta charset=iso-8859-2>Śledź świeży', 'windows-1250'),
    `${utf8}Śledź świeży`,
    [mismatch, 'warning guessed-encoding'],
  ],
  [
    'two declarations at odds',
    encode('<?xml version="1.0" encoding="utf-8"?><html><meta charset=latin1>é'),
    `<?xml version="1.0" encoding="utf-8"?><html>${utf8}é`,
    [noted],
  ],
  [
    'a quoted tag that a browser would heed',
    '<html><template><meta charset=latin1></template>é',
    '<html><meta charset="utf-8"><template><meta charset=latin1></template>é',
    [noted],
  ],
])('%s is reported, and comes out as it was meant', async (_name, source, html, kinds) => {
  const site = await renderOne('a.html', source)
  expect([site.html, kindsOf(site)]).toEqual([html, kinds])
})

test('a mismatch names its line, in a template too', async () => {
  const layout = '<!-- ééééé -->\n<meta charset=latin1>\n&content;'
  const { html, messages } = await renderOne('a.md', 'a', {}, { 'templates/layout.html': layout })
  expect(html).toContain(`ééééé -->\n${utf8}`)
  expect(messages).toMatchObject([{ file: 'templates/layout.html', line: 2, column: 1 }])
})

test('--encoding recodes a page that declares UTF-8, and passes a strict build', async () => {
  const site = project({ 'site/a.html': encode(`${utf8}Да`, 'koi8-r') })
  expect((await site.run(['build', '--strict', '--encoding', 'koi8-r'])).status).toBe(0)
  expect(site.read('a.html')).toBe(`${utf8}Да`)
})

test('a legacy page that is valid UTF-8 by chance, or declares nothing, keeps its bytes', async () => {
  const files = {
    'site/a.html': encode('<meta charset=gbk>谢谢', 'gbk'),
    'site/b.html': encode('<meta charset=windows-1250>MŮŽE', 'windows-1250'),
    'site/c.html': encode('<html>Süß'),
  }
  const site = await buildSite(files)
  expect(['a', 'b', 'c'].map((name) => site.bytes(`${name}.html`))).toEqual(Object.values(files))
  expect(site.codes).toEqual(['guessed-encoding'])
})

test('only real declarations are rewritten', async () => {
  const old = '<meta charset=latin1>'
  const quoted = ['textarea', 'template', 'svg', 'code', 'script'].map((name) => `<${name}>${old}</${name}>`)
  const body = `<body>${quoted.join('')}${old}<a charset=latin1></a><?xml version="1.0" encoding="latin1"?>é`
  const site = await renderOne('a.html', encode(`<head>${old}${old}</head>${body}&date.year;`))
  expect([site.html, site.messages]).toEqual([`<head>${utf8}${utf8}</head>${body}1995`, []])
  const titled = await renderOne('a.html', `---\ntitle: About ${old}\n---\né`)
  expect([titled.html, titled.messages]).toEqual(['é', []])
})

test('XML and JSON pages, and an SVG include, come out as UTF-8 with their content untouched', async () => {
  const page = (permalink, body) => `---\npermalink: ${permalink}\nlayout: false\n---\n${body}`
  const xml = (label) => `<?xml version="1.0" encoding="${label}"?><list><meta charset="x"/>Да</list>`
  const json = '{"tag": "<meta charset=latin1>é"}'
  const site = await buildSite({
    ...bare,
    'site/a.html': encode(page('a.xml', xml('koi8-r')), 'koi8-r'),
    'site/b.html': page('b.json', json),
    'site/c.html': '&include(c.svg);',
    'site/c.svg': encode('<?xml version="1.0" encoding="koi8-r"?><svg>Да</svg>', 'koi8-r'),
  })
  expect(['a.xml', 'b.json', 'c.html'].map(site.read)).toEqual([xml('utf-8'), json, '<svg>Да</svg>'])
  expect(site.messages).toEqual([])
})
