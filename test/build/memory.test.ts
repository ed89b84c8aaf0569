import fs from 'node:fs'
import { expect, test } from 'vitest'
import { matter, project, said, snapshot } from '../site.ts'

const files = {
  'plugins/slow.js': `import fs from 'node:fs'
    const log = (what) => fs.appendFileSync(new URL('../log', import.meta.url), what + ' ')
    const remark = () => (tree, file) => {
      log(file.stem)
      file.data.blocks = tree.children.length
      if (file.stem === 'told') file.message('Mind this.')
      if (file.stem === 'reads') tree.children.push({ type: 'html', value: file.data.htmledit.read('word.txt') })
    }
    const stage = () => async (tree, { stem, data: { htmledit } }) => {
      if (stem === 'staged') tree.children.push({ type: 'raw', value: await htmledit.remember('k', () => (log('work'), 'done')) })
    }
    export default { name: 'slow', version: '1.0.0', pure: true, remark: [remark], stages: [stage] }`,
  'templates/layout.html': '&page.blocks(default=0);|&content;',
  'word.txt': 'one',
  'site/a.md': '# A\n\n```js title="x"\nlet a\n```\n\n[b](told.md)',
  'site/told.md': 'B',
  'site/reads.md': 'C',
  'site/entity.md': 'D &date.year;',
  'site/staged.html': '',
}

async function rebuilt(site, changes) {
  const result = await site.write({ ...changes, log: '' }).build({ highlight: { engine: 'fast' } })
  const ran = site.text('log').trim()
  const clean = await site.build({ highlight: { engine: 'fast' }, out: 'clean', force: true })
  expect([snapshot(site.path('_site')), said(result)]).toEqual([snapshot(site.path('clean')), said(clean)])
  return ran
}

test('a layout edit runs no remark plugin and no remembered work again, unless what it read has changed', async () => {
  const site = project(files)
  expect(await rebuilt(site, {})).toBe('a entity reads work told')
  // A page with entities in its Markdown is parsed around their values.
  expect(await rebuilt(site, { 'templates/layout.html': '<p>&page.blocks(default=0);</p>&content;' })).toBe(
    'entity',
  )
  expect(site.read('a.html')).toMatch(/^<p>3<\/p>.*<span style="color:/s)
  expect(await rebuilt(site, { 'word.txt': 'two', 'site/told.md': matter('title: T', 'B') })).toBe(
    'reads told',
  )
  expect(await rebuilt(site, { 'templates/layout.html': '&content;' })).toBe('entity')
})

test('a damaged memory is worked out again, and dead weight is dropped', async () => {
  const site = project(files)
  await site.build({ highlight: { engine: 'fast' } })
  const name = `.htmledit/${fs.readdirSync(site.path('.htmledit')).find((each) => each.startsWith('memory'))}`
  const damaged = {
    [name]: site
      .text(name)
      .replaceAll('"', '?')
      .padEnd(2 ** 21),
  }
  expect(await rebuilt(site, { ...damaged, 'templates/layout.html': '1&content;' })).toBe(
    'a entity reads work told',
  )
  expect(site.text(name).length).toBeLessThan(10_000)
  expect(await rebuilt(site, { 'templates/layout.html': '2&content;' })).toBe('entity')
})

test('every page depends on what shared work read, and async work is refused', async () => {
  const sharing = (work) => ({
    'plugins/shared.js': `const subject = {}
      const stage = () => async (tree, { data: { htmledit } }) => {
        tree.children.push({ type: 'raw', value: await htmledit.once(subject, 'word', ${work}) })
      }
      export default { name: 'shared', version: '1.0.0', pure: true, stages: [stage] }`,
    'templates/layout.html': '&content;',
    'word.txt': 'one',
    'site/a.html': '',
    'site/b.html': '',
  })
  const site = project(sharing("() => htmledit.read('word.txt')"))
  await site.build()
  await site.write({ 'word.txt': 'two' }).build()
  expect([site.read('a.html'), site.read('b.html')]).toEqual(['two', 'two'])

  const refused = await project(sharing("async () => htmledit.read(await 'word.txt')")).build()
  expect(refused.ok).toBe(false)
  expect(refused.messages[0].message).toContain('`once` returned a promise')
})
