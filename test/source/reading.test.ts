import { createMultibyteEncoder } from '@exodus/bytes/multi-byte.js'
import { createSinglebyteEncoder } from '@exodus/bytes/single-byte.js'
import fc from 'fast-check'
import { load } from 'js-yaml'
import { expect, test } from 'vitest'
import { findEntities } from '../../src/markup/entity-spans.ts'
import { tokenizeWithEntities } from '../../src/markup/tokenize.ts'
import { serialize } from '../../src/markup/tree.ts'
import { Failure } from '../../src/messages/message.ts'
import { readFrontMatter } from '../../src/source/front-matter.ts'
import { readSimpleYaml } from '../../src/source/matter/simple-yaml.ts'
import { project, renderOne } from '../site.ts'

const encode = (text, name) =>
  Buffer.from((/jis|euc|gb|big5/.test(name) ? createMultibyteEncoder : createSinglebyteEncoder)(name)(text))
const clean = '---\ntitle: Café\ndraft: false\n---\n&page.title; crème\nbrûlée\n\nTwo\n'

const savedAs = {
  'a BOM': `\uFEFF${clean}`,
  'UTF-16LE': Buffer.from(`\uFEFF${clean}`, 'utf16le'),
  'UTF-16BE': Buffer.from(`\uFEFF${clean}`, 'utf16le').swap16(),
  'UTF-16 with no BOM': Buffer.from(clean, 'utf16le'),
  CRLF: clean.replaceAll('\n', '\r\n'),
  CR: clean.replaceAll('\n', '\r'),
  'mixed line ends': clean.replace('\n', '\r\n').replace('\n\n', '\r\r\n'),
  'no final newline': clean.trimEnd(),
  'lines of spaces': clean.replace('\n\n', '\n \t \n'),
  'decomposed accents': clean.normalize('NFD'),
  'control characters': `${clean.replace('Two', 'T\0w\x08o')}\x1A`,
  'terminal colour codes': clean.replace('Café', '\x1B[1;32mCafé\x1B[0m'),
  'blank lines first': `\n \n${clean}`,
  'spaces after fences': clean.replaceAll('---', '---  '),
  'no-break spaces': clean.replaceAll(': ', ':\xA0'),
  capitals: clean.replace('title:', 'Title:').replace('draft: false', 'Draft: FALSE'),
}

test.each(Object.entries(savedAs))('a file with %s gives the same page', async (_name, content) => {
  for (const name of ['a.md', 'a.txt']) {
    const { html, messages } = await renderOne(name, content)
    expect([html, messages]).toEqual([(await renderOne(name, clean)).html, []])
    expect(html).toMatch(/^<p>Café cr/)
  }
})

test.each([
  ['windows-1252', 'Un “café” à Zürich – 5 €\n'],
  ['windows-1252', 'Größe\n'],
  ['macintosh', 'Un café à Zürich™\r'],
  ['macintosh', 'Un café très réputé\n'],
  ['windows-1251', 'Привет, мир! Это страница о погоде в нашем городе.\n'],
  ['koi8-r', 'Привет, мир! Это страница о погоде в нашем городе.\n'],
  ['shift_jis', 'これは日本語のページです。今日はいい天気ですね。\n'],
  ['euc-jp', 'これは日本語のページです。今日はいい天気ですね。\n'],
  ['gb18030', '这是一个中文的网页，我们今天的天气很好。\n'],
  ['big5', '這是一個中文的網頁，我們今天的天氣很好。\n'],
  ['euc-kr', '이것은 한국어 페이지입니다. 오늘은 날씨가 좋습니다.\n'],
])('undeclared %s is detected, with a warning', async (name, text) => {
  const { html, messages } = await renderOne('a.md', encode(text, name))
  expect(html).toBe(`<p>${text.trim()}</p>\n`)
  expect(messages).toMatchObject([{ code: 'guessed-encoding', fix: expect.stringContaining(name) }])
})

