import { isDeepStrictEqual } from 'node:util'
import fc from 'fast-check'
import { fromHtml } from 'hast-util-from-html'
import { toHtml } from 'hast-util-to-html'
import { expect, test } from 'vitest'
import { buildSite } from '../site.ts'
import { childrenOf, documents, edited, edits, fragments, PHP, PHP_VALUE } from './splice-cases.ts'

// For a longer search: SPLICE_PAGES=5000 SPLICE_SEED=2
const numRuns = Number(process.env.SPLICE_PAGES ?? 80)
const seed = Number(process.env.SPLICE_SEED ?? 1)

const served = (html) => html.replaceAll(PHP, '<!--php-->').replaceAll(PHP_VALUE, 'php')
const escaped = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;')

function spaceInside({ tagName, properties }, space) {
  if (space === 'html') return tagName === 'svg' || tagName === 'math' ? tagName : space
  const holdsHtml =
    space === 'svg'
      ? /^(?:foreignObject|title)$/.test(tagName)
      : tagName === 'mi' || (tagName === 'annotation-xml' && properties.encoding)
  return holdsHtml ? 'html' : space
}

/** The stock serialiser, told what it does not know: PHP, the doctype, raw text, and the line end after <pre>. */
function reprint(tree, source) {
  const prepare = (node, parent, space) => {
    const isForeign = space !== 'html'
    const raw = (value) => ({ type: 'raw', value })
    if (node.type === 'doctype') return raw(/<!doctype[^>]*>/i.exec(source)[0])
    if (node.type === 'text') {
      if (!isForeign && /^(?:script|style|xmp|iframe)$/.test(parent.tagName)) return raw(node.value)
      const first = childrenOf(parent).find(({ value }) => value !== '')
      const drops = !isForeign && /^(?:pre|textarea)$/.test(parent.tagName) && first === node
      return raw((drops && node.value[0] === '\n' ? '\n' : '') + node.value.split(PHP).map(escaped).join(PHP))
    }
    const inside = spaceInside(node, space)
    const children = childrenOf(node).map((child) => prepare(child, node, inside))
    const properties = JSON.parse(
      JSON.stringify(node.properties ?? {}).replace(/<\?=.*?\?>|(?:0hte\d+x)+/g, 'php'),
    )
    return { ...node, properties, children, content: { type: 'root', children } }
  }
  return toHtml(prepare(tree, undefined, 'html'), {
    allowDangerousHtml: true,
    characterReferences: { useNamedReferences: true },
  })
}

/** What a browser would get of a tree. */
function shapeOf({ type, tagName, value, properties = {}, ...node }) {
  if (value === PHP) return ['comment', 'php', [], []]
  const attributes = Object.entries(properties).map(([key, each]) =>
    toHtml({
      type: 'element',
      tagName: 'br',
      properties: { [key.replace(/0hte.*x/, 'php')]: /<\?/.test(each) ? served(String(each)) : each },
      children: [],
    }).replace('=""', ''),
  )
  const children = []
  for (const child of childrenOf(node).map(shapeOf)) {
    if (child[0] === 'text' && children.at(-1)?.[0] === 'text') children.at(-1)[1] += child[1]
    else if (child[0] !== 'text' || child[1]) children.push(child)
  }
  return [tagName ?? type, value && served(value), [...new Set(attributes)].sort(), children]
}

async function build(pages, rehype) {
  const files = Object.fromEntries(pages.map((html, index) => [`site/${index}.html`, html]))
  const site = await buildSite(
    { ...files, 'templates/layout.html': '&content;' },
    { checkLinks: false, rehype },
  )
  expect(site.messages.filter(({ severity }) => severity === 'error')).toEqual([])
  // A page gains this tag when a reference, printed again, becomes a letter beyond ASCII.
  return pages.map((_, index) => site.read(`${index}.html`).replace('<meta charset="utf-8">', ''))
}

const numberOf = (file) => Number(/(\d+)\.html$/.exec(file.path)[1])
const kinds = [
  ['document', documents],
  ['content', fragments],
]

test.each(kinds)(
  'after any edits by a %s plugin, a page parses as a full reprint does',
  async (kind, pages) => {
    const cases = fc.sample(fc.tuple(pages, edits), { seed, numRuns })
    const reprints = []
    const trees = []
    const plugin = () => (tree, file) => {
      const [source, steps] = cases[numberOf(file)]
      const result = edited(tree, steps)
      reprints[numberOf(file)] = reprint(result, source)
      trees[numberOf(file)] = shapeOf(result)
      return result
    }
    const output = await build(
      cases.map(([source]) => source),
      { [kind]: [plugin] },
    )
    const parse = (html) => fromHtml(served(html), { fragment: kind === 'content' })
    const faults = cases
      .map(([source, steps], index) => ({
        source,
        steps,
        spliced: output[index],
        reprinted: reprints[index],
      }))
      .filter(({ spliced, reprinted }, index) => {
        const shape = shapeOf(parse(spliced))
        // Some trees survive only by their source, such as a link within a link.
        return !isDeepStrictEqual(shape, trees[index]) && !isDeepStrictEqual(shape, shapeOf(parse(reprinted)))
      })
      .sort((one, other) => one.source.length - other.source.length)
    expect(faults.slice(0, 3)).toEqual([])
  },
)

test.each(kinds)(
  'a %s plugin that changes nothing, or returns a copy, changes no byte',
  async (kind, pages) => {
    const sources = fc.sample(pages, { seed: seed + 1, numRuns: numRuns / 2 })
    const plugin = () => (tree, file) =>
      edited(tree, { steps: [], returns: ['same', 'copy', 'rebuilt'][numberOf(file) % 3] })
    const output = await build(sources, { [kind]: [plugin] })
    expect(output).toEqual(sources)
  },
)
