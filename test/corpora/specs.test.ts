import { expect, test } from 'vitest'
import { declaredEncoding } from '../../src/markup/charset.ts'
import { decode } from '../../src/source/encoding/decode.ts'
import { slowParser } from '../markup/slow-parser.ts'
import { buildSite } from '../site.ts'
import { corpusBytes } from './corpora.ts'

test('all 652 CommonMark examples give the same HTML on both parsers', async () => {
  const spec = corpusBytes('commonmark-spec/spec.txt').toString().replaceAll('→', '\t')
  const examples = Array.from(spec.matchAll(/^`{32} example\n([\s\S]*?)^\.\n/gm), ([, markdown]) => markdown)
  const files = Object.fromEntries(
    examples.map((markdown, index) => [`site/${index + 1}.md`, `---\nlayout: false\n---\n${markdown}`]),
  )
  const [fast, slow] = [await buildSite(files), await buildSite(files, { remark: [slowParser] })]
  expect(fast.files()).toHaveLength(652)
  const differing = fast.files().filter((name) => fast.read(name) !== slow.read(name))
  expect(differing.map((name) => [name, fast.read(name), slow.read(name)])).toEqual([])
})

test('a declared encoding is found by a browser’s rules', () => {
  const cases = ['tests1.dat', 'tests2.dat'].flatMap((name) => [
    ...corpusBytes('html5lib-encoding', name)
      .toString('latin1')
      .matchAll(/#data\n([\s\S]*?)\n#encoding\n(.*)/g),
  ])
  const wrong = cases.filter(([, html, label]) => {
    const { encoding, bom } = decode(Buffer.from(html, 'latin1'), { file: 'a.html', isHtml: true })
    // Where a page declares nothing, a browser takes windows-1252 and htmledit looks at the bytes.
    const found = bom > 0 || declaredEncoding(html) ? encoding : 'windows-1252'
    return found !== label.toLowerCase()
  })
  expect(cases.length).toBeGreaterThan(80)
  expect(wrong.map(([, html, label]) => [html.slice(-300), label])).toEqual([])
})