test('an encoding can be set by glob or by flag, for templates too, and spares UTF-8 files', async () => {
  const files = { 'templates/sign.html': encode('Да', 'koi8-r'), 'site/new.md': 'Да' }
  const site = await renderOne(
    'old/a.html',
    encode('Да &sign; &include(/new.md);', 'windows-1251'),
    { encoding: { 'old/**': 'cp1251', 'templates/*': 'koi8-r' } },
    files,
  )
  expect([site.html, site.messages]).toEqual(['Да Да Да', []])
  const flagged = project({ ...files, 'site/a.md': '&sign;' })
  expect((await flagged.run(['build', '--strict', '--encoding', 'koi8-r'])).status).toBe(0)
  expect(flagged.read('a.html') + flagged.read('new.html')).toMatch(/Да.*Да/s)
})

test('a stray byte spoils nothing else, and its line is named', async () => {
  const { html, messages } = await renderOne(
    'a.md',
    Buffer.concat([Buffer.from('Zoë\nit'), Buffer.from([0x92]), Buffer.from('s')]),
  )
  expect(html).toBe('<p>Zoë\nit’s</p>\n')
  expect(messages).toMatchObject([{ code: 'stray-byte', line: 2, column: 3 }])
})

test('a byte that its declared encoding lacks is never a silent U+FFFD', async () => {
  const { codes } = await renderOne('a.html', Buffer.from('<meta charset=shift_jis>\xFF&date;', 'latin1'))
  expect(codes).toEqual(['stray-byte'])
})

test.each([
  ['<meta charset=ISO-8859-1>é', '<meta charset=utf-8>é'],
  [
    '<META HTTP-EQUIV="Content-Type" CONTENT="text/html; charset=latin1">é',
    '<META HTTP-EQUIV="Content-Type" CONTENT="text/html; charset=utf-8">é',
  ],
  [
    '<?xml version="1.0" encoding="latin1"?><html><head></head>é',
    '<?xml version="1.0" encoding="utf-8"?><html><head><meta charset="utf-8" /></head>é',
  ],
  ['<html>\r\n<head></head>é', '<html>\r\n<head><meta charset="utf-8"></head>é'],
])('%j keeps its bytes untouched, and becomes UTF-8 when changed', async (source, changed) => {
  const bytes = Buffer.from(source, 'latin1')
  const site = await renderOne(
    'a.html',
    Buffer.from(`${source}&date.year;`, 'latin1'),
    {},
    { 'site/same.html': bytes },
  )
  expect([site.bytes('same.html'), site.html]).toEqual([bytes, `${changed}1995`])
})

test.each([
  '---\n\nText\n\n---\n\nMore',
  '---\nText',
  '---\n## See: Text',
  '---\n# Text\n---\n',
  '---\n\nNote: Text\n\n---\n',
  '---\n*Text*, [a](b): c: d\n---\n',
])('%j starts with a rule, not front matter', async (source) => {
  const { html, messages } = await renderOne('a.md', source)
  expect([html, messages]).toEqual([expect.stringMatching(/^<hr>.*Text/s), []])
})

test.each([
  ['\n---\na: 1\ntitle: One: two\n---\n', 4, 'title: "One: two"'],
  ['---\ntags:\n\t- a\n---\n', 3, 'not a tab'],
  ['---\ntitle: "Open\ndate: x\n---\n', 2, 'Close the "'],
  ['---\ntitle:Tight\ndate: x\n---\n', 2, 'space after the colon'],
  ['---\ntitle: x\n\nText', 1, 'End it with'],
  ['+++\na = 1\ntitle = Bare\n+++\n', 3, 'double quotes'],
])('%j is an error at its true line', async (source, line, fix) => {
  const { messages } = await renderOne('a.md', source)
  expect(messages).toMatchObject([
    { code: 'bad-front-matter', severity: 'error', line, fix: expect.stringContaining(fix) },
  ])
})

test('an empty file is an empty page', async () => {
  for (const name of ['a.md', 'a.txt', 'a.html'])
    expect(await renderOne(name, '')).toMatchObject({ html: '', messages: [] })
})

const soup = (...pieces) =>
  fc
    .array(fc.oneof(fc.constantFrom(...pieces), fc.string({ maxLength: 2 })), { maxLength: 40, size: 'max' })
    .map((list) => list.join(''))

