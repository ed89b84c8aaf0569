import fc from 'fast-check'
import { expect, test } from 'vitest'
import { adopted } from './adopting.ts'

const { constantFrom: oneOf, record, array } = fc
const PATHS = [
  'index.html',
  'a.htm',
  'b c.html',
  '404.html',
  'd/index.html',
  'd/é.html',
  'd/e/f.html',
  'g/h.html',
]
const WORDS = [
  ...[
    'Bread',
    'rye & oats',
    'caf\u00E9',
    '&amp;',
    '&copy',
    '&date;',
    '&if(x);',
    '&/if;',
    '&else;',
    '&content;',
  ],
  ...[
    '"so"',
    "it's",
    '1999',
    '2020-01-02',
    'true',
    '---',
    ': #',
    '\\',
    '<br>',
    '<b>',
    '</div>',
    '<!-- &x; -->',
  ],
  ...[
    '<a href="x.md">x</a>',
    '<a href="./">',
    '<img src=../p.png>',
    '<?php echo 1 ?>',
    '{{ x }}',
    '\n',
    '\t',
  ],
]
const words = array(oneOf(...WORDS), { minLength: 1, maxLength: 4 }).map((each) => each.join(' '))
const rarely = (usual, ...others) => fc.oneof({ weight: 5, arbitrary: fc.constant(usual) }, oneOf(...others))

const page = record({
  title: words,
  description: words,
  body: words,
  year: rarely(2020, 2018, 2019),
  space: rarely('\n', '\n  ', ''),
  missing: rarely(-1, 0, 2),
  head: rarely('', '<style>a{background:url(p.png)}</style>', '<base href="/">', '<script>a &&b;</script>'),
  isMarked: rarely(true, false),
})

const site = record({
  paths: fc.subarray(PATHS, { minLength: 3 }),
  pages: array(page, { minLength: PATHS.length, maxLength: PATHS.length }),
  shared: words,
  menu: oneOf(['<nav>', '</nav>'], ['<UL CLASS=menu>', '</UL>'], ['<table><tr><td>', '</table>']),
  mark: oneOf('', ' class="on"', ' aria-current="page"', ' id=here'),
  quote: oneOf('"', "'"),
  root: oneOf('', './', '/'),
  lineEnd: oneOf('\n', '\r\n'),
  encoding: oneOf('utf8', 'utf8', 'latin1'),
})

function filesOf({ paths, pages, shared, menu, mark, quote, root, lineEnd, encoding }) {
  const files = paths.map((path, index) => {
    const { title, description, body, year, space, missing, head, isMarked } = pages[index]
    const up = root === '/' ? root : '../'.repeat(path.split('/').length - 1) || root
    const links = paths.map((target, at) =>
      at === missing
        ? ''
        : `<a href=${quote}${up}${target}${quote}${target === path && isMarked ? mark : ''}>Page ${at}</a>\n`,
    )
    const text = `<!DOCTYPE html>\n<html><head>${space}<title>${title} - Site</title>
<meta name="description" content="${description.replaceAll('"', '&quot;')}">
<link rel=stylesheet href="${up}s.css">${head}</head>\n<body>\n${menu[0]}${space}${links.join('')}${menu[1]}
<h1>${title}</h1>\n<p>${`Own words of page ${index}. `.repeat(4)}${body}
<div id="footer"><p>${shared} ${year}</p><address>Written by hand, and kept so.</address></div>\n</body></html>${space}`
    return [path, Buffer.from(text.replaceAll('\n', lineEnd), encoding)]
  })
  return { ...Object.fromEntries(files), 'x.md': shared }
}

test('any site is built back to the same bytes, and nearly every page uses the templates', async () => {
  const totals = { pages: 0, adopted: 0 }
  const property = fc.asyncProperty(site, async (plan) => {
    const { before, after, report } = await adopted(filesOf(plan))
    expect(after).toEqual(before)
    totals.pages += report.pages
    totals.adopted += report.adopted
  })
  await fc.assert(property, { seed: 1995, numRuns: 20 })
  expect(totals.adopted / totals.pages).toBeGreaterThan(0.9)
})
