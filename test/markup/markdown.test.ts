import { expect, test } from 'vitest'
import { project, renderOne } from '../site.ts'
import { slowParser } from './slow-parser.ts'

const sample = `# A *b* &date.year;

"q" > 'r' & <b>raw</b> \`a<b\` ~~gone~~ www.example.com[^1] ![a"b'](<c d'&> "t<\`>")

| a | b |
|:--|--:|
| 1 | 2 |

- [x] done

\`\`\`js extra
a > b &date;
\`\`\`

[^1]: Note
`

test('remark’s parser, and remark plugins on the fast parser’s tree, give the fast parser’s HTML', async () => {
  const { html } = await renderOne('a.md', sample)
  expect((await renderOne('a.md', sample, { remark: [slowParser] })).html).toBe(html)
  expect((await renderOne('a.md', sample, { remark: [() => () => {}] })).html).toBe(html)
})

test('Markdown builds when the native parser is absent', async () => {
  const blocker = `const Module = require('node:module'), load = Module._load
    Module._load = (name, ...rest) => { if (name === 'satteri') { console.log('blocked'); throw new Error('absent') } return load(name, ...rest) }`
  const site = project({ 'site/a.md': sample, 'templates/layout.html': '&content;', 'block.cjs': blocker })
  expect(site.spawn(['build'], { nodeFlags: ['--require', './block.cjs'] })).toMatchObject({
    status: 0,
    stdout: 'blocked\n',
  })
  expect(site.read('a.html')).toBe((await renderOne('a.md', sample)).html)
})
