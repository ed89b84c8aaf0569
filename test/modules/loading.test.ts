import { expect, test } from 'vitest'
import { buildSite, project } from '../site.ts'

const source = (name, version = '1.0.0', rest = '') =>
  `{ name: '${name}', version: '${version}', entities: { '${name}': '${name} ${version}' }, ${rest} }`
const file = (...args) => `export default ${source(...args)}`
const page = { 'site/a.html': '<html>' }

test('modules come from the config, packages, plugins/ and, when asked, the user’s folder', async () => {
  const site = project({
    'htmledit.config.ts': `import { defineConfig } from 'htmledit'
      import made from 'factory'
      export default defineConfig({ userModules: !!process.env.MINE, modules: [${source('inline')}, './lib/path.ts', 'package', made('2.0.0'), false] })`,
    'lib/path.ts': file('path'),
    'node_modules/package/package.json': '{ "type": "module", "exports": { "import": "./lib/main.js" } }',
    'node_modules/package/lib/main.js': file(
      'package',
      '1.0.0',
      "entities: { package: ({ read, resolve }) => read(resolve('./own.txt')) }",
    ),
    'node_modules/package/lib/own.txt': 'own',
    'node_modules/factory/index.js':
      "module.exports = (version) => ({ name: 'made', version, entities: { made: version } })",
    'plugins/one.mjs': `export default [${source('one')}, ${source('two')}]`,
    'plugins/folder/index.ts': file('folder'),
    'plugins/common.js': `const path = require('node:path')\nmodule.exports = { name: 'cjs', version: '1.0.0', entities: { cjs: path.basename(__dirname) } }`,
    'plugins/_skipped.ts': 'throw 1',
    'home/htmledit/plugins/mine.js': file('mine'),
    'site/a.html': '<html>&inline;|&path;|&package;|&made;|&one;|&two;|&folder;|&cjs;|&mine;',
  })
  const env = { XDG_CONFIG_HOME: site.path('home') }
  await site.run(['build'], { env })
  expect(site.read('a.html')).toBe(
    '<html>inline 1.0.0|path 1.0.0|own|2.0.0|one 1.0.0|two 1.0.0|folder 1.0.0|plugins|&mine;',
  )
  expect((await site.run(['build', '--strict'], { env: { ...env, MINE: '1' } })).status).toBe(0)
})

test.each([
  [
    'needs what is absent',
    { 'plugins/a.js': file('a', '1.0.0', "dependencies: { b: '^2' }") },
    0,
    /warning.*needs b \^2, which was not found.*module-rejected/,
  ],
  [
    'fails to import',
    { 'plugins/a.ts': '\nexport default {{' },
    0,
    /plugins\/a\.ts:2:\d+ {2}warning.*bad-module/,
  ],
  [
    'imports what is absent',
    { 'plugins/a.ts': "import 'gone'" },
    0,
    /plugins\/a\.ts:1:9 {2}warning {2}Cannot find "gone"/,
  ],
  ['throws on import', { 'plugins/a.js': "throw new Error('boom')" }, 0, /plugins\/a\.js {2}warning.*boom/],
  ['has a mistyped key', { 'plugins/a.js': file('a', '1.0.0', 'finsh() {}') }, 0, /Did you mean `finish`/],
  [
    'falls back',
    { 'plugins/a.js': file('a'), 'plugins/b.js': file('a', '2.0.0', "requires: { node: '<1' }") },
    0,
    /requires node <1.*Falling back to a 1\.0\.0/,
  ],
  [
    'supersedes the config’s',
    {
      'htmledit.config.js': `export default { modules: [${source('a')}] }`,
      'plugins/a.js': file('a', '2.0.0'),
    },
    0,
    /module-superseded/,
  ],
  [
    'is named and rejected',
    {
      'htmledit.config.js': `export default { modules: [${source('a', '1.0.0', "requires: { htmledit: '>=9' }")}] }`,
    },
    2,
    /error.*requires htmledit >=9, and this is/,
  ],
  [
    'is named and absent',
    { 'htmledit.config.js': "export default { modules: ['gone'] }" },
    2,
    /npm install gone/,
  ],
  [
    'has no valid version',
    { 'htmledit.config.js': `export default { modules: [${source('a', 'one')}] }` },
    2,
    /`version` cannot be "one"/,
  ],
  [
    'is there twice',
    { 'plugins/a.js': file('a'), 'plugins/b.js': file('a') },
    2,
    /plugins\/a\.js and by plugins\/b\.js/,
  ],
  [
    'shares an entity',
    { 'plugins/a.js': file('a'), 'plugins/b.js': file('b', '1.0.0', "entities: { a: '' }") },
    2,
    /a 1\.0\.0 and b 1\.0\.0 both define the entity &a;/,
  ],
  [
    'is in a cycle of order',
    {
      'plugins/a.js': file('a', '1.0.0', "after: ['b']"),
      'plugins/b.js': file('b', '1.0.0', "after: ['a']"),
    },
    2,
    /b → a → b/,
  ],
])('a module that %s', async (_name, files, exit, message) => {
  const { status, stderr } = await project({ ...page, ...files }).run(['build'])
  expect(stderr).toMatch(message)
  expect(stderr).not.toMatch(/\n\s+at /)
  expect(status).toBe(exit)
})

