import { expect, test } from 'vitest'
import { buildSite } from '../site.ts'

const filesNamed = (paths) => Object.fromEntries(paths.map((path) => [`site/${path}`, '<html>&nope;']))

test('ignore matches the names that folders have', async () => {
  const cases = [
    ['Old (2019)', 'Old (2019)/a.bin'],
    ['Copy (2)/*.{bin,dat}', 'Copy (2)/a.dat'],
    ['[a-z] scans/*.bin', '[a-z] scans/a.bin'],
    ['{a,b}/*.bin', '{a,b}/a.bin'],
    ['{a,b}/*.bin', 'a/a.bin'],
    ['C++ (x)/**', 'C++ (x)/a.bin'],
    ['me@(home)', 'me@(home)/a.bin'],
    ['!inbox', '!inbox/a.bin'],
    ['!new/*.bin', '!new/a.bin'],
    ['cafe\u0301', 'caf\u00e9/a.bin'],
    ['th\u00e9', 'the\u0301/a.bin'],
    ['.\\win\\sub\\', 'win/sub/a.bin'],
    ['win\\*.dat', 'win/a.dat'],
    ['x\\[1\\].bin', 'x[1].bin'],
    ['./slash/', 'slash/a.bin'],
    ['*.psd', 'A.PSD'],
    ['**/*.{TIF,BMP}', 'deep/a.bmp'],
    ['site/private', 'private/a.bin'],
  ]
  const kept = ['Old.bin', 'private/kept (1).bin', 'win/kept.bin', 'x1.bin']
  const ignore = [...cases.map(([glob]) => glob), '!site/private/kept (1).bin']
  const site = await buildSite(filesNamed([...cases.map(([, path]) => path), ...kept]), { ignore })
  expect([site.messages, site.files()]).toEqual([[], kept])
})

test('copy and encoding match them too', async () => {
  const site = await buildSite(
    {
      ...filesNamed(['raw (1)/a.html']),
      'site/cafe\u0301 (2)/a.html': Buffer.from('<html>&piece;\xe0', 'latin1'),
      'templates/piece.html': Buffer.from('\xe1', 'latin1'),
    },
    { copy: 'site/raw (1)', encoding: { 'caf\u00e9 (2)/*.HTML': 'koi8-r', 'templates/*': 'koi8-r' } },
  )
  expect([site.messages, site.read('raw (1)/a.html')]).toEqual([[], '<html>&nope;'])
})

test('the name of the source folder means a folder within it, where there is one', async () => {
  const site = await buildSite(filesNamed(['a.bin', 'site/a.bin']), { ignore: 'site/a.bin' })
  expect(site.files()).toEqual(['a.bin'])
})

test('a glob that matches nothing gets a note', async () => {
  const site = await buildSite({
    ...filesNamed(['art/a.psd', 'Drafts/a.bin', 'old/a.bin']),
    'htmledit.config.js': `export default {
      ignore: ['*.psd', '.DS_Store', 'old', 'old/a.bin'],
      copy: 'drafts/*',
      encoding: { arts: 'latin1' },
    }`,
  })
  expect(site.messages.map(({ severity, line, fix }) => `${severity} ${line} ${fix}`).sort()).toEqual([
    'note 2 It matches only at the top of the source folder. Did you mean "**/*.psd"?',
    'note 3 Capitals count: there is "Drafts/a.bin".',
    'note 4 Did you mean "art"?',
  ])
})
