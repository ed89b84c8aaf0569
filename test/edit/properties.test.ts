import fc from 'fast-check'
import * as commands from 'htmledit/text'
import { expect, test } from 'vitest'

const { encode, find, preprocess, replace, strip, unwrap, wrap } = commands
const holds = (property) => fc.assert(property, { seed: 1995, numRuns: 300 })
const joined = (item, separator, maxLength) =>
  fc.array(item, { minLength: 1, maxLength }).map((items) => items.join(separator))
const made = (pieces, maxLength) => joined(fc.constantFrom(...pieces), '', maxLength)

test('preprocess without conversion, and its reverse, give back the text', () => {
  const word = made([...'ab&<>"\';#\\üß\xA0“™日😀', '<p>', '<br>', '&lt;', '&date;'], 6)
  const text = joined(joined(joined(word, ' ', 4), '\n', 3), '\n\n', 3).filter(
    (each) => !/&[\p{L}]+;/u.test(each.replace(/&(?:lt|date);/g, '')),
  )
  holds(
    fc.property(text, (original) => {
      expect(preprocess(preprocess(original, { convert: false }), { convert: false, reverse: true })).toBe(
        original,
      )
    }),
  )
})

test('encode and its reverse give back text that has no references', () => {
  const text = fc.string({ unit: 'binary', maxLength: 40 }).filter((each) => !each.includes('&'))
  holds(
    fc.property(text, (original) => void expect(encode(encode(original), { reverse: true })).toBe(original)),
  )
})

test('wrap and then unwrap give back the text', () => {
  const word = fc.oneof(
    made([...'abcé한日本。😀'], 8),
    fc.constantFrom('-', '1.', '*', '#', '>', '|', '```', '---', '&date;', 'http://a.b/c'),
  )
  const paragraph = fc
    .tuple(fc.constantFrom('A', '- A', '12. A', '> A'), joined(word, ' ', 20))
    .map((parts) => parts.join(' '))
  holds(
    fc.property(
      joined(paragraph, '\n\n', 4),
      fc.nat(8),
      fc.integer({ min: 9, max: 40 }),
      (original, left, right) => {
        expect(unwrap(wrap(original, { left, right }))).toBe(original)
      },
    ),
  )
})

test('replace changes nothing outside its matches', () => {
  const page = made(
    [
      'rib',
      'ü',
      '&uuml;',
      ' ',
      '\r\n',
      '\n',
      '<P Class=rib>',
      '</p>',
      '<!-- rib -->',
      '<script>rib</script>',
      '&rib;',
    ],
    30,
  )
  holds(
    fc.property(page, (original) => {
      const replaced = replace(original, 'rib', 'QQ', { as: 'html' })
      expect(replaced.replaceAll('QQ', 'rib')).toBe(original)
      expect(find(replaced, 'rib', { as: 'html', mode: 'string' })).toEqual([])
    }),
  )
})

test('a replacement stays text in every format', () => {
  const replacement = made([...'a1*_`[]()<>&;#|~\\!-.$', '&date;', '&amp;', '<b>'], 8)
  holds(
    fc.property(replacement, fc.constantFrom('html', 'markdown'), (text, as) => {
      const replaced = replace('rib eye', 'rib', text, { as })
      expect(find(replaced, `${text} eye`, { as, mode: 'string' })).toMatchObject([
        { column: 1, match: replaced },
      ])
      if (as === 'html') expect(strip(replaced)).toBe(`${text} eye`)
    }),
  )
})

test('every command takes any text', () => {
  const pieces = [
    ...'a é\n\r\t\0<>&;*`-|[]"\\',
    '<p>',
    '</p>',
    '<pre>',
    '<span style="font-weight:700">',
    '</span>',
    '```',
    '&x(',
    ');',
    '---\n',
    '<!--',
    '<?php ',
    '?>',
  ]
  const filters = Object.entries(commands).filter(([name]) => name !== 'find' && name !== 'replace')
  holds(
    fc.property(
      made(pieces, 25),
      fc.constantFrom('html', 'markdown', 'text'),
      fc.boolean(),
      (text, as, reverse) => {
        for (const [, filter] of filters) expect(filter(text, { as, reverse, right: 4 })).toBeTypeOf('string')
        expect(wrap(text, { as, right: 4 }).replace(/[\s>]/g, '')).toBe(text.replace(/[\s>]/g, ''))
        expect(replace(text, 'é', 'ü', { as }).replaceAll('ü', 'é')).toBe(text)
      },
    ),
  )
})
