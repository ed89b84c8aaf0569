import { existsSync, readdirSync } from 'node:fs'
import { expect, test } from 'vitest'
import { buildSite, project } from '../site.ts'

const targets = {
  'site/guide.md': '## Set up\n\n## Größe\n\n<a name="old"></a>',
  'site/d/index.md': '---\naliases: [was]\n---\n',
  'site/a b.png': '',
}
const check = async (name, content, options = {}, more = {}) =>
  (await buildSite({ ...targets, ...more, [`site/${name}`]: content }, options)).messages

test.each([{}, { base: '/b/' }, { base: './' }, { urls: 'pretty', url: 'https://example.com/x' }])(
  'sound links pass, with %j',
  async (options) => {
    const urls = [
      'guide.md#set-up',
      '/guide.md#gr%C3%B6%C3%9Fe',
      'guide.md#old',
      'guide.md#:~:text=x',
      'guide.md#old:~:text=x',
      'a%20b.png?v=1',
      'd',
      'd/',
      '/was/',
      '#',
      '#top',
      '#own',
      'https://example.invalid/',
      'mailto:a@b',
      '',
    ]
    expect(
      await check(
        'p.html',
        `<p id=own>${urls.map((url) => `<a href="${url}"></a>`).join('')}<form action="/send">`,
        options,
      ),
    ).toEqual([])
  },
)

test('a broken link is a warning at its source line, with a suggestion', async () => {
  const source =
    '---\ntitle: x\n---\n`gide.md`\n[a](gide.md)\n![](<A b.png>)\n[c](guide.md#setup) [d][ref]\n\n[again](gide.md)\n\n[ref]: /d/guide.md'
  expect(await check('p.md', source)).toMatchObject([
    {
      code: 'broken-link',
      severity: 'warning',
      file: 'site/p.md',
      line: 5,
      column: 5,
      fix: 'Did you mean /guide.md?',
    },
    { code: 'case-mismatch', line: 6, fix: 'Did you mean /a b.png?' },
    { code: 'broken-fragment', line: 7, fix: 'Did you mean #set-up?' },
    { code: 'broken-link', line: 11, fix: 'Did you mean /guide.md?' },
    { code: 'broken-link', line: 9 },
  ])
})

test('a template’s broken link is reported once, in the template', async () => {
  const messages = await check(
    'p.md',
    '',
    { urls: 'pretty' },
    { 'templates/footer.html': '\n<img srcset="a%20b.png 1x, no.png 2x">' },
  )
  expect(messages).toMatchObject([{ file: 'templates/footer.html', line: 2, pages: 3 }])
})

test('a base tag is understood', async () => {
  expect(await check('d/p.html', '<base href="/"><img src="a%20b.png"><img src="index.html">')).toMatchObject(
    [{ code: 'broken-link', column: 47 }],
  )
  expect(await check('p.html', '<base href="https://example.invalid/"><img src="no.png">')).toEqual([])
})

test('checkLinks: false turns it off', async () => {
  expect(await check('p.md', '[a](no)', { checkLinks: false })).toEqual([])
})

test('check is strict, writes nothing, and cuts a long list only on the terminal', async () => {
  const site = project({
    'htmledit.config.ts': 'export default {}',
    'site/a.md': Array.from({ length: 30 }, (_, index) => `[a](no${index})`).join('\n'),
  })
  const { status, stdout, stderr } = await site.run(['check', '--json'])
  expect([status, JSON.parse(stdout).messages.length, stderr.match(/broken-link/g).length]).toEqual([
    1, 30, 20,
  ])
  expect(stderr).toContain('10 more')
  expect([existsSync(site.path('_site')), readdirSync(site.root).length]).toEqual([false, 2])
})

test.each([
  ['a code span', '`TAG`'],
  ['a fence', '```html\nTAG\n```'],
  ['a fence in a quote', '> ~~~\n> TAG\n> ~~~'],
  ['a comment', '<!-- TAG -->'],
  ['a script', "<script>'TAG'</script>"],
  ['a textarea', '<textarea>TAG</textarea>'],
])('a message is not placed at a look-alike in %s', async (_, sample) => {
  const tag = '<a href="gone.html">'
  const text = `${sample.replace('TAG', tag)}\n\n${tag}x</a>\n`
  const faultsLinks = () => (tree, file) => {
    const visit = (node) =>
      node.tagName === 'a' ? file.message('Here.', node) : node.children?.forEach(visit)
    visit(tree)
  }
  const { messages } = await buildSite({ 'site/a.md': text }, { rehype: [faultsLinks] })
  const line = text.split('\n').length - 1
  expect(messages.map((message) => message.line)).toEqual([line, line])
})