test('the scanner and tokeniser lose nothing, whatever they are given', () => {
  const origin = { file: 'a', format: 'html', kind: 'page', text: '', folder: '' }
  const markup = soup(
    '&a',
    '&a(',
    ');',
    ';',
    '"',
    "'",
    'k=',
    '<a ',
    '<a b=',
    '>',
    '</',
    '</a',
    '<!--',
    '-->',
    '<?php',
    '?>',
    '<script>',
    '</script>',
    '<title>',
    '<!',
    '\n',
    '/>',
    '\\',
  )
  fc.assert(
    fc.property(markup, (text) => {
      expect(serialize(tokenizeWithEntities(text, origin, 0))).toBe(text)
      for (const { start, end } of findEntities(text))
        expect(text.slice(start, end)).toMatch(/^&[\w.-]+(?:\(.*\))?;$/s)
    }),
    { seed: 3, numRuns: 5000 },
  )
})

test('front matter is read, refused with a message, or left as text', () => {
  const body = soup(
    '---\n',
    '+++\n',
    '\n',
    'title',
    ': ',
    ' = ',
    '- ',
    '"',
    '[',
    '{',
    '&a ',
    '*a',
    '\t',
    '? ',
    '!!',
    '# ',
    '\r',
    '<<',
  )
  fc.assert(
    fc.property(fc.constantFrom('---\n', '+++\n', ''), body, (fence, rest) => {
      const text = `${fence}${rest}\n${fence}`
      try {
        const { data, fences } = readFrontMatter(text, 'a.md')
        if (!fences) expect(data).toEqual({})
        else expect(fences.bodyStart).toBeLessThanOrEqual(text.length)
      } catch (thrown) {
        if (!(thrown instanceof Failure)) throw thrown
        expect(thrown.messages[0].file).toBe('a.md')
      }
    }),
    { seed: 3, numRuns: 5000 },
  )
})

test('the short cut for simple front matter agrees with the YAML parser', () => {
  const value = fc
    .array(
      fc.constantFrom(
        'a',
        'é b',
        'true',
        'Null',
        '2020-01-02',
        '1',
        ' ',
        ',',
        ', ',
        ': ',
        ' #',
        "'",
        '"',
        '-',
        '?',
        '!',
        '.inf',
        '[',
        ']',
        '\t',
      ),
      { maxLength: 3 },
    )
    .map((list) => list.join(''))
  const line = fc
    .tuple(
      fc.constantFrom('a', 'B', 'c', 'true', 'toString'),
      fc.constantFrom('$', '$', '[$]', '[a, $]', '"$"'),
      value,
    )
    .map(([key, form, text]) => `${key}: ${form.replace('$', () => text)}\n`)
  const sources = fc
    .sample(fc.array(line, { minLength: 1, maxLength: 2 }), { seed: 5, numRuns: 30_000 })
    .map((lines) => lines.join(''))
  const taken = sources.filter(readSimpleYaml)
  expect(taken.length).toBeGreaterThan(500)
  for (const source of taken) expect([source, readSimpleYaml(source)]).toEqual([source, load(source)])
})

test('a charset is added where htmledit makes the need for one', async () => {
  const entities = { e: 'é' }
  expect((await renderOne('a.html', '<html>&e;', { entities })).html).toBe('<html><meta charset="utf-8">é')
  expect((await renderOne('a.html', '<html>ü&e;', { entities })).html).toBe('<html>üé')
  expect((await renderOne('a.md', 'é', {}, { 'templates/layout.html': '<html>&content;' })).html).toBe(
    '<html><meta charset="utf-8"><p>é</p>\n',
  )
})

test('UTF-16 with no mark is read in Japanese too, and commented-out keys are front matter', async () => {
  expect((await renderOne('a.md', Buffer.from('# 日本語のテキストです', 'utf16le'))).html).toContain(
    '>日本語のテキストです<',
  )
  expect((await renderOne('a.md', '---\n# draft: true\n---\nx')).html).toBe('<p>x</p>\n')
})

test('a box drawn with signs is not taken for letters', async () => {
  const box = Buffer.from(`${'\xAD='.repeat(11)}\r\xAD  Read me  \xAD\r`, 'latin1')
  expect((await renderOne('a.txt', box)).html).toContain('≠=≠')
})
