import fs from 'node:fs'
import { expect, test, vi } from 'vitest'
import { buildSite, epoch, project } from '../site.ts'

const post = (title, date, body = '') => `---\ntitle: ${title}\ndate: ${date}\n---\n${body}`
const moduleFile = (body) => `export default { name: 'm', version: '1.0.0', ${body} }`
const files = {
  'templates/layout.html': '<!doctype html>&content;&footer;',
  'templates/footer.html': '&sign;',
  'templates/sign.html': 'Me',
  'site/index.md': '&pages(blog, limit=1);',
  'site/linker.md': '[a](blog/a.md)',
  'site/includer.md': '&include(../part.md); &include(../later.md, default="");',
  'site/dated.md': '&date;',
  'site/blog/a.md': post('A', '1990-01-01'),
  'site/blog/b.md': post('B', '1991-01-01'),
  'site/logo.png': 'png',
  'part.md': 'part',
}

test.each([
  ['nothing', {}, 0],
  ['a page’s text', { 'site/blog/b.md': post('B', '1991-01-01', 'more') }, 1],
  ['a title that is not listed', { 'site/blog/a.md': post('Z', '1990-01-01') }, 1],
  ['a title that is listed', { 'site/blog/b.md': post('Z', '1991-01-01') }, 2],
  ['a linked page’s URL', { 'site/blog/a.md': '---\npermalink: /z/\n---\n' }, 2],
  ['a nested template', { 'templates/sign.html': 'You' }, 6],
  ['an unused template', { 'templates/unused.html': '' }, 0],
  ['an include', { 'part.md': 'other' }, 1],
  ['a missing file that now exists', { 'later.md': 'here' }, 1],
  ['a deleted output', { '_site/dated.html': null }, 1],
  ['an altered output', { '_site/dated.html': 'x', '_site/logo.png': 'gnp' }, 1],
  ['the config', { 'htmledit.config.js': 'export default { site: { a: 1 } }' }, 6],
])('changing %s renders what read it', async (_name, changes, expected) => {
  const site = await buildSite(files)
  expect((await site.write(changes).build()).rendered).toBe(expected)
  expect((await site.build({ force: true })).written).toBe(0)
})

test('a date is a dependency only through its value', async () => {
  const site = await buildSite(files)
  vi.stubEnv('SOURCE_DATE_EPOCH', String(Number(epoch) + 60))
  expect((await site.build()).rendered).toBe(0)
  vi.stubEnv('SOURCE_DATE_EPOCH', String(Number(epoch) + 86_400))
  expect((await site.build()).rendered).toBe(1)
})

test('a skipped page keeps its warnings, and its links are checked anew', async () => {
  const site = await buildSite({
    'site/a.md': '&nope; ![](x.png) [b](b.md#h)',
    'site/b.md': '# H',
    'site/x.png': '',
  })
  const { rendered, codes } = await site.write({ 'site/x.png': null, 'site/b.md': '# Other' }).build()
  expect([rendered, codes]).toEqual([1, ['unknown-entity', 'broken-link', 'broken-fragment']])
})

test('a pure module is cached until its code, options, files or environment change', async () => {
  const site = project({
    'htmledit.config.ts':
      "import make from './lib/make.ts'\nexport default { modules: [make(process.env.WORD)] }",
    'lib/make.ts': `import mark from './mark.js'\nexport default (word) => ({ name: 'm', version: '1.0.0', pure: true, entities: { m: ({ read }) => word + mark + read('data') } })`,
    'lib/mark.js': "export default '!'",
    'plugins/own/index.js': `import fs from 'node:fs'\nlet text\n${moduleFile("pure: true, init({ resolve }) { text = fs.readFileSync(resolve('./text'), 'utf8') }, entities: { own: () => text }").replace("'m'", "'own'")}`,
    'plugins/own/text': 'T',
    data: '1',
    'site/a.html': '<html>&m;&own;',
  })
  const after = async (changes) => [
    (await site.write(changes).build()).rendered,
    site.read('a.html').slice(6),
  ]
  vi.stubEnv('WORD', 'a')
  expect(await after({})).toEqual([1, 'a!1T'])
  expect(await after({})).toEqual([0, 'a!1T'])
  expect(await after({ data: '2' })).toEqual([1, 'a!2T'])
  expect(await after({ 'lib/mark.js': "export default '?'" })).toEqual([1, 'a?2T'])
  expect(await after({ 'plugins/own/text': 'U' })).toEqual([1, 'a?2U'])
  vi.stubEnv('WORD', 'b')
  expect(await after({})).toEqual([1, 'b?2U'])
})

