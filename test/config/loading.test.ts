import { pathToFileURL } from 'node:url'
import { expect, test } from 'vitest'
import { buildSite, project } from '../site.ts'

const page = { 'site/a.html': '<html>&site.v;' }
const moduleNamed = (name) => `{ name: '${name}', version: '1.0.0', entities: { ${name}: '${name}' } }`
const dual = {
  'node_modules/dual/package.json': JSON.stringify({
    exports: { module: './no.js', import: './i.mjs', require: './r.cjs' },
  }),
  'node_modules/dual/no.js': 'export { default } from "./missing"',
  'node_modules/dual/i.mjs': 'export default "import"',
  'node_modules/dual/r.cjs': 'module.exports = "require"',
}
const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]))

/** The list that lib/x gives the config, with the project's folder as `~`. */
async function valuesOf(name, code, files = {}) {
  const site = await buildSite({
    ...page,
    'htmledit.config.mjs': `import v from './lib/${name}'\nexport default { site: { v: v.join('|') } }`,
    [`lib/${name}`]: code,
    ...files,
  })
  expect(site.messages).toEqual([])
  const text = site.read('a.html').slice('<html>'.length)
  return text.replaceAll(pathToFileURL(site.root).href, 'url:').replaceAll(site.root, '~').split('|')
}

test('every form of import.meta tells of the file that has it, and text stays text', async () => {
  const code = `#!/usr/bin/env node
    const { url, resolve } = import.meta, é = '😀'
    const __dirname: string = import.meta.dirname
    declare const __filename: string
    const of = (meta: ImportMeta) => meta['filename']
    export default [url, __dirname, __filename, of(import . meta), resolve('./no.css'), import.meta.resolve('dual'),
      resolve('fs'), "see import.meta.url, createRequire(import.meta.url)", \`a \${import.meta.dirname} __dirname\`]`
  expect(await valuesOf('x.ts', code, under('lib', dual))).toEqual([
    'url:/lib/x.ts',
    '~/lib',
    '~/lib/x.ts',
    '~/lib/x.ts',
    'url:/lib/no.css',
    'url:/lib/node_modules/dual/i.mjs',
    'node:fs',
    'see import.meta.url, createRequire(import.meta.url)',
    'a ~/lib __dirname',
  ])
})

test('an import is found from its own file, computed or not, by the conditions of Node', async () => {
  const code = `import dual from 'dual'
    import own from '#own'
    import { sep } from '#path'
    import json from './d.json' with { type: 'json' }
    import spaced from './a%20b.mjs?v=1'
    import './effect.js'
    const load = (name) => import(name).then((it) => it.default, (fault) => fault.code)
    export default [dual, own, sep, json.a, spaced, globalThis.hasRun, await load('dual'), await load('#own'),
      (await load('./d.json')).a, await load('./t.ts'), await load('./d.json') === await load('./d.json'),
      await load('./no.js'), await import('absent').catch((fault) => fault.code)]`
  const files = under('lib', {
    ...dual,
    'package.json': '{ "sideEffects": false, "imports": { "#own": "./a b.mjs", "#path": "path" } }',
    'a b.mjs': 'export default "own"',
    'effect.js': 'globalThis.hasRun = "ran"',
    'd.json': '{ "a": 1 }',
    't.ts': 'export default 2 as number',
  })
  expect((await valuesOf('x.mjs', code, files)).join(' ')).toBe(
    'import own / 1 own ran import own 1 2 true ERR_MODULE_NOT_FOUND ERR_MODULE_NOT_FOUND',
  )
})

test('a file is one instance, however it is imported', async () => {
  const code = `import { list } from './list.mjs'
    for (const name of ['a', 'b']) await import(\`./\${name}.mjs\`)
    export default [...list, list === (await import(String('./list.mjs'))).list]`
  const files = under('lib', {
    'list.mjs': 'export const list = []',
    'a.mjs': "import { list } from './list.mjs'\nlist.push(await 'a')",
    'b.mjs': "import { list } from './list.mjs'\nlist.push('b')",
  })
  expect(await valuesOf('x.mjs', code, files)).toEqual(['a', 'b', 'true'])
})

test.each(['x.cjs', 'x.js'])('%s has its own require', async (name) => {
  const code = `const other = require, { defineConfig } = require('htmledit')
    const shadowed = ((require, { __dirname }) => require(__dirname))(String, { __dirname: 'mine' })
    let code
    try { require('./no') } catch (fault) { code = fault.code }
    module.exports = [require.resolve('./d.json'), other('./d' + '.json').a, require('dual'), { __dirname }.__dirname,
      module.filename === __filename, shadowed, code, typeof defineConfig, require.main === module]
    return`
  expect((await valuesOf(name, code, under('lib', { ...dual, 'd.json': '{ "a": 1 }' }))).join(' ')).toBe(
    '~/lib/d.json 1 require ~/lib true mine MODULE_NOT_FOUND function false',
  )
})

