import { find } from 'htmledit/text'
import { describe, expect, test } from 'vitest'
import { project } from '../site.ts'

const matches = (text, query, options) => find(text, query, options).map(({ match }) => match)

test.each([
  ['any', 'eyes on the ribs', 'ribeye'],
  ['chars', 'ribeye', 'rib'],
  ['words', 'eye of the rib', 'eyes on the ribs'],
  ['string', 'sparerib eyelet', 'eye rib'],
  ['whole', 'a rib eye steak', 'sparerib eyelet'],
])('mode %s finds "%s" but not "%s"', (mode, found, missed) => {
  expect(matches(found, 'rib eye', { mode })).not.toEqual([])
  expect(matches(missed, 'rib eye', { mode })).toEqual([])
})

test('case and accents are ignored, unless asked for', () => {
  const text = 'fur FÜR f&uuml;r fu\u0308r'
  expect(matches(text, 'fur', { as: 'html' })).toHaveLength(4)
  expect(matches(text, 'für', { as: 'html', international: true })).toEqual(['FÜR', 'f&uuml;r', 'fu\u0308r'])
  expect(matches(text, 'FUR', { as: 'html', caseSensitive: true })).toEqual(['FÜR'])
  expect(matches('Straße ΟΔΟΣ don’t Łódź', "strasse οδος don't lodz", { mode: 'whole' })).toHaveLength(1)
})

test.each([
  ['кот', 'кот котик', 1],
  ['कि', 'कि किताब', 1],
  ['東京', '私は東京に行きます', 1],
  ['京', '私は東京に行きます', 0],
  ['ภาษา', 'ฉันรักภาษาไทย', 1],
])('%s is a word in its script', (word, text, count) => {
  expect(matches(text, word, { mode: 'words' })).toHaveLength(count)
})

test('a phrase is found across lines and inline markup, but not across blocks', () => {
  const phrase = (text, as) => matches(text, 'rib eye', { as, mode: 'string' })
  expect(phrase('<b>rib</b>\r\n e<i>ye</i><p>rib</p><p>eye</p>', 'html')).toEqual(['rib</b>\r\n e<i>ye'])
  expect(phrase('> *rib*\n> [eye](x)\n\n- rib\n- eye', 'markdown')).toEqual(['rib*\n> [eye'])
  expect(phrase('rib\neye rib\n\neye', 'text')).toEqual(['rib\neye'])
})

test('only source finds what a reader does not see', () => {
  const page = '---\nrib: 1\n---\n<rib a="rib"><!-- rib --><script>rib</script>&rib;'
  expect(matches(page, 'rib', { as: 'html' })).toEqual([])
  expect(matches(page, 'rib', { as: 'html', source: true })).toHaveLength(6)
  expect(
    matches('[a](rib) &x(a="*rib*"); `rib`\n\n```rib\n  rib\n```', 'rib', { as: 'markdown' }),
  ).toHaveLength(2)
})

describe('the command', () => {
  const files = {
    'site/a.md': '---\ntitle: A\n---\n\nSome **r**ibs\n',
    'site/b.html': Buffer.from('<meta charset=latin1>\r\n  <p>f\xFCr &amp; &#114;ib</p>', 'latin1'),
    'site/style.css': '.rib {}',
    'site/photo.png': Buffer.from('\x89PNG\0\0\0 rib', 'latin1'),
    'templates/footer.html': 'Rib',
    '_site/a.html': 'rib',
    '.git/x.txt': 'rib',
  }

  test('prints true source positions in pages and templates', async () => {
    expect(await project(files).run(['find', 'rib'])).toMatchObject({
      status: 0,
      stdout:
        'site/a.md:5:8: Some **r**ibs\nsite/b.html:2:16: <p>für &amp; &#114;ib</p>\ntemplates/footer.html:1:1: Rib\n',
    })
  })

  test('gives names, JSON or colour', async () => {
    const site = project(files)
    expect((await site.run(['find', 'rib', '.', '-l', '--source'])).stdout).toBe(
      'site/style.css\ntemplates/footer.html\n',
    )
    expect(JSON.parse((await site.run(['find', 'fur', '--json'])).stdout)).toEqual([
      {
        path: 'site/b.html',
        line: 2,
        column: 6,
        match: 'für',
        excerpt: '<p>für &amp; &#114;ib</p>',
        span: [3, 6],
      },
    ])
    expect((await site.run(['find', 'fur'], { env: { NO_COLOR: '', FORCE_COLOR: '1' } })).stdout).toContain(
      '\x1B[31mfür',
    )
  })

  test('exits as grep does', async () => {
    const site = project(files)
    const calls = [['sirloin'], ['rib', 'none'], [' '], [], ['--again', 'rib'], ['rib', '.git']]
    const statuses = []
    for (const args of calls) statuses.push((await site.run(['find', ...args])).status)
    expect(statuses).toEqual([1, 2, 2, 2, 2, 2])
  })

  test('--again repeats the last search on the files as they are now', async () => {
    const site = project(files)
    expect((await site.run(['find', '--again'])).stderr).toContain('no earlier search')
    await site.run(['find', 'Rib', 'templates', '--case-sensitive'])
    site.write({ 'templates/new.html': 'rib Rib', 'site/c.md': 'Rib' })
    expect((await site.run(['find', '--again'])).stdout).toBe(
      'templates/footer.html:1:1: Rib\ntemplates/new.html:1:5: rib Rib\n',
    )
  })
})
