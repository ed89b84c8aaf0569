import fc from 'fast-check'
import { fromHtml } from 'hast-util-from-html'
import { expect, test } from 'vitest'
import { parseTidy } from '../../src/markup/hast/tidy-parser.ts'

const { constantFrom: oneOf, array, tuple, oneof } = fc
const joined = (parts) => parts.join('')
const text = oneOf(
  'a',
  ' ',
  '\n',
  '\n\n b\n',
  '&amp;',
  'x &lt; y',
  '&copy x',
  '&#10;',
  '&#32;y',
  '& ',
  'é>',
  '\t',
  '&no;',
)
const attribute = oneOf(
  ...[
    ' id="a"',
    ' class="b  c"',
    '\n title="x\ny"',
    ' hidden',
    ' href="?a&amp;b&copy=1"',
    ' data-x-y=""',
    ' type="text"',
  ],
  ...[' value="1"', ' tabindex="0"', ' constructor="x"', ' aria-label="<>"', ' style="a:b"'],
)
const attributes = array(attribute, { maxLength: 2 }).map(joined)
const leaf = oneof(
  { weight: 4, arbitrary: text },
  tuple(oneOf('br', 'hr', 'img', 'input', 'meta', 'link', 'source'), attributes, oneOf('', ' /', '/')).map(
    (parts) => `<${joined(parts)}>`,
  ),
  oneOf(
    '<!-- c -->',
    '<!---->',
    '<script>a<b&amp;\n</script>',
    '<style></style>',
    '<title>a &amp; b</title>',
  ),
)
const SHAPES = [
  ...'p a em b div span h1 h2 pre button x-y details summary code li td blockquote'
    .split(' ')
    .map((name) => [name]),
  ...['ul li', 'dl dd', 'table tbody tr td', 'table thead tr th', 'table tr', 'ol'].map((names) =>
    names.split(' '),
  ),
]
const { content } = fc.letrec((tie) => ({
  content: array(oneof({ maxDepth: 4 }, leaf, tie('element')), { maxLength: 3 }).map(joined),
  element: tuple(oneOf(...SHAPES), attributes, oneOf('', '\n'), tie('content')).map(
    ([names, own, gap, inside]) =>
      names.reduceRight(
        (html, name, at) => `<${name}${own}>${at < names.length - 1 ? gap : ''}${html}</${name}>`,
        inside,
      ),
  ),
}))
const gap = oneOf('', '\n', ' \n', '\n', '<!-- x -->')
const document = tuple(
  array(gap, { minLength: 6, maxLength: 6 }),
  attributes,
  oneOf('', '<title>T</title>\n', '<meta>'),
  content,
).map(
  ([gaps, own, head, body]) =>
    `<!DOCTYPE html>${gaps[0]}<html${own}>${gaps[1]}<head>${gaps[2]}${head}</head>${gaps[3]}<body${own}>${body}</body>${gaps[4]}</html>${gaps[5]}`,
)

test.each([
  ['fragment', content],
  ['document', document],
])('a tidy %s gets the tree, and the places, that a full parser gives', (kind, pages) => {
  const fragment = kind === 'fragment'
  let taken = 0
  const property = fc.property(pages, (html) => {
    const tree = parseTidy(html, fragment)
    if (!tree) return
    taken++
    expect(tree).toEqual(fromHtml(html, { fragment, verbose: true }))
  })
  fc.assert(property, { seed: 1995, numRuns: 600 })
  expect(taken).toBeGreaterThan(150)
})
