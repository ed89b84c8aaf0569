import { expect, test } from 'vitest'
import { buildSite, project } from '../site.ts'

test.each([
  [
    "\n  soruce: 'x'",
    /htmledit\.config\.ts:2:3 {2}error {2}Unknown config key `soruce`\. Did you mean `source`\?/,
  ],
  ['text: { unwarp: true }', /`text\.unwarp`\. Did you mean `unwrap`\?/],
  ["urls: 'prety'", /Did you mean "pretty"\?/],
  ['out: 3', /`out` cannot be 3\. Make it a string/],
  ["timeZone: 'Mars/Base'", /Europe\/Berlin/],
  ["url: 'example.com'", /full address/],
  ['feed: true', /`feed` needs `url`/],
  ["convert: 'defualt'", /Did you mean "default"/],
  ['entities: { a: { htm: "" } }', /`entities\.a` cannot be this object/],
  ["remark: ['remark-math']", /the imported plugin itself/],
  ['nope: 1, out: 3', /`out` cannot.*`nope`/s],
  ['\n\n  a b', /htmledit\.config\.ts:3:\d+ {2}error/],
  ['out: missing()', /missing is not defined/],
])('the config { %s } is refused', async (body, message) => {
  const { status, stderr } = await project({
    'site/a.md': '',
    'htmledit.config.ts': `export default { ${body} }`,
  }).run(['build'])
  expect(stderr).toMatch(message)
  expect([status, stderr]).toEqual([2, expect.not.stringMatching(/\n\s+at /)])
})

test('build returns a bad config as a message', async () => {
  expect(await buildSite({ 'htmledit.config.js': 'export const a = 1' })).toMatchObject({
    ok: false,
    pages: [],
    messages: [{ code: 'bad-config' }],
  })
})

test('a config may import JSON and TypeScript, and await', async () => {
  const site = await buildSite({
    'htmledit.config.ts':
      "\uFEFFimport data from './data.json'\nimport { Size } from './size.js'\nexport default { site: { ...data, size: await Size.Large }, entities: { f: { file: 'f.md' } } }",
    'data.json': '{ "a": 1 }',
    'size.ts': 'export enum Size { Small, Large }',
    'f.md': '*f*',
    'site/a.html': '<html>&site.a; &site.size; and &f;',
  })
  expect([site.messages, site.read('a.html')]).toEqual([[], '<html>1 1 and <em>f</em>'])
})

test.each([
  "import { defineConfig } from 'htmledit'\nconst a = 1\nexport default defineConfig({ site: { a } });\n// end",
  'const same = (x) => x\nexport default { site: { a: same<number>(1) } }',
  'export default { site: { a: 1 } } satisfies object',
  'const text = `\nexport default `\nexport default { site: { a: text.trim().length - 13 } }',
])('a config means the same with or without the bundler: %j', async (config) => {
  const site = await buildSite({ 'htmledit.config.ts': config, 'site/a.html': '<html>&site.a;' })
  expect([site.messages, site.read('a.html')]).toEqual([[], '<html>1'])
})
