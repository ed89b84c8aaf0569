import { expect, test } from 'vitest'
import { project } from '../site.ts'

const files = {
  'htmledit.config.js': `export default {
    site: { owner: { name: 'Zoë' } },
    entities: { motto: 'Since &date.year;', count: ({ pages }) => pages.length, shout: ({ args }) => args.value.toUpperCase() },
    modules: [{ name: 'weather', version: '1.0.0', entities: { sky: { html: '<b>blue</b>' } } }],
  }`,
  'templates/footer.html': '<p>&page.title;</p>',
  'site/index.md': '---\ntitle: Home\nmood: calm\n---\n',
}

test('entities are listed with their origins and current values', async () => {
  const { stdout, status } = await project(files).run(['entities', '--json'])
  expect(status).toBe(0)
  expect(JSON.parse(stdout)).toEqual(
    expect.arrayContaining([
      { name: 'date.iso', origin: 'built-in', value: '1995-04-23' },
      { name: 'toc', origin: 'built-in', value: null },
      { name: 'page.mood', origin: 'front matter', value: null },
      { name: 'site.owner.name', origin: 'config', value: 'Zoë' },
      { name: 'motto', origin: 'config', value: 'Since 1995' },
      { name: 'count', origin: 'config', value: '1' },
      { name: 'shout', origin: 'config', value: null },
      { name: 'sky', origin: 'weather', value: '<b>blue</b>' },
      { name: 'footer', origin: 'templates/footer.html', value: '<p>Home</p>' },
    ]),
  )
})

test('an empty folder has the built-in ones', async () => {
  expect((await project().run(['entities'])).stdout).toMatch(/^&date; +built-in +Sunday, April 23, 1995$/m)
})
