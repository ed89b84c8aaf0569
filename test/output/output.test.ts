import { once } from 'node:events'
import fs from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { expect, test, vi } from 'vitest'
import { buildSite, project, snapshot } from '../site.ts'

const manifestOf = (site) =>
  `.htmledit/${fs.readdirSync(site.path('.htmledit')).find((name) => name.startsWith('manifest'))}`
const manyPages = (text) =>
  Object.fromEntries(
    Array.from({ length: 400 }, (_, index) => [`site/${text}${index % 7}/${index}.md`, `# ${text} ${index}`]),
  )

test('stale files are removed, and no others; unchanged files are not written', async () => {
  const site = await buildSite({
    'site/a.md': 'a',
    'site/d/b.md': 'b',
    'site/c.png': 'c',
    '_site/CNAME': 'mine',
  })
  const before = fs.statSync(site.path('_site/a.html'))
  const again = await site.write({ 'site/d': null, 'site/c.png': null }).build({ force: true })
  expect(fs.readdirSync(site.path('_site'))).toEqual(['CNAME', 'a.html'])
  expect(again.written).toBe(0)
  expect(fs.statSync(site.path('_site/a.html')).mtimeMs).toBe(before.mtimeMs)
  expect(site.text('.htmledit/.gitignore')).toBe('*\n')
})

test('a manifest of format 1 is read', async () => {
  const site = project({
    'site/a.md': '',
    '_site/old.html': '',
    '_site/mine.html': '',
    '.htmledit/manifest-1fe50ddc80e6.json':
      '{"version":1,"out":"_site","files":[["old.html","site/old.md"]]}',
  })
  expect((await site.build()).files()).toEqual(['a.html', 'mine.html'])
})

test('a file may become a folder, and back', async () => {
  const site = await buildSite({ 'site/a': 'file' })
  expect((await site.write({ 'site/a': null, 'site/a/b.css': '' }).build()).files()).toEqual(['a/b.css'])
  expect((await site.write({ 'site/a': null }).write({ 'site/a': 'file' }).build()).files()).toEqual(['a'])
})

test.each(['.', '..', 'site', 'templates', 'templates/x', 'link'])(
  'the output folder %s is refused before any write',
  async (out) => {
    const site = project({ 'p/site/a.md': 'a', 'p/templates/b.html': '' })
    fs.symlinkSync(site.path('p/site'), site.path('p/link'), 'junction')
    const before = snapshot(site.root)
    const { status, stderr } = await site.run(['build', '--out', out], { cwd: 'p' })
    expect([status, stderr]).toEqual([2, expect.stringContaining('unsafe-output')])
    expect(snapshot(site.root)).toEqual(before)
  },
)

test('with no manifest, files in an output folder inside the source are not overwritten', async () => {
  const site = await buildSite({ 'site/a.md': 'a', 'site/docs/a.html': 'mine' }, { out: 'site/docs' })
  expect(site.codes).toEqual(['unsafe-output'])
  expect(site.text('site/docs/a.html')).toBe('mine')
})

test('the project folder can be the source', async () => {
  const own = [
    'package.json',
    'package-lock.json',
    'tsconfig.json',
    'templates/header.html',
    'plugins/x.txt',
    '_site/index.html',
  ]
  const site = project({
    ...Object.fromEntries(own.map((name) => [name, '{}'])),
    'htmledit.config.js': 'export default {}',
    'index.md': 'x',
    'd/package.json': '{}',
  })
  for (const args of [['--out', 'public'], [], []])
    expect((await site.run(['build', '.', ...args])).status).toBe(0)
  expect(site.files()).toEqual(['d/package.json', 'index.html'])
})

test.each(['---\ntitle: a: b\n---\n', '---\npermalink: /x/\n---\n&include(no);'])(
  'a page that fails keeps its last good output',
  async (broken) => {
    const site = await buildSite({ 'site/a.md': '---\npermalink: /x/\n---\ngood', 'site/b.md': 'old' })
    const { status } = await site.write({ 'site/a.md': broken, 'site/b.md': 'new' }).run(['build'])
    expect([status, site.read('x/index.html'), site.read('b.html')]).toEqual([
      1,
      expect.stringContaining('good'),
      expect.stringContaining('new'),
    ])
    expect((await site.write({ 'site/a.md': null }).build()).files()).toEqual(['b.html'])
  },
)

test('broken front matter does not unpublish the page’s redirects and tag pages', async () => {
  const site = await buildSite({
    'site/a.md': '---\naliases: [old]\ntags: [t]\n---\n',
    'site/b.md': '',
    'templates/tag.html': '',
  })
  const again = await site.write({ 'site/a.md': '---\ntitle: a: b\n---\n', 'site/b.md': null }).build()
  expect(again.files()).toEqual(['a.html', 'old/index.html', 'tags/t/index.html'])
})

