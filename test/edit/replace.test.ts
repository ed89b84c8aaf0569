import fs from 'node:fs'
import { replace } from 'htmledit/text'
import { describe, expect, test } from 'vitest'
import { project, snapshot } from '../site.ts'

const html = { as: 'html' }
const markdown = { as: 'markdown' }
const bytes = (text) => Buffer.from(text, 'latin1')

test.each([
  ['is exact', 'rib Rib ríb ribs', 'rib', 'x', {}, 'x Rib ríb xs'],
  [
    'can be loose',
    'rib Rib ríb ribs',
    'rib',
    'x',
    { mode: 'whole', ignoreCase: true, ignoreAccents: true },
    'x x x ribs',
  ],
  ['never takes half a letter', 'Maß Mass', 'mas', 'x', { ignoreCase: true }, 'Maß xs'],
  [
    'sees through references',
    '<a title=für>f&uuml;r</a>',
    'für',
    '<$1 & b>',
    html,
    '<a title=für>&lt;$1 &amp; b&gt;</a>',
  ],
  ['crosses a line', '> a rib\n> eye b', 'rib eye', 'x', markdown, '> a x b'],
  ['can look for spacing', 'a  b\n\nc d', '  ', ' ', {}, 'a b\n\nc d'],
  [
    'escapes Markdown, but not in code',
    'a `a`',
    'a',
    '# *b_c* &date;',
    markdown,
    '\\# \\*b_c\\* \\&date; `# *b_c* &date;`',
  ],
  ['keeps an entity as text in a text page', 'a &a;', 'a', '&date;', {}, '\\&date; &a;'],
  ['leaves what straddles', '<b>rib</b> eye, rib eye', 'rib eye', 'x', html, '<b>rib</b> eye, x'],
  ['leaves what would undo emphasis', 'a **rib** rib', 'rib', 'x ', markdown, 'a **rib** x '],
  ['leaves what would make a tag', '1 < b, b', ' b', 'i', html, '1 < b,i'],
  ["leaves a link's label", '[rib] rib\n\n[rib]: /a', 'rib', 'x', markdown, '[rib] x\n\n[rib]: /a'],
  ['keeps to its lines', 'a\na\na', 'a', 'b', { lines: [2, 2] }, 'a\nb\na'],
  ['writes markup in the source', '<b>a</b>', 'b>', 'i>', { ...html, source: true }, '<i>a</i>'],
  [
    'fills in groups as they are spelled',
    'Zo&euml; Ann',
    '(\\p{L}+) (?<b>\\w+)',
    '$<b> & $1$$$3',
    { ...html, regex: true },
    'Ann &amp; Zo&euml;$$3',
  ],
  [
    'takes anchors and needless escapes',
    'a-b\r\nc\r\n',
    '\\-|(?<=.)$',
    '!',
    { regex: true },
    'a!b!\r\nc!\r\n',
  ],
])('replace %s', (_, text, query, replacement, options, expected) => {
  expect(replace(text, query, replacement, options)).toBe(expected)
})

test('100,000 matches on one line are all replaced', () => {
  expect(replace('rib eye '.repeat(100_000), 'rib', '<', html)).toBe('&lt; eye '.repeat(100_000))
})

describe('the command', () => {
  const files = { 'site/a.md': '1\n2\n3\n4\nrib eye\n6', 'site/b.html': '<b>rib</b> eye rib eye\n' }

  test('prints a diff, reports what it leaves, and changes nothing', async () => {
    const site = project(files)
    const { stdout, stderr, status } = await site.run(['replace', 'rib eye', 'x'])
    expect(stdout).toBe(
      '--- a/site/a.md\n+++ b/site/a.md\n@@ -2,5 +2,5 @@\n 2\n 3\n 4\n-rib eye\n+x\n 6\n\\ No newline at end of file\n' +
        '--- a/site/b.html\n+++ b/site/b.html\n@@ -1,1 +1,1 @@\n-<b>rib</b> eye rib eye\n+<b>rib</b> eye x\n',
    )
    expect(stderr).toMatch(/site\/b.html:1:4 .*straddling-match/)
    expect([status, snapshot(site.root)]).toEqual([0, files])
  })

  test('--undo restores the last run, once', async () => {
    const site = project(files)
    await site.run(['replace', 'rib eye', 'x', '--write'])
    await site.run(['replace', 'absent', 'x', '--write'])
    expect(site.text('site/a.md')).toContain('\nx\n')
    expect(JSON.parse(site.text('.htmledit/undo.json')).version).toBe(1)
    expect((await site.run(['replace', '--undo'])).status).toBe(0)
    expect(snapshot(site.root)).toMatchObject(files)
    expect(await site.run(['replace', '--undo'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('nothing to undo'),
    })
  })

  test('--undo refuses a file edited since, until that edit is taken back', async () => {
    const site = project(files)
    await site.run(['replace', 'rib eye', 'x', '--write'])
    const replaced = site.text('site/a.md')
    site.write({ 'site/a.md': 'mine' })
    expect(await site.run(['replace', '--undo'])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/site\/a.md.*undo-refused/),
    })
    expect(snapshot(site.root)).toMatchObject({ ...files, 'site/a.md': 'mine' })
    await site.write({ 'site/a.md': replaced }).run(['replace', '--undo'])
    expect(snapshot(site.root)).toMatchObject(files)
  })

  test('nothing is changed when the undo record cannot be written', async () => {
    const site = project({ ...files, '.htmledit': 'in the way' })
    expect((await site.run(['replace', 'rib', 'x', '--write'])).status).toBe(1)
    expect(snapshot(site.root)).toMatchObject(files)
  })

  test('a broken regular expression is a fault of usage', async () => {
    expect(await project(files).run(['replace', '(', 'x', '--regex'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('not a regular expression'),
    })
  })
})

