import fs from 'node:fs'
import { expect, test } from 'vitest'
import { project } from '../site.ts'

test.each([
  ['no front matter', '# T\n', '---\nkeywords: [c]\n---\n# T\n'],
  ['a rule', '---\n\nSome text\n\n---\n', '---\nkeywords: [c]\n---\n---\n\nSome text\n\n---\n'],
  ['no key', '---\n# note\ntitle:  T\n---\n', '---\n# note\ntitle:  T\nkeywords: [c]\n---\n'],
  ['a string', '---\r\nKeywords: a, b # note\r\n---\r\n', '---\r\nKeywords: b, c # note\r\n---\r\n'],
  ['a flow list', "---\nkeywords: ['a', 'b'] # note\n---\n", "---\nkeywords: ['b', 'c'] # note\n---\n"],
  [
    'a block list',
    '---\nkeywords:\n  - a # one\n  - b # two\n\nx: 1\n---\n',
    '---\nkeywords:\n  # one\n  - b # two\n  - c\n\nx: 1\n---\n',
  ],
  [
    'a TOML array',
    '+++\nkeywords = [\n  "a",\n  "b", # two\n]\n+++\n',
    '+++\nkeywords = [\n  "b", # two\n  "c",\n]\n+++\n',
  ],
  [
    'a TOML table',
    '+++\nx = 1\n\n[extra]\nkeywords = 1\n+++\n',
    '+++\nx = 1\nkeywords = ["c"]\n\n[extra]\nkeywords = 1\n+++\n',
  ],
])('keywords are edited in a page with %s', async (_, before, after) => {
  const site = project({ 'site/a.md': before })
  expect((await site.run(['keywords', 'site/a.md', '--remove', 'A', '--add', 'c'])).status).toBe(0)
  expect(site.text('site/a.md')).toBe(after)
})

test('keywords stay text, in any encoding', async () => {
  const site = project({ 'site/a.md': Buffer.from('Zo\xEB', 'latin1') })
  const keywords = ['true', '1.10', 'a: b', '#c', '"d"', '[e]', '日本', 'für']
  await site.run(['keywords', 'a.md', '--add', ...keywords, 'TRUE'])
  expect((await site.run(['keywords', 'a.md', '--encoding', 'latin1'])).stdout).toBe(
    `${keywords.join('\n')}\n`,
  )
  await site.run(['keywords', 'a.md', '--encoding', 'latin1', '--remove', ...keywords])
  expect(fs.readFileSync(site.path('site/a.md'), 'latin1')).toBe('Zo\xEB')
})

test.each([
  ['broken', '---\ntitle: a: b\n---\n'],
  ['shared through an anchor', '---\nkeywords: &k [a]\ntags: *k\n---\n'],
])('front matter that is %s is refused at its line', async (_, page) => {
  const site = project({ 'site/a.md': page })
  expect(await site.run(['keywords', 'a.md', '--add', 'b'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('site/a.md:2:'),
  })
  expect(site.text('site/a.md')).toBe(page)
})

test('--suggest ranks words by how particular they are to the page', async () => {
  const site = project({
    'site/a.md':
      '---\nkeywords: grill\n---\nThe recipe: grill the ribeye. Ribeye needs salt, recipe recipe. `const`',
    'site/b.md': 'A recipe needs salt.',
    'site/c.html': '<p class=ribeye>This recipe needs time.',
  })
  expect((await site.run(['keywords', 'site/a.md', '--suggest'])).stdout).toBe(
    'ribeye\nsalt\nrecipe\nneeds\n',
  )
})
