import fc from 'fast-check'
import { fromHtml } from 'hast-util-from-html'
import { parse, serialize } from 'htmledit/tree'
import { expect, test } from 'vitest'
import { NO_ORIGIN } from '../../src/markup/origin.ts'
import { tokenizeWithEntities } from '../../src/markup/tokenize.ts'
import { renderOne } from '../site.ts'

const descendants = (node) => [node, ...(node.children ?? []).flatMap(descendants)]
const soup = (...pieces) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 14, size: 'max' }).map((list) => list.join(''))

/** Each `<a>` is a probe: it is a tag only where the text before it has ended. */
function expectSameProbes(html) {
  const nodes = parse(html)
  const ours = nodes.filter(({ type, name }) => type === 'startTag' && name === 'a')
  const browsers = descendants(fromHtml(html, { fragment: true })).filter(({ tagName }) => tagName === 'a')
  expect(ours.map((tag) => tag.get('id'))).toEqual(browsers.map(({ properties }) => properties.id))
  expect(serialize(nodes)).toBe(html)
}

function numbered(html) {
  let count = 0
  return html.replaceAll('@', () => `<a id="p${count++}"></a>`)
}

test('a script ends where parse5 ends it', () => {
  const opening = fc.constantFrom('<script>', '<script src="a"/>', '<script><!--', '<SCRIPT><!--<script>')
  const tags = ['<script>', '<script/>', '<ScRipt\n>', '<scripts>', '</script>', '</SCRIPT >', '</scriptx>']
  const inside = soup(...tags, '<!--', '-->', '<!-->', '--!>', '-', '>', '<', '@')
  fc.assert(
    fc.property(opening, inside, (start, rest) => expectSameProbes(numbered(`${start}${rest}</script>@`))),
    { seed: 7, numRuns: 600 },
  )
})

test('a final slash closes raw text only in SVG and MathML, as in parse5', () => {
  const names = ['script', 'style', 'title', 'textarea', 'iframe', 'xmp', 'noembed', 'noframes']
  const element = fc.constantFrom(...names).map((name) => `<${name} />@</${name}>@`)
  const around = fc.constantFrom(
    ...['$', '<div>$</div>', '<svg/>$', '<svg>$</svg>', '<svg><g>$</g></svg>', '<math>$</math>'],
    ...['<svg><foreignObject>$</foreignObject></svg>', '<math><mi>$</mi></math>', '<svg><p></p>$'],
    ...['<svg><svg></svg>$</svg>', '<div><svg></div>$', '<svg a=b/>$</svg>', '<svg><desc></desc>$</svg>'],
  )
  fc.assert(
    fc.property(fc.array(fc.tuple(around, element), { maxLength: 4 }), (parts) =>
      expectSameProbes(numbered(parts.map(([outer, inner]) => outer.replace('$', inner)).join(''))),
    ),
    { seed: 7, numRuns: 300 },
  )
})

test('nothing is expanded in a script that writes a script, and XML closes one with a slash', async () => {
  const script = '<script><!-- write("<script></script>&date.year;") --></script>'
  expect((await renderOne('a.html', `${script}&date.year;`)).html).toBe(`${script}1995`)
  const xml = '<?xml version="1.0"?><html><script/><title/>'
  expect((await renderOne('a.html', `${xml}&date.year;`)).html).toBe(`${xml}1995`)
})

test('a CDATA section holds its entities', () => {
  const nodes = tokenizeWithEntities('<script></script>a<![CDATA[<b>&one; &amp;]]><!-- &two; -->', NO_ORIGIN)
  expect(nodes.filter(({ entities }) => entities)).toMatchObject([
    { value: '<![CDATA[<b>&one; &amp;]]>', entities: [{ start: 12, end: 17, entity: { name: 'one' } }] },
  ])
})