describe('writing in place', () => {
  const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()
  const sjis = (text) => bytes(`<meta charset=shift_jis>\x87\x90\x83\x5C${text}\x81\xE0`)
  const jis = (text) => bytes(`<meta charset=iso-2022-jp>\x1B$BF|\x1B(B ${text}`)
  test.each([
    [
      'a BOM and mixed line ends',
      'a.md',
      Buffer.from('\uFEFFé\r\nrib\nb\r'),
      Buffer.from('\uFEFFé\r\nü日\nb\r'),
    ],
    [
      'stray bytes',
      'a.md',
      bytes('\xC3\xA9\xC3\xA9\xC3\xA9\xC3\xA9\xC3\xA9 \x92 rib \xE9'),
      bytes('\xC3\xA9\xC3\xA9\xC3\xA9\xC3\xA9\xC3\xA9 \x92 \xC3\xBC\xE6\x97\xA5 \xE9'),
    ],
    ['UTF-16', 'a.txt', utf16('😀 rib\r\n'), utf16('😀 ü日\r\n')],
    ['Latin-1', 'a.html', bytes('<p>Zo\xEB rib'), bytes('<p>Zo\xEB \xFC&#x65E5;')],
    ['both spellings of a Shift_JIS character', 'a.html', sjis('rib'), sjis('&uuml;\x93\xFA')],
    ['ISO-2022-JP', 'a.html', jis('rib'), jis('&uuml;\x1B$BF|\x1B(B')],
  ])('keeps %s', async (_, name, before, after) => {
    const site = project({ [name]: before })
    expect((await site.run(['replace', 'rib', 'ü日', name, '--write'])).status).toBe(0)
    expect(fs.readFileSync(site.path(name))).toEqual(after)
  })

  test('a file that is all ASCII so far stays in its configured encoding', async () => {
    const site = project({ 'site/a.txt': 'rib', 'site/b.html': '<meta charset=utf-8>rib' })
    await site.run(['replace', 'rib', 'ü', '--write', '--encoding', 'latin1'])
    expect(snapshot(site.path('site'))).toEqual({ 'a.txt': '\xFC', 'b.html': '<meta charset=utf-8>\xC3\xBC' })
  })

  test.each([
    ['site/b.txt', 'Zo\xEB\nrib'],
    ['site/b.md', 'Zo\xEB\n`rib`'],
  ])('a character that cannot be written in %s stops the whole run', async (name, content) => {
    const site = project({ 'site/a.md': 'rib', [name]: bytes(content) })
    expect(await site.run(['replace', 'rib', '日', '--write'])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/site\/b.\w+:2:.*has no "日"/),
    })
    expect(snapshot(site.root)).toEqual({ 'site/a.md': 'rib', [name]: content })
  })

  test('keeps the mode, and changes the target of a symlink once', async () => {
    const site = project({ 'site/a.md': 'rib' })
    fs.chmodSync(site.path('site/a.md'), 0o750)
    fs.symlinkSync('a.md', site.path('site/0.md'))
    expect((await site.run(['replace', 'rib', 'ribs', '--write'])).status).toBe(0)
    expect(snapshot(site.path('site'))).toEqual({ 'a.md': 'ribs' })
    expect(fs.statSync(site.path('site/a.md')).mode & 0o777).toBe(0o750)
    expect(fs.readlinkSync(site.path('site/0.md'))).toBe('a.md')
  })

  test('never touches binary files or .git', async () => {
    const files = { 'a.bin': 'rib\0', 'b.txt': '\0\x01\x02\x03\x04 rib', '.git/c.txt': 'rib' }
    const site = project(files)
    await site.run(['replace', 'rib', 'x', '.', 'a.bin', '--source', '--write'])
    expect((await site.run(['replace', 'rib', 'x', '.git/c.txt', '--write'])).status).toBe(1)
    expect(snapshot(site.root)).toEqual(files)
  })
})
