import { readFileSync, symlinkSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import rehypeDocument from 'rehype-document'
import lintRecommended from 'remark-preset-lint-recommended'
import readingTime from 'remark-reading-time'
import { describe, expect, test } from 'vitest'
import { matter, project } from '../site.ts'
import { type Case, contentCases, documentCases } from './cases.ts'
import {
  documentDom,
  documentedDifferences,
  fragmentDom,
  stockDocument,
  stockMarkdown,
  stockMessages,
} from './stock.ts'

// The layout has what a plugin would change if it saw it, in spellings that a serialiser would not keep.
const top = `<!DOCTYPE html>
<html lang=en>
<head>
<meta charset='utf-8'>
<title>Site</title>
<style>b { color: red }</style>
</head>
<body>
<!-- header -->
<header><H2 class='site'>"The   site" &copy;</H2> <a href='https://example.net/'>Out</a></header>
<main>`
const bottom = `</main>
<footer><blockquote><p>Bye<br/></blockquote><script>let a = 1 < 2</script></footer>
</body>
</html>
`
const settings = { site: { name: 'Acme' }, checkLinks: false }
const typedIn = (page: string) => page.replaceAll('&site.name;', settings.site.name)
const titled = <T extends Case>(cases: T[]) =>
  cases.map((each) => [[each.plugin, each.about].filter(Boolean).join(': '), each] as const)

function siteOf(page: string, files = {}) {
  const beside = Object.entries(files).map(([name, text]) => [`site/${name}`, text])
  return project({
    'templates/layout.html': `${top}&content;${bottom}`,
    'site/index.md': `${page}\n`,
    ...Object.fromEntries(beside),
  })
}

/** The page's own content, once the layout around it is seen to be untouched. */
function contentOf(html: string) {
  expect(html.slice(0, top.length)).toBe(top)
  expect(html.slice(-bottom.length)).toBe(bottom)
  // htmledit ends Markdown's last line, and rehype-stringify does not.
  return html.slice(top.length, -bottom.length).replace(/\n$/, '')
}

async function importPlugin(name: string) {
  const exported = await import(name)
  return exported.default ?? exported[name.replace(/-(.)/g, (_, letter) => letter.toUpperCase())]
}

async function load(entry) {
  const [plugin, options] = [entry].flat()
  const loaded = typeof plugin === 'string' ? await importPlugin(plugin) : plugin
  return options ? [loaded, options] : loaded
}

/** A case's plugin lists, with or without the plugin under test. */
async function listsOf({ plugin, options, before, after }: Case, { without = false } = {}) {
  const list = (kind: 'remark' | 'rehype') => {
    const own = plugin.includes(kind) && !without ? [[plugin, options]] : []
    return Promise.all([...(before?.[kind] ?? []), ...own, ...(after?.[kind] ?? [])].map(load))
  }
  return { remark: await list('remark'), rehype: await list('rehype') }
}

describe('on the content', () => {
  test.each(titled(contentCases))('%s', async (_title, each) => {
    const site = siteOf(each.page, each.files)
    const stock = async (lists) => {
      const file = { path: site.path('site/index.md'), value: `${typedIn(each.page)}\n` }
      return fragmentDom(String(await stockMarkdown({ ...each, ...lists }).process(file)))
    }
    const { remark, rehype } = await listsOf(each)
    expect(await stock({ remark, rehype })).not.toBe(await stock(await listsOf(each, { without: true })))

    const { remarkRehype } = each
    const built = await site.build({ ...settings, remark, remarkRehype, rehype: { content: rehype } })
    expect(built.messages).toEqual([])
    expect(fragmentDom(contentOf(built.read('index.html')))).toBe(
      await stock({ remark, rehype: [...rehype, ...documentedDifferences] }),
    )
  })
})

describe('on the document', () => {
  test.each(titled(documentCases))('%s', async (_title, each) => {
    const site = siteOf(each.page)
    const plain = (await site.build(settings)).read('index.html')
    const stock = async ({ rehype }) => String(await stockDocument(rehype).process(plain))
    const { rehype } = await listsOf(each)
    const expected = await stock({ rehype })
    expect(documentDom(expected)).not.toBe(documentDom(await stock(await listsOf(each, { without: true }))))

    const built = await site.build({ ...settings, rehype: { document: rehype } })
    expect(built.messages).toEqual([])
    expect(documentDom(built.read('index.html'))).toBe(documentDom(expected))
    if (each.sameBytes) expect(built.read('index.html')).toBe(expected)
  })
})

test('rehype-document: the document that it makes is not wrapped again', async () => {
  const page = '# Hello\n\nText.'
  const rehype = [[rehypeDocument, { title: 'Made', css: 'https://example.com/a.css' }]]
  const stock = async (list) => documentDom(String(await stockMarkdown({ rehype: list }).process(page)))
  expect(await stock(rehype)).not.toBe(await stock([]))

  const built = await siteOf(page).build({ ...settings, rehype: { content: rehype } })
  expect(built.messages).toEqual([])
  expect(documentDom(built.read('index.html'))).toBe(await stock([...rehype, ...documentedDifferences]))
})

test("remark-directive: an entity's value after a colon is not taken for a directive", async () => {
  const built = await siteOf('Updated:&site.name; ok').build({
    ...settings,
    remark: [await load('remark-directive')],
  })
  expect(contentOf(built.read('index.html'))).toBe('<p>Updated:Acme ok</p>')
})

test('remark-reading-time: what it leaves on file.data is read as &page.key;', async () => {
  const page = 'Words about &site.name; here. '.repeat(150)
  const stock = async (remark) => (await stockMarkdown({ remark }).process(typedIn(page))).data.readingTime
  expect(await stock([])).toBeUndefined()
  const { text, words } = await stock([readingTime])

  const built = await siteOf(page)
    .write({ 'templates/layout.html': '[&page.readingTime.text;, &page.readingTime.words;]&content;' })
    .build({ ...settings, remark: [readingTime] })
  expect(built.messages).toEqual([])
  expect(built.read('index.html')).toContain(`[${text}, ${words}]`)
})

const faults =
  'A &site.name; &site.name; [undefined] b\n\n1) one\n\n[unused]: https://example.com\n\nNo line end'

test.each([
  ['alone', faults, 0],
  ['under front matter', matter('title: Faults', faults), 3],
])(
  'remark-preset-lint-recommended: the same messages at the same places, %s',
  async (_title, page, above) => {
    // To remark, an unknown entity is text, so its columns are those of the file.
    const stock = (remark) => stockMessages(remark, faults)
    expect(await stock([])).toEqual([])
    const expected = (await stock([lintRecommended])).map(
      ({ line, column, ruleId, reason }) => `${line + above}:${column} ${ruleId} ${reason}`,
    )
    expect(expected).toHaveLength(4)

    const built = await siteOf('')
      .write({ 'site/index.md': page })
      .build({ ...settings, remark: [lintRecommended] })
    const said = built.messages.map(
      ({ line, column, code, message }) => `${line}:${column} ${code} ${message}`,
    )
    expect(said.sort()).toEqual(expected.sort())
  },
)

test('with pure: true, plugins give the stock result in threads, and are cached', async () => {
  const pages = Array.from({ length: 40 }, (_, index) => `# Page ${index}\n\n$x_{${index}}$ by &site.name;\n`)
  const site = siteOf('Home').write({
    ...Object.fromEntries(pages.map((page, index) => [`site/${index}.md`, page])),
    'htmledit.config.mjs': `
      import katex from 'rehype-katex'
      import math from 'remark-math'
      export default { ...${JSON.stringify(settings)}, pure: true, remark: [math], rehype: { content: [katex] } }`,
  })
  symlinkSync(fileURLToPath(new URL('node_modules', import.meta.url)), site.path('node_modules'), 'junction')
  const stock = stockMarkdown({
    remark: [await load('remark-math')],
    rehype: [await load('rehype-katex'), ...documentedDifferences],
  })

  expect(site.spawn(['build', '--strict', '--jobs', '2']).status).toBe(0)
  for (const [index, page] of pages.entries())
    expect(fragmentDom(contentOf(site.read(`${index}.html`)))).toBe(
      fragmentDom(String(await stock.process(typedIn(page)))),
    )
  const again = site.write({ 'site/0.md': 'Changed' }).spawn(['build'])
  expect(again.stdout + again.stderr).toContain('(1 rendered')
})

test('the lock file has no address', () => {
  expect(readFileSync(new URL('package-lock.json', import.meta.url), 'utf8')).not.toContain('"resolved"')
})
