import { expect, test, vi } from 'vitest'
import { matter, project } from '../site.ts'
import { patiently, serve, viteDev, vites } from '../vite/servers.ts'

const pages = {
  'templates/layout.html': '&content;',
  'site/index.html': '[&data.motto(default=none);]',
  'site/item.html': matter('each: data.items\npermalink: /:name/', '[&page.price;]'),
}

test('`serve` follows the data as files are edited, added and broken', async () => {
  const site = project({ ...pages, 'data/items.csv': 'name,price\nTea,1' })
  const { text } = await serve(site)
  expect([await text(''), await text('tea/')].join()).toMatch(/\[none\].*\[1\]/s)
  site.write({ 'data/items.csv': 'name,price\nTea,1\nJam,22', 'data/motto.yml': 'Hello' })
  await expect.poll(() => text('jam/'), patiently).toContain('[22]')
  await expect.poll(() => text(''), patiently).toContain('[Hello]')
  site.write({ 'data/items.csv': 'name,price\n"Tea,1' })
  await expect.poll(() => text('jam/'), patiently).toContain('data/items.csv:2')
  expect(await text('')).toContain('[Hello]')
})

test('Vite reloads the browser when data outside the root is edited or added', async () => {
  const data = project({ 'items.csv': 'name,price\nTea,1' })
  const { text, server } = await viteDev(vites[0][1], project(pages), { options: { data: data.root } })
  const send = vi.spyOn(server.environments.client.hot, 'send')
  expect(await text('')).toContain('[none]')
  await expect.poll(() => server.watcher.getWatched()[data.root], patiently).toContain('items.csv')
  for (const [changes, url, shown] of [
    [{ 'items.csv': 'name,price\nTea,22' }, 'tea/', '[22]'],
    [{ 'motto.yml': 'Hello' }, '', '[Hello]'],
  ]) {
    send.mockClear()
    data.write(changes)
    await expect.poll(() => send.mock.calls, patiently).toContainEqual([{ type: 'full-reload' }])
    expect(await text(url)).toContain(shown)
  }
})
