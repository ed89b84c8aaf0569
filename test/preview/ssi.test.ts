import { readFileSync } from 'node:fs'
import { expect, test, vi } from 'vitest'
import { project } from '../site.ts'
import { patiently, serve, viteDev, vitePreview, vites } from '../vite/servers.ts'

const start = '<!doctype html><meta charset="iso-8859-1"><script type="module" src="/main.js"></script>'
const files = {
  'htmledit.config.js': 'export default { ssi: true, keepEncoding: true }',
  'templates/sign.html': 'ü→',
  'site/main.js': 'console.log(1)',
  'site/index.html': Buffer.from(`${start}é&sign;`, 'latin1'),
  'site/shop/index.shtml': `${start}<!--#include file="part.inc" -->`,
  'site/shop/part.inc': '[one]',
}
const [, vite] = vites[0]

async function expectServed({ get, text }) {
  const home = await get('')
  expect(home.headers.get('content-type')).not.toMatch(/utf-8/)
  expect(Buffer.from(await home.arrayBuffer()).toString('latin1')).toContain('éü&#8594;')
  expect((await get('shop')).headers.get('location')).toBe('/shop/')
  expect((await get('shop/')).headers.get('content-type')).toMatch(/^text\/html/)
  expect(await text('shop/')).toContain('[one]')
}

test('`serve` keeps encodings, knows index.shtml, and follows an include', async () => {
  const site = project(files)
  const server = await serve(site)
  await expectServed(server)
  site.write({ 'site/shop/part.inc': '[two]' })
  await expect.poll(() => server.text('shop/'), patiently).toContain('[two]')
})

test('so does Vite’s dev server, which reloads the browser', async () => {
  const site = project(files)
  const dev = await viteDev(vite, site)
  await expectServed(dev)
  const send = vi.spyOn(dev.server.environments.client.hot, 'send')
  await expect
    .poll(() => dev.server.watcher.getWatched()[site.path('site/shop')], patiently)
    .toContain('part.inc')
  site.write({ 'site/shop/part.inc': '[two]' })
  await expect.poll(() => send.mock.calls, patiently).toContainEqual([{ type: 'full-reload' }])
  expect(await dev.text('shop/')).toContain('[two]')
})

test('a page whose code Vite bundles keeps its encoding', async () => {
  const site = project(files)
  const { text } = await vitePreview(vite, site)
  expect(readFileSync(site.path('dist/index.html'), 'latin1')).toMatch(/assets\/main-.*éü&#8594;$/s)
  expect(await text('shop/')).toMatch(/assets\/main-.*\[one\]/s)
})
