import { getHeapStatistics } from 'node:v8'
import { expect, test } from 'vitest'
import { project } from '../site.ts'

const MB = 2 ** 20
const chain = (count, body, leaf) =>
  Object.fromEntries(
    Array.from({ length: count + 1 }, (_, index) => [
      `templates/t${index}.html`,
      index < count ? body(`&t${index + 1};`) : leaf,
    ]),
  )
const aliases = Array.from(
  { length: 10 },
  (_, index) => `k${index + 1}: &k${index + 1} [${Array(10).fill(`*k${index}`)}]`,
).join('\n')
const rehype = 'export default { rehype: [() => () => {}] }'
const remark = 'export default { remark: [() => () => {}] }'

async function buildUnderSmallHeap(files) {
  expect(getHeapStatistics().heap_size_limit).toBeLessThan(1300 * MB)
  const site = project(files)
  const { status, stdout } = await site.run(['build', '--json'])
  return { ...site, status, messages: JSON.parse(stdout).messages }
}

test.each([
  ['page size limit of 32 MB', () => ({ 'site/a.md': 'x'.repeat(33 * MB) })],
  ['tags and runs of text', () => ({ 'site/a.html': '<u>x'.repeat(3_000_000) })],
  [
    'tags and runs of text',
    () => ({ 'site/a.html': `${'<a>x'.repeat(1_500_000)}${'<u>x'.repeat(1_500_000)}` }),
  ],
  [
    'tags and runs of text',
    () => ({ 'site/a.md': `<div>${'<br>x'.repeat(3_000_000)}</div>`, 'htmledit.config.js': rehype }),
  ],
  ['attributes in a tag', () => ({ 'site/a.html': `<a ${'b="&date;" '.repeat(8000)}>` })],
  [
    'expansion limit of 128 MB',
    () => ({ 'site/a.md': `${'|a'.repeat(1000)}\n${'|-'.repeat(1000)}\n${'|x\n'.repeat(15_000)}` }),
  ],
  ['include depth limit of 64', () => ({ 'site/a.md': '&t0;', ...chain(70, (next) => next, '') })],
  [
    'expansion limit of 128 MB',
    () => ({ 'site/a.md': '&t0;', ...chain(10, (next) => next.repeat(10), 'lol') }),
  ],
  ['expansion limit of 128 MB', () => ({ 'site/a.md': '&t0;', ...chain(10, (next) => next.repeat(10), '') })],
  [
    'expansion limit of 128 MB',
    () => ({
      'site/a.md': '&t0(x);',
      ...chain(40, (next) => next.replace(';', '(&args.value;&args.value;);'), ''),
    }),
  ],
  ['nesting depth limit of 512', () => ({ 'site/a.md': `${'>'.repeat(100_000)} x` })],
  [
    'nesting depth limit of 512',
    () => ({ 'site/a.md': `${'*'.repeat(5000)}x${'*'.repeat(5000)}`, 'htmledit.config.js': remark }),
  ],
  [
    'nesting depth limit of 512',
    () => ({ 'site/a.html': '<div>'.repeat(100_000), 'htmledit.config.js': rehype }),
  ],
  ['YAML aliases', () => ({ 'site/a.md': `---\nk0: &k0 x\n${aliases}\n---\n` })],
  ['YAML aliases', () => ({ 'site/a.md': `---\na: &a x\nb: [${Array(1001).fill('*a')}]\n---\n` })],
])('past the %s a page is refused', async (limit, files) => {
  const { status, messages } = await buildUnderSmallHeap(files())
  expect([status, messages]).toMatchObject([
    1,
    [{ code: 'limit-exceeded', message: expect.stringContaining(limit) }],
  ])
})

test.each([
  ['a 5 MB line', 'word '.repeat(MB)],
  [
    'a 5 MB data URI',
    `<img src="data:image/png;base64,${'A'.repeat(5 * MB)}" srcset="data:,${'A'.repeat(MB)} 2x">`,
  ],
  ['100,000 accents', `a${'\u0301\u0323'.repeat(50_000)}`],
  ['100,000 steps up', `<a href="${'x/'.repeat(100_000)}${'../'.repeat(100_000)}a.html">`],
  ['100,000 &', '&'.repeat(100_000)],
  ['100,000 &a(', '&a('.repeat(100_000)],
  ['100,000 &a("', '&a("'.repeat(100_000)],
  ['100,000 entities', '&date.year; '.repeat(100_000)],
  ['100,000 nested divs', `${'<div>'.repeat(100_000)}&toc;`],
  ['30,000 headings', `&toc;\n\n${'<h2>Same</h2>\n'.repeat(30_000)}`],
  ['a million blank lines', `${'\n'.repeat(MB)}${' '.repeat(MB)}x`],
])('%s builds in every format', async (_name, text) => {
  const site = await buildUnderSmallHeap({ 'site/a.html': text, 'site/b.md': text, 'site/c.txt': text })
  expect([site.status, site.messages, site.files()]).toEqual([0, [], ['a.html', 'b.html', 'c.html']])
})

test('past the pagination limit, no further page is made', async () => {
  const generate = () =>
    Array.from({ length: 10_001 }, (_, index) => ({ path: `p/${index}.html`, value: '<html>' }))
  const site = project({ 'site/index.md': '---\npaginate: { size: 1 }\n---\n' })
  const { messages, pages } = await site.build({ modules: [{ name: 'm', version: '1.0.0', generate }] })
  expect(messages).toMatchObject([
    { code: 'limit-exceeded', message: expect.stringContaining('pagination limit') },
  ])
  expect(pages).toHaveLength(10_002)
})
