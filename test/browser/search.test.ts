import axe from 'axe-core'
import type { Browser } from 'playwright-core'
import { preview } from 'vite'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { matter, project } from '../site.ts'
import { patiently, serve, viteDev, vitePreview, vites } from '../vite/servers.ts'
import { executablePath, launch } from './chromium.mjs'

const files = {
  'htmledit.config.js': `export default { search: true, urls: 'pretty',
    languages: { en: {}, ja: { labels: { noResults: '"なし"' } }, 'zh-CN': {} } }`,
  'templates/header.html': '<header>&search;</header>',
  'site/README.md': '# Home\n\nNothing here.',
  'site/guide/bread.md': '# Bread\n\nFlour and water.\n\n## Baking\n\nA hot oven, and more flour.',
  'site/guide/odd one.md': matter(
    'title: <img src=x onerror=alert(1)>',
    'Danger `<img src=x> &copy;` ahead.',
  ),
  'site/twice.html':
    '<!doctype html><title>Twice</title><style>@layer a{search{position:static}}</style>&search;&search;',
  'site/ja/index.md': '# 天気\n\n東京の天気は晴れです。検索機能を使います。',
  'site/zh-CN/index.md': '# 首页\n\n今天北京的天气很好，我们使用搜索功能。',
}
const base = '/docs/'

async function built(site, options) {
  expect((await site.build({ out: 'www/docs', ...options })).messages).toEqual([])
  const address = { host: '127.0.0.1', port: 0 }
  const server = await preview({
    root: site.root,
    configFile: false,
    appType: 'mpa',
    logLevel: 'silent',
    build: { outDir: 'www' },
    preview: address,
  })
  onTestFinished(() => server.close())
  return { url: `${server.resolvedUrls.local[0]}docs/` }
}

let browser: Browser

async function visit(url, options = {}) {
  const page = await (await browser.newContext(options)).newPage()
  onTestFinished(() => page.context().close())
  page.setDefaultTimeout(patiently.timeout)
  await page.goto(url)
  const input = page.getByRole('combobox').last()
  const status = page.getByRole('status').last()
  const find = async (query) => {
    await input.fill(query)
    await status.filter({ hasText: /./ }).waitFor()
    return page.locator('[role=option] strong').allTextContents()
  }
  return { page, input, status, find }
}

describe.skipIf(!executablePath && !process.env.HTMLEDIT_REQUIRE_BROWSER)('search in Chromium', () => {
  beforeAll(async () => {
    browser = await launch()
  })
  afterAll(() => browser?.close())

  test.each([
    ['a build', (site) => built(site, { base })],
    ['a relative base', (site) => built(site, { base: './' })],
    ['htmledit serve', (site) => serve(site, '--base', base)],
    ...vites.map(([name, vite]) => [`${name} in dev`, (site) => viteDev(vite, site, { base })]),
    ...vites.map(([name, vite]) => [`${name}, built`, (site) => vitePreview(vite, site, { base })]),
  ])('%s: a word leads to its section', async (_name, start) => {
    const { url } = await start(project(files))
    const { page, input, find } = await visit(`${url}guide/odd%20one/`)
    expect(await find('oven')).toEqual(['Bread › Baking'])
    await input.press('Enter')
    await page.waitForURL(/\/docs\/guide\/bread\/(index\.html)?#baking$/)
  })

  test('keys, roles, text and languages', async () => {
    const { url } = await built(project(files), { base })
    const { page, input, status, find } = await visit(url)
    const violations = async () => {
      await page.evaluate(axe.source)
      return page.evaluate(async () => (await window.axe.run()).violations.map(({ id }) => id))
    }
    const loaded = () => page.evaluate(() => performance.getEntriesByType('resource').map(({ name }) => name))
    expect((await loaded()).filter((name) => name.includes('pagefind'))).toEqual([
      `${url}pagefind/search-box.js`,
    ])
    expect(await violations()).toEqual([])
    expect([(await find('flour')).sort(), await status.textContent()]).toEqual([
      ['Bread', 'Bread › Baking'],
      'Results: 2',
    ])
    await input.press('ArrowUp')
    expect(await input.getAttribute('aria-activedescendant')).toBe(
      await page.getByRole('option').last().getAttribute('id'),
    )
    await page.setViewportSize({ width: 320, height: 150 })
    expect(await violations()).toEqual([])
    await page.setViewportSize({ width: 900, height: 700 })
    await input.press('Escape')
    expect([await input.getAttribute('aria-expanded'), await input.inputValue()]).toEqual(['false', 'flour'])
    expect([await find('天気'), await violations()]).toEqual([[], []])
    expect(await find('danger')).toEqual(['<img src=x onerror=alert(1)>'])
    expect(await page.getByRole('option').textContent()).toContain('Danger <img src=x> &copy; ahead')
    await page.getByRole('option').click()
    await page.waitForURL(`${url}guide/odd%20one/`)

    await page.goto(`${url}ja/`)
    expect([await find('晴れ'), await find('検索機能'), await find('oven')]).toEqual([['天気'], ['天気'], []])
    expect(await status.textContent()).toBe('"なし"')
    await page.goto(`${url}zh-CN/`)
    expect([await find('北京'), await find('搜索功能')]).toEqual([['首页'], ['首页']])
    await page.goto(`${url}twice/`)
    expect([await find('oven'), await page.getByRole('combobox').count()]).toEqual([['Bread › Baking'], 2])
    expect(
      await page.evaluate(() => [
        document.documentElement.getAttribute('lang'),
        getComputedStyle(document.querySelector('search')).position,
      ]),
    ).toEqual([null, 'static'])
    expect(await (await visit(url, { javaScriptEnabled: false })).page.locator('search').isVisible()).toBe(
      false,
    )
  })

  test('a failure is told and tried again, and a late answer is dropped', async () => {
    const { url } = await built(project(files), { base })
    const { page, input, status, find } = await visit(url)
    for (const pattern of [/entry\.json/, /pagefind\.js/, /wasm/, /pf_meta/]) {
      await page.reload()
      await page.route(pattern, (route) => route.abort())
      await find('oven')
      expect(await status.textContent(), String(pattern)).toBe('The search index cannot be loaded.')
      await page.unroute(pattern)
      expect(await find('danger')).toHaveLength(1)
    }
    const held = new Promise((resolve) => page.route(/pf_fragment/, resolve, { times: 1 }))
    await input.fill('oven')
    const route = await held
    expect(await page.getByRole('option').count()).toBe(0)
    const answer = await find('danger')
    await Promise.all([page.waitForEvent('requestfinished'), route.continue()])
    await page.evaluate(() => new Promise((resolve) => requestIdleCallback(resolve)))
    expect(await page.locator('[role=option] strong').allTextContents()).toEqual(answer)
  })
})