test.each([
  ['mts', 'export default { site: { v: 1 as number } }'],
  ['cts', "import path = require('node:path')\nexport = { site: { v: path.sep.length } }"],
  ['cjs', 'module.exports = { site: { v: 1 } }'],
  ['js', '/*\nexport default {}\n*/\nmodule.exports = { site: { v: 1 } }'],
  [
    'ts',
    "import { type Config, defineConfig } from 'htmledit'\nexport default defineConfig({ site: { v: 1 } })",
  ],
])('htmledit.config.%s loads', async (ending, code) => {
  const site = await buildSite({ ...page, [`htmledit.config.${ending}`]: code })
  expect([site.messages, site.read('a.html')]).toEqual([[], '<html>1'])
})

test('of two configs, the one that is ignored is named', async () => {
  const site = await buildSite({
    ...page,
    'htmledit.config.mjs': 'export default { site: { v: 1 } }',
    'htmledit.config.mts': 'export default { site: { v: 2 } }',
  })
  expect(site.read('a.html')).toBe('<html>1')
  expect(site.messages).toMatchObject([{ severity: 'note', file: 'htmledit.config.mts' }])
})

test.each([
  ['\nexport default () => ({})', /is a function/, /object itself/],
  ['\nexport const config = {}', /no default export, only `config`/, /export default/],
  ["\nimport '@/x'", /Cannot find/, /tsconfig/],
])('the config %j is refused', async (code, message, fix) => {
  expect((await buildSite({ ...page, 'htmledit.config.js': code })).messages).toMatchObject([
    { severity: 'error', line: 2, message: expect.stringMatching(message), fix: expect.stringMatching(fix) },
  ])
})

test('edits reach a pure module through an alias, a computed import and a require', async () => {
  const paths = (folder) => `{ "compilerOptions": { "paths": { "@/*": ["./${folder}/*"] } } } // note`
  const site = project({
    'site/a.html': '<html>&v;',
    'tsconfig.json': '{ "extends": "./base.json" }',
    'base.json': paths('one'),
    'one/x.ts': 'export default 1',
    'two/x.ts': 'export default 2',
    'b.mjs': 'export default 1',
    'c.json': '1',
    'plugins/p.ts': `import a from '@/x'
      import { createRequire } from 'node:module'
      const b = (await import('../b' + String('.mjs'))).default, c = createRequire(import.meta.url)('../c.json')
      export default { name: 'p', version: '1.0.0', pure: true, entities: { v: () => [a, b, c].join('') } }`,
  })
  const after = async (changes) => (await site.write(changes).build()).read('a.html').slice(6)
  expect(await after({})).toBe('111')
  expect((await site.run(['build'])).stderr).toMatch(/\b0 rendered/)
  expect(await after({ 'base.json': paths('two') })).toBe('211')
  expect(await after({ 'b.mjs': 'export default 2' })).toBe('221')
  expect(await after({ 'c.json': '2' })).toBe('222')
})

test('a file that is imported while a page is rendered is not cached', async () => {
  const site = project({
    'site/a.html': '<html>&v;',
    'b.mjs': 'export default "1"',
    'plugins/p.js': `const v = async () => (await import(String('../b.mjs'))).default
      export default { name: 'p', version: '1.0.0', pure: true, entities: { v } }`,
  })
  await site.build()
  expect((await site.write({ 'b.mjs': 'export default "2"' }).build()).read('a.html')).toBe('<html>2')
})

test('plugins/ may hold CommonJS modules, and helpers that fail no strict build', async () => {
  const site = await buildSite({
    'site/a.html': '<html>&one;&two;&three;',
    'plugins/a-helper.cjs': 'exports.a = 1',
    'plugins/one.cjs': `require('./a-helper.cjs')\nmodule.exports = ${moduleNamed('one')}`,
    'plugins/inner.cjs': `module.exports = ${moduleNamed('two')}`,
    'plugins/two.js': "export { default } from './inner.cjs'",
    'plugins/three/index.cts': `export default ${moduleNamed('three')}`,
    'plugins/copy.cjs': `module.exports = ${moduleNamed('two')}`,
    'plugins/script.cjs': 'throw new Error("ran")',
    'plugins/stray.cjs': 'exports.a = 1',
  })
  expect(site.read('a.html')).toBe('<html>onetwothree')
  expect(site.messages.map(({ severity, file }) => `${severity} ${file}`)).toEqual([
    'note plugins/copy.cjs',
    'note plugins/stray.cjs',
  ])
})

test.each([
  ['>=1.0.0 <2.0.0', false],
  ['>=1.0.0', false],
  ['^2.0.0-beta.0', true],
  ['*', true],
])('the range %s takes 2.0.0-beta.1: %s', async (lib, isTaken) => {
  const modules = [
    { name: 'lib', version: '2.0.0-beta.1' },
    { name: 'a', version: '1.0.0', dependencies: { lib } },
  ]
  const { messages } = await buildSite({ 'site/a.html': '<html>' }, { modules })
  expect(messages).toMatchObject(isTaken ? [] : [{ message: expect.stringContaining('prerelease') }])
})
