import fs from 'node:fs'
import { expect, test } from 'vitest'
import { project } from '../site.ts'

const latin1 = (text) => Buffer.from(text, 'latin1')

test('a filter reads stdin as text, but strip reads it as HTML', async () => {
  const site = project()
  expect((await site.run(['preprocess'], { input: 'a <b>\n' })).stdout).toBe('<p>a &lt;b&gt;</p>\n')
  expect((await site.run(['strip'], { input: 'a <b>c</b>\n' })).stdout).toBe('a c\n')
  expect(
    (await site.run(['encode', '--as', 'markdown', '--encoding', 'latin1'], { input: latin1('é `é`') }))
      .stdout,
  ).toBe('&eacute; `é`')
})

test('files are printed, and change only with --write', async () => {
  const site = project({ 'a.md': 'é `é`', 'b.txt': 'é\né\n' })
  expect((await site.run(['encode', 'a.md', 'b.txt'])).stdout).toBe('&eacute; `é`\n&eacute;\n&eacute;\n')
  expect(site.text('a.md')).toBe('é `é`')
  expect(await site.run(['encode', 'b.txt', '--lines', '2', '--write'])).toMatchObject({
    stdout: '',
    status: 0,
  })
  expect(site.text('b.txt')).toBe('é\n&eacute;\n')
})

test('--write keeps the encoding and each line end that stays', async () => {
  const site = project({ 'a.txt': latin1('für\r\nZoë\n\r\nb\r') })
  expect((await site.run(['unwrap', 'a.txt', '--write'])).stderr).toContain('windows-1252')
  expect(fs.readFileSync(site.path('a.txt'), 'latin1')).toBe('für Zoë\n\r\nb\r')
})

test("the project's tables apply, and the filter agrees with the build", async () => {
  const site = project({
    'htmledit.config.js': "export default { tables: { default: { '☃': '<snow>' } } }",
    'templates/layout.html': '&content;',
    'site/a.txt': '☃ für “a”\nb\n\nc',
  })
  const { stdout } = await site.run(['preprocess', 'site/a.txt'])
  expect(stdout).toContain('&lt;snow&gt;')
  expect(stdout).toBe((await site.build()).read('a.html'))
})

test.each([
  [['convert', '--table', 'alternat'], 2, 'Did you mean "alternate"?'],
  [['wrap', '--write'], 2, '--write needs a file'],
  [['wrap', '--lines', '5-2'], 2, 'as in 10-20'],
  [['wrap', 'none.txt'], 1, 'no such file'],
])('%j is refused', async (args, status, words) => {
  expect(await project().run(args, { input: '' })).toMatchObject({
    status,
    stderr: expect.stringContaining(words),
  })
})

test.each(
  'preprocess convert encode paragraphs unwrap wrap strip clean find replace keywords entities'.split(' '),
)('%s --help has an example', async (name) => {
  expect((await project().run([name, '--help'])).stdout).toContain(`Example:\n  htmledit ${name} `)
})
