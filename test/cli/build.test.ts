import { once } from 'node:events'
import { resolve } from 'node:path'
import { expect, test } from 'vitest'
import { project, repository, snapshot } from '../site.ts'

test('a build with warnings succeeds, unless it is strict', async () => {
  const site = project({
    'templates/footer.html': '\n\n<p>Updated &dtae.long;</p>',
    'site/about.md': '',
    'site/b.txt': '',
  })
  const { status, stdout, stderr } = await site.run(['build'])
  expect([status, stdout]).toEqual([0, ''])
  expect(
    stderr.replace(/\d+\.\d\d s/, 'TIME'),
  ).toBe(`templates/footer.html:3:12  warning  Unknown entity &dtae.long;. Did you mean &date.long;?  unknown-entity
  3 | <p>Updated &dtae.long;</p>
    |            ^^^^^^^^^^^
  in 2 pages, first site/about.md

Built 2 pages into _site in TIME (2 rendered, 2 written). 1 warning. 1 .txt file became a page (\`copy\` in the config keeps one as it is).
`)
  expect(await site.run(['build', '--quiet'])).toMatchObject({ status: 0, stderr: '' })
  expect(await site.run(['build', '--quiet', '--strict'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('unknown-entity'),
  })
})

test('--json gives three counts and every error', async () => {
  const site = project({
    'site/a.md': '&include(no);',
    'site/b.md': '---\ntitle: a: b\n---\n',
    'site/c.md': '',
  })
  const { status, stdout } = await site.run(['build', '--json'])
  expect(status).toBe(1)
  expect(JSON.parse(stdout)).toEqual({
    pages: 2,
    rendered: 2,
    written: 1,
    messages: [
      expect.objectContaining({ code: 'bad-front-matter' }),
      expect.objectContaining({ code: 'missing-file' }),
    ],
  })
})

test('the project root is the config’s folder, and flags count from the current one', async () => {
  const site = project({
    'p/my.config.mjs': "export default { source: 'src' }",
    'p/src/a.html': '<html><a href="/">',
    'p/src/index.md': '',
  })
  expect(
    (await site.run(['build', '--config', 'p/my.config.mjs', '--out', 'dist', '--base', '/b'])).status,
  ).toBe(0)
  expect(site.text('dist/a.html')).toBe('<html><a href="/b/">')
})

test.each([
  [['build', '--stict'], /Did you mean --strict/],
  [['biuld'], /Did you mean "build"/],
  [['build', 'a', 'b'], /too many arguments/],
  [['build', '--jobs', '0'], /1 or more/],
  [['build', 'nowhere'], /no source folder nowhere/],
  [['build', '--config', 'no.ts'], /no config file no\.ts/],
  [['build', '--encoding', 'klingon'], /`encoding` cannot be "klingon"/],
])('%j is bad usage', async (args, message) => {
  expect(await project({ 'site/a.md': '' }).run(args)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  })
})

test('colour follows NO_COLOR, and a page cannot send escapes to the terminal', async () => {
  const site = project({ 'site/a.html': '\x1B[2J&nope;' })
  expect((await site.run(['build'], { env: { FORCE_COLOR: '1', NO_COLOR: '' } })).stderr).toContain(
    '\x1B[33mwarning',
  )
  expect((await site.run(['build'], { env: { FORCE_COLOR: '' } })).stderr).not.toContain('\x1B')
})

test('a closed pipe ends quietly', async () => {
  const child = project({ 'site/a.md': '&nope;\n'.repeat(3000) }).start(['build', '--json', '--quiet'])
  const errors = []
  child.stderr.on('data', (data) => errors.push(String(data)))
  child.stdout.destroy()
  expect([(await once(child, 'close'))[0], errors]).toEqual([0, []])
})

test("init --template vite writes a package that installs this copy, and keeps a project's own", async () => {
  const site = project({ 'own/package.json': '{}', 'own/vite.config.js': '', 'old/package.json': '{}' })
  expect((await site.run(['init', 'old', '--template', 'vite'])).stdout).toContain('wrote  vite.config.mts')
  expect((await site.run(['init', 'new', '--template', 'vite'])).stdout).toContain(
    'cd new && npm install && npm run dev',
  )
  const { htmledit } = JSON.parse(site.text('new/package.json')).devDependencies
  expect(resolve(site.path('new'), htmledit.replace('file:', ''))).toBe(resolve(repository))
  expect((await site.run(['init', 'own', '--template', 'vite'])).stdout).toMatch(
    /kept +vite\.config\.js.*add htmledit\(\).*npm install --save-dev vite "file:.*npx vite/s,
  )
})

test('init writes a starter that passes check, and never overwrites', async () => {
  const site = project()
  expect((await site.run(['init', 'new site'])).status).toBe(0)
  expect(await site.run(['check', '--json'], { cwd: 'new site' })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('"pages": 4'),
  })

  const mine = {
    'site/index.html': 'mine',
    'templates/footer.html': 'mine',
    'htmledit.config.js': "export default { urls: 'pretty' }",
  }
  const used = project(mine)
  await used.run(['init'])
  expect(snapshot(used.root)).toMatchObject(mine)
  expect(Object.keys(snapshot(used.root))).not.toContain('htmledit.config.ts')
  expect((await used.run(['build'])).status).toBe(0)
})
