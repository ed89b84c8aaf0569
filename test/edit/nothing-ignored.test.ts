import { clean } from 'htmledit/text'
import { expect, test } from 'vitest'
import { project } from '../site.ts'

test.each([
  '<!--[if lt IE 9]><script src="shim.js"></script><![endif]-->',
  '<!--[if !IE]><!--><p>a</p><!--<![endif]-->',
  '<![if !IE]><p>a</p><![endif]>',
  '<!--[if mso]><table><tr><td><![endif]-->',
  '<!--[if !mso]><!--><p>a</p><!--<![endif]-->',
  '<!--[iframe goes here]--><!-- StartFragment of mine -->',
  '<meta name="generator" content="Hugo"><esi:include src="a"></esi:include>',
])('clean keeps the author’s %s', (own) => {
  const word = '<!--[if gte mso 9]><xml></xml><![endif]--><meta name=Generator content="Microsoft Word 15">'
  expect(clean(`${word}<![if !vml]>${own}<o:p></o:p><![endif]><!--EndFragment-->`)).toBe(own)
})

const files = { 'site/a.md': '---\ntitle: A\n---\nrib\neye\n', 'site/b.md': 'b', 'css/a.css': '' }

test.each([
  ['wrap --lines 6-9 site/a.md', 'ends at line 5'],
  ['wrap --lines 2', 'ends at line 1'],
  ['encode --lines 1-3 site/a.md', 'are front matter'],
  ['replace rib x --lines 40', 'selects nothing'],
  ['replace rib\\neye x --regex --lines 4', 'partly outside --lines'],
  ['replace (rib) $2 --regex', '$2 names no group'],
  ['replace (rib) \\1 --regex', '\\1 names no group'],
  ['preprocess --no-convert --table alternate', '--table does nothing'],
  ['find rib css', 'no HTML, Markdown or .txt file'],
  ['keywords site/a.md --add ,', 'empty keyword'],
])('%s says what it passes over', async (command, words) => {
  expect((await project(files).run(command.split(' '), { input: 'one\n' })).stderr).toContain(words)
})

test.each(['wrap --lines 5-99 site', 'replace A B --source --lines 2', 'replace (rib) $$2$1$& --regex'])(
  '%s passes over nothing',
  async (command) => {
    expect(await project(files).run(command.split(' '))).toMatchObject({
      status: 0,
      stderr: expect.not.stringContaining('ignored-value'),
    })
  },
)

test('--undo names the flags that it has no use for', async () => {
  const site = project(files)
  await site.run(['replace', 'rib', 'x', '--write'])
  expect((await site.run(['replace', '--undo', '--ignore-case'])).stderr).toContain(
    '--ignore-case does nothing',
  )
})

test('find --again reads the files in the same encoding', async () => {
  const site = project({ 'site/a.txt': Buffer.from([0xd1]) })
  const first = await site.run(['find', 'я', '--encoding', 'koi8-r'])
  expect([first.status, (await site.run(['find', '--again'])).stdout]).toEqual([0, first.stdout])
})