test('nothing is read from outside the project, or from a dot-file', async () => {
  const outer = project({
    secret: 'S',
    'p/.env': 'S',
    'p/shared/ok.css': 'ok',
    'p/site/a.md': '&include(../../secret);\n\n&include(../.env);\n\n&include(out.css);',
    'p/site/b.md': '',
  })
  for (const [name, target] of Object.entries({
    'out.css': '../../secret',
    'env.css': '../.env',
    loop: '.',
    up: '..',
    self: 'self',
    shared: '../shared',
  }))
    fs.symlinkSync(target, outer.path(`p/site/${name}`))
  const { codes } = await outer.build({ root: outer.path('p') })
  expect(codes).toEqual(Array(8).fill('outside-project'))
  expect(Object.keys(snapshot(outer.path('p/_site')))).toEqual(['b.html', 'shared/ok.css'])
})

test.each(['../x', '/a/../../x', '..\\x', '%2e%2e/x', 'C:/x', '.git/config'])(
  '%s cannot leave the output folder',
  async (path) => {
    const site = await buildSite(
      {
        'site/a.md': `---\npermalink: '${path}'\n---\n`,
        'site/b.md': `---\naliases: ['${path}']\ntags: ['${path}']\n---\n`,
        'templates/tag.html': '',
      },
      { modules: [{ name: 'm', version: '1.0.0', finish: (build) => build.emit(decodeURI(path), '') }] },
    )
    expect(site.codes).toEqual(['bad-path', 'bad-path', 'bad-path'])
    expect(fs.readdirSync(site.root).sort()).toEqual(['.htmledit', '_site', 'site', 'templates'])
    expect(site.files()).toEqual(['b.html', expect.stringMatching(/^tags\/[\w-]+\/index\.html$/)])
  },
)

test('neither a tampered manifest nor a symlink in the output leads out of it', async () => {
  const site = await buildSite({ 'site/a.md': '', 'keep/x': 'mine' })
  fs.symlinkSync(site.path('keep'), site.path('_site/link'), 'junction')
  const files = ['../keep/x', site.path('keep/x'), 'link/x', '', null].map((path) => [path, 'x'])
  const { codes } = await site
    .write({ [manifestOf(site)]: JSON.stringify({ version: 1, files }), 'site/link/y.md': '' })
    .build()
  expect(codes).toEqual(['unsafe-output'])
  expect(snapshot(site.path('keep'))).toEqual({ x: 'mine' })
})

test.each([
  ['a full disk', 'writeFileSync', 'ENOSPC', (file) => String(file).includes('.htmledit-tmp')],
  ['an unreadable page', 'openSync', 'EACCES', (file) => String(file).endsWith('a.md')],
  ['an unreadable folder', 'readdirSync', 'EACCES', (file) => String(file).endsWith('/d')],
])('after %s the old output stays, and the next build is right', async (_name, method, code, isHit) => {
  const { syncBuiltinESMExports } = await import('node:module')
  const site = await buildSite({ 'site/d/a.md': 'old' })
  site.write({ 'site/d/a.md': 'new' })
  const real = fs[method]
  const spy = vi.spyOn(fs, method).mockImplementation((file, ...rest) => {
    if (!isHit(file)) return real(file, ...rest)
    if (method === 'writeFileSync') real(file, 'half')
    throw Object.assign(new Error(code), { code, syscall: method })
  })
  syncBuiltinESMExports()
  const { codes } = await site.build().finally(() => {
    spy.mockRestore()
    syncBuiltinESMExports()
  })
  expect([codes, site.files(), site.read('d/a.html')]).toEqual([
    ['file-error'],
    ['d/a.html'],
    expect.stringContaining('old'),
  ])
  expect((await site.build()).read('d/a.html')).toContain('new')
})

test('after kill -9 no file is half written, and the next build equals a clean one', async () => {
  const site = project(manyPages('first'))
  const child = site.start(['build'])
  while (!fs.existsSync(site.path('_site/first1'))) await sleep(1)
  child.kill('SIGKILL')
  await once(child, 'exit')
  const published = site.files().filter((name) => !name.startsWith('.'))
  for (const name of published) expect(site.read(name)).toMatch(/<\/html>\n$/)

  await site.write({ site: null }).write(manyPages('second')).build()
  const clean = await buildSite(manyPages('second'))
  expect(snapshot(site.path('_site'))).toEqual(snapshot(clean.path('_site')))
  expect(fs.readdirSync(site.path('_site'))).toEqual(fs.readdirSync(clean.path('_site')))
})

test('builds into one folder take turns', async () => {
  const site = project(manyPages('page'))
  const exits = [1, 2].map(() => once(site.start(['build', '--force']), 'exit'))
  const results = await Promise.all([site.build(), site.build(), ...exits])
  expect(results.map((result) => result.ok ?? result[0] === 0)).toEqual([true, true, true, true])
  expect(snapshot(site.path('_site'))).toEqual(snapshot((await buildSite(manyPages('page'))).path('_site')))
})