test('a higher version replaces a built-in stage in its place, and the summary says so', async () => {
  const site = project({
    'plugins/k.js':
      "export default { name: 'htmledit:keywords', version: '2.0.0', stages: [() => (tree) => void tree.children.push({ type: 'raw', value: '<a href=\"/x\">' })] }",
    'site/a.html': '---\nkeywords: k\n---\n<html>',
  })
  expect((await site.run(['build', '--base', '/b/'])).stderr).toContain(
    'htmledit:keywords 2.0.0 (project) replaces the built-in',
  )
  expect(site.read('a.html')).toBe('<html><a href="/b/x">')
})

test('the site’s config and templates override a module’s entity, and a module a built-in one', async () => {
  const modules = [{ name: 'm', version: '1.0.0', entities: { a: 'module', b: 'module', toc: 'module' } }]
  const site = await buildSite(
    { 'templates/a.html': 'template', 'site/a.html': '<html>&a; &b; &toc;' },
    { modules, entities: { b: 'config' } },
  )
  expect([site.read('a.html'), site.messages]).toEqual(['<html>template config module', []])
})

test('htmledit modules shows each version’s fate, then the order', async () => {
  const site = project({
    'htmledit.config.js': `export default { modules: [${source('z')}, ${source('y')}] }`,
    'plugins/all.js': `export default [${[source('b'), source('b', '0.9.0'), source('a', '1.0.0', "dependencies: { b: '1' }"), source('early', '1.0.0', "before: ['htmledit:entities']"), source('late', '1.0.0', "after: ['htmledit:urls', 'absent']"), source('no', '1.0.0', "requires: { platform: ['plan9'] }")]}]`,
  })
  const { modules, order } = JSON.parse((await site.run(['modules', '--json'])).stdout)
  expect(modules.filter(({ fate }) => fate !== 'loaded')).toMatchObject([
    { name: 'b', version: '0.9.0', origin: 'project', file: 'plugins/all.js', fate: 'superseded' },
    { name: 'no', fate: 'rejected', reason: expect.stringContaining('plan9') },
  ])
  const shown = order.filter((name) => !name.includes(':') || /paragraphs|entities|keywords|urls/.test(name))
  expect(shown).toEqual([
    'htmledit:paragraphs',
    'early',
    'htmledit:entities',
    'htmledit:keywords',
    'z',
    'y',
    'b',
    'a',
    'htmledit:urls',
    'late',
  ])
  expect((await site.run(['modules'])).stdout).toMatch(
    /b +0\.9\.0 +project \(plugins\/all\.js\) +superseded.*Stage order/s,
  )
})

test('a module adds a command', async () => {
  const run =
    'async run({ args, loadPages }) { console.log(args.join(), (await loadPages()).length); return 3 }'
  const site = project({
    ...page,
    'plugins/a.js': file(
      'a',
      '1.0.0',
      `exit() { console.log('exit') }, commands: { words: { description: 'Counts words', ${run} } }`,
    ),
  })
  expect(site.spawn(['words', 'x', '--long'])).toMatchObject({ status: 3, stdout: 'x,--long 1\nexit\n' })
  expect((await site.run(['--help'])).stdout).toMatch(/words +Counts words/)
  expect(await site.run(['wrods'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Did you mean "words"?'),
  })
})