test('options that the cache cannot see are never taken from it', async () => {
  const make = (word) => ({ name: 'm', version: '1.0.0', pure: true, entities: { m: () => word } })
  const passed = await buildSite({ 'site/a.html': '<html>&m;' }, { modules: [make('a')] })
  expect((await passed.build({ modules: [make('b')] })).read('a.html')).toBe('<html>b')

  const config = `import fs from 'node:fs'\nexport default { modules: [(${make})(fs.readFileSync(new URL('word', import.meta.url), 'utf8'))] }`
  const read = await buildSite({ 'htmledit.config.js': config, word: 'a', 'site/a.html': '<html>&m;' })
  expect((await read.write({ word: 'b' }).build()).read('a.html')).toBe('<html>b')
})

test('what is not pure runs every time, but only for the pages that use it', async () => {
  const site = await buildSite({
    'htmledit.config.js': 'export default { entities: { f: () => "x" } }',
    'site/a.md': '&f;',
    'site/b.md': '',
  })
  expect((await site.build()).rendered).toBe(1)
  await site.write({ 'plugins/m.js': moduleFile('stages: [() => () => {}]') }).build()
  expect((await site.build()).rendered).toBe(2)
})

test.each([
  (text) => text.slice(0, 200),
  (text) => text.replace('blog/b.md', 'blog/x.md'),
  (text) => text.replace('"version":1', '"version":99'),
  () => '',
])('a damaged cache is rebuilt silently', async (damage) => {
  const site = await buildSite(files)
  const name = `.htmledit/${fs.readdirSync(site.path('.htmledit')).find((each) => each.startsWith('cache'))}`
  expect(await site.write({ [name]: damage(site.text(name)) }).build()).toMatchObject({
    rendered: 6,
    written: 0,
    messages: [],
  })
})

test('an import that comes to mean another file, or a package that changes under a workspace, is noticed', async () => {
  const version = (number) => ({
    [`store/node_modules/v${number}/package.json`]: `{ "version": "${number}.0.0" }`,
    [`store/node_modules/v${number}/index.js`]: `module.exports = ${number}`,
  })
  const site = project({
    ...version(1),
    ...version(2),
    'node_modules/.keep': '',
    'w/htmledit.config.js':
      "import dep from 'dep'\nimport own from './own'\nexport default { site: { v: own + dep } }",
    'w/own.js': "export default 'js'",
    'w/site/a.html': '<html>&site.v;',
  })
  const after = async (changes, target) => {
    fs.rmSync(site.path('node_modules/dep'), { force: true })
    fs.symlinkSync(site.path(`store/node_modules/${target}`), site.path('node_modules/dep'), 'junction')
    const { rendered } = await site.write(changes).build({ root: site.path('w') })
    return [rendered, site.text('w/_site/a.html').slice(6)]
  }
  expect(await after({}, 'v1')).toEqual([1, 'js1'])
  expect(await after({}, 'v1')).toEqual([0, 'js1'])
  expect(await after({}, 'v2')).toEqual([1, 'js2'])
  expect(await after({ 'w/own.ts': "export default 'ts'" }, 'v2')).toEqual([1, 'ts2'])
  expect(await after({ 'package-lock.json': '{}' }, 'v2')).toEqual([1, 'ts2'])
})
