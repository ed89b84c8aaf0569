import { expect, test } from 'vitest'
import { buildSite, matter, renderOne, said } from '../site.ts'
import { parseXml } from '../xml.ts'

test('a miss is a warning in what a browser loads or follows, and a note or nothing elsewhere', async () => {
  const places = {
    warning: [
      '<img src="x.png">',
      '<img srcset="x.png 2x">',
      '<p style="a:url( &quot;x.png&quot;)">',
      '<meta http-equiv="refresh" content="1; url=x">',
    ],
    note: [
      '<img data-src="/api/thumb">',
      '<div data-bg="x.png">',
      '<meta property="og:image" content="/cdn/x.png">',
      '<style>a{b:url(x.png)}</style>',
      `<p style="a:image-set('x.png' 1x)">`,
      `<iframe srcdoc="<img src='x.png'>"></iframe>`,
      '<path fill="url(x.svg#a)">',
    ],
  }
  const data =
    '<div data-src="user.name" data-lazy="Node.js" data-srcset="a b"><input data-original="me.png">'
  const lines = [...places.warning, ...places.note, data, '<div data-src="real.json">']
  const site = await renderOne(
    'a.html',
    lines.join('\n'),
    { checkLinks: true, urls: 'pretty' },
    { 'site/real.json': '' },
  )
  expect(site.messages.map(({ severity, line }) => `${severity} ${lines[line - 1]}`)).toEqual(
    Object.entries(places).flatMap(([severity, all]) => all.map((line) => `${severity} ${line}`)),
  )
  expect(site.html).toContain(`${data}\n<div data-src="../real.json">`)
})

test('another tool’s date format is reported, with ours', async () => {
  const wrong = [
    ['YYYY-MM-DD', 'warning', '(yyyy-MM-dd)'],
    ['dddd, MMMM Do YYYY [at] h:mm A', 'warning', "(EEEE, MMMM d yyyy 'at' h:mm a)"],
    ['DD/MM/yyyy', 'warning', '(dd/MM/yyyy)'],
    ['%Y-%m-%dT%H:%M', 'warning', "(yyyy-MM-dd'T'HH:mm)"],
    ['%b %-d, %Y', 'warning', '(MMM d, yyyy)'],
    ['Jan 2, 2006', 'warning', '(MMM d, yyyy)'],
    ['2006-01-02 15:04', 'warning', '(yyyy-MM-dd HH:mm)'],
    ['F j, Y', 'warning', '(MMMM d, yyyy)'],
    ['long', 'warning', '.long'],
    ['yyyy-mm-dd', 'note', '(yyyy-MM-dd)'],
    ['dd/mm/yyyy HH:MM', 'note', '(dd/MM/yyyy HH:mm)'],
  ]
  const right = [
    'DD',
    'DDD t',
    'DD HH:mm',
    '2006–yyyy',
    "'YYYY %d' yyyy",
    'HH:mm dd.MM.yyyy',
    'yyyyMMddHHmmss',
  ]
  right.push("yyyy-MM-dd'T'HH:mm:ssZZ", 'H.mm d MMM', 'EEE, dd MMM yyyy HH:mm:ss ZZZ', 'yyyy年M月d日')
  const formats = [...wrong.map(([format]) => format), ...right]
  for (const name of ['date', 'page.date']) {
    const body = formats.map((format) => `&${name}(${format});`).join('\n')
    const { messages } = await renderOne('a.html', matter('date: 1990-03-04', body))
    expect(messages.map(({ severity, fix }) => `${severity} ${fix}`)).toEqual(
      wrong.map(([, severity, ours]) => `${severity} Write &${name}${ours};.`),
    )
  }
})

test('a separator makes a JSON list, and a page that is not valid JSON is told so', async () => {
  const json = (name, body) => ({ [`site/${name}.html`]: matter(`permalink: /${name}.json`, body) })
  const site = await buildSite({
    'site/p/a.md': matter('title: A "&" B\nshow: true'),
    'site/p/b.md': '',
    'site/p/c.md': matter('show: true'),
    'templates/entry.html': '{"t":"&item.title;"}\n',
    'templates/shown.html': '&entry(if=item.show);\n',
    'templates/own.html': '"a&args.separator;",',
    ...json('good', '[&pages(p, template=shown, separator=",");]'),
    ...json('last', '[&pages(p, template=own, separator=",");]'),
    ...json('none', '[&pages(p, template=entry);]'),
    ...json('other', '{a: 1}'),
  })
  expect(JSON.parse(site.read('good.json'))).toEqual([{ t: 'A "&" B' }, { t: 'c' }])
  expect(site.read('last.json')).toBe('["a,","a,","a,",]')
  expect(
    site.messages.map(({ severity, file, fix }) => [severity, file, fix.includes('separator=')]),
  ).toEqual([
    ['warning', 'site/last.html', true],
    ['warning', 'site/none.html', true],
    ['warning', 'site/other.html', false],
  ])
})

test('an XML page gets numbers for the references that only HTML has', async () => {
  const kept = '<![CDATA[&copy;]]><!-- &copy; -->&amp;copy;'
  const own = '<!DOCTYPE r [<!ENTITY copy "(c)">]><r>&copy;'
  const site = await buildSite({
    'site/a.html': matter('permalink: /a.xml', `<r a="&nbsp;">&copy;&fjlig;${kept}</r>`),
    'site/b.html': matter('permalink: /b.xml', `${own}&reg;</r>`),
  })
  expect(site.read('a.xml')).toBe(`<r a="&#160;">&#169;&#102;&#106;${kept}</r>`)
  expect(() => parseXml(site.read('a.xml'))).not.toThrow()
  expect(site.read('b.xml')).toBe(`${own}&#174;</r>`)
})

test('a tag that no page has is noted, and one that is only elsewhere is not', async () => {
  const site = await buildSite({
    'site/a.md': matter('tags: [recipes]'),
    'site/d/index.md': '&pages(tag=recipse);\n\n&pages(d, tag=Recipes);',
    'site/e.md': matter('paginate: { tag: recipse }'),
  })
  expect(said(site)).toEqual(['note bad-argument site/e.md:2', 'note bad-argument site/d/index.md:1'])
  expect(site.messages[1].fix).toBe('Did you mean "recipes"?')
})

test('server-side includes and spaced tags get one note each', async () => {
  const include = '<p>a</p>\n<!--#include virtual="/h.html" -->'
  const site = await buildSite({
    'site/a.html': matter('permalink: /a.shtml\ntags: red blue', include),
    'site/b.html': matter('tags: New York', '<!--#region menu -->'),
    'site/c.html': include,
    'site/d.html': include,
  })
  expect(said(site)).toEqual(['note foreign-syntax site/b.html:2', 'note foreign-syntax site/c.html:2'])
  expect(site.messages.map(({ fix }) => fix).join()).toMatch(/\[New York\].*&include\(/)
})
