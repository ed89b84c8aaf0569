import { expect, test } from 'vitest'
import { buildSite, said } from '../site.ts'

const bytes = (text) => Buffer.from(text, 'latin1')
const head = (charset) => `<!doctype html><meta charset="${charset}"><title>T</title>`
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')

test('a changed page keeps its encoding, its mark and the spelling of each character', async () => {
  const pages = {
    latin: [`${head('iso-8859-1')}caf\xE9 \x81`, '\xE9&#26085;'],
    twins: [`${head('shift_jis')}\x87\x90 \x81\xE0 \xED\x40\xFA\x5C \xFF`, '&#233;\x93\xFA'],
    euc: [`${head('euc-jp')}\x8F\xB0\xA1`, '&#233;\xC6\xFC'],
    jis: [`${head('iso-2022-jp')}\x1B$@K\\\x1B(J `, '&#233;\x1B$BF|\x1B(B'],
    strays: [`${head('utf-8')}\xC3\xBC \xFC \xC3\xBC \xC3\xB6 \xC3\xA4 `, '\xC3\xA9\xE6\x97\xA5'],
    marked: ['\xEF\xBB\xBF<!doctype html>', '\xC3\xA9\xE6\x97\xA5'],
    undeclared: ['<!doctype html>', '\xC3\xA9\xE6\x97\xA5'],
  }
  const site = await buildSite(
    {
      'templates/sign.html': 'é日',
      'site/le.html': utf16('<!doctype html>&sign;'),
      'site/be.html': utf16('<!doctype html>&sign;').swap16(),
      ...Object.fromEntries(
        Object.entries(pages).map(([name, [start]]) => [`site/${name}.html`, bytes(`${start}<p>&sign;`)]),
      ),
    },
    { keepEncoding: true },
  )
  for (const [name, [start, sign]] of Object.entries(pages))
    expect(site.bytes(`${name}.html`).toString('latin1'), name).toBe(`${start}<p>${sign}`)
  expect(site.bytes('le.html')).toEqual(utf16('<!doctype html>é日'))
  expect(site.bytes('be.html')).toEqual(utf16('<!doctype html>é日').swap16())
})

test('a page with no declaration follows its layout, and a reference in a script is a warning', async () => {
  const site = await buildSite(
    {
      'templates/layout.html': `${head('iso-8859-1')}©&content;`,
      'site/ascii.html': '<p>Hi',
      'site/notes.md': 'é→',
      'site/script.html': '<p>\n<script>say("→")</script>',
    },
    { keepEncoding: true },
  )
  expect(site.bytes('ascii.html')).toEqual(bytes(`${head('iso-8859-1')}©<p>Hi`))
  expect(site.bytes('notes.html').toString('latin1')).toContain('<p>é&#8594;</p>')
  expect(said(site)).toEqual(['warning unencodable site/script.html:2'])
})
