import type { Browser } from 'playwright-core'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { matter, project } from '../site.ts'
import { executablePath, launch } from './chromium.mjs'
import { host, open, screens, scrollsSideways, search, violationsOn } from './reading.ts'

const long = 'a_very_long_name_'.repeat(8)
const everything = [
  '> [!WARNING]\n> Mind [the oven](#baking) and `heat`.',
  '## Baking',
  `Flour and ${long}, \`${long}\`.[^1]`,
  `\`\`\`js title="bake.js" {2}\n// Warm it\nconst ${long} = bake('bread', 220)\n\`\`\``,
  `| One | Two |\n|---|---|\n| ${long} | ${long} |`,
  '- [x] Knead\n- [ ] Rest',
  '[^1]: Rye.',
].join('\n\n')

let browser: Browser

async function built(theme, files, options = {}) {
  const site = project(files)
  const { messages } = await site.build({
    theme,
    site: { title: 'Bakery', links: { Home: '/' } },
    ...options,
  })
  expect(messages).toEqual([])
  return host(site.root, '_site')
}

const docs = () =>
  built('docs', {
    'site/README.md': '# Welcome',
    'site/guide/bread.md': `# Bread\n\n${everything}\n\n$$${'a + '.repeat(60)}b$$\n\n::: tip\nRest it.\n:::`,
    'site/guide/cake.md': '# Cake',
  })

async function faultsOf(url, paths) {
  const faults = []
  for (const screen of screens) {
    const page = await open(browser, screen)
    page.on('pageerror', ({ message }) => faults.push(message))
    page.on(
      'request',
      (request) =>
        /^(?:data|blob):/.test(request.url()) || request.url().startsWith(url) || faults.push(request.url()),
    )
    for (const path of paths) {
      await page.goto(url + path)
      const found = [...(await violationsOn(page)), ...((await scrollsSideways(page)) ? ['sideways'] : [])]
      faults.push(...found.map((fault) => `${path} ${screen.viewport.width} ${screen.colorScheme} ${fault}`))
    }
  }
  return faults
}

describe.skipIf(!executablePath && !process.env.HTMLEDIT_REQUIRE_BROWSER)('themes in Chromium', () => {
  beforeAll(async () => {
    browser = await launch()
  })
  afterAll(() => browser?.close())

  test('docs is accessible on every screen, and loads nothing from elsewhere', async () => {
    expect(await faultsOf(await docs(), ['guide/bread.html', '404.html'])).toEqual([])
  })

  test('so is blog', async () => {
    const post = matter('title: Bread\ntags: [rye]', everything)
    const url = await built(
      'blog',
      { 'site/posts/1995-01-02-bread.md': post },
      { url: 'https://example.com', urls: 'file' },
    )
    expect(await faultsOf(url, ['', 'posts/1995-01-02-bread.html', 'archive.html'])).toEqual([])
  })

  test('docs: search by key, copying, and colours that are remembered', async () => {
    const page = await open(browser, { ...screens[0], permissions: ['clipboard-read', 'clipboard-write'] })
    await page.goto(await docs())
    expect(await search(page, 'flour')).toEqual(['Bread › Baking'])
    expect(await violationsOn(page)).toEqual([])
    await page.getByRole('option').click()
    await page.getByRole('button', { name: 'Copy' }).click()
    expect(await page.evaluate(() => navigator.clipboard.readText())).toMatch(/^\/\/ Warm it\nconst .*220\)$/)
    await page.getByRole('button', { name: 'Dark colours' }).click()
    await page.getByRole('link', { name: 'Next Cake' }).click()
    await page.waitForURL(/cake/)
    expect(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe('rgb(21, 23, 28)')
    await page.keyboard.press('Control+k')
    expect(await page.evaluate(() => document.activeElement.type)).toBe('search')
  })

  test('docs: on a phone with no script, the drawer leads to every page', async () => {
    const page = await open(browser, { ...screens[2], javaScriptEnabled: false })
    await page.goto(`${await docs()}guide/bread.html`)
    const link = page.locator('.menu').getByRole('link', { name: 'Cake' })
    expect(await link.isVisible()).toBe(false)
    await page.getByRole('button', { name: 'Menu' }).click()
    await link.click()
    expect(await page.locator('h1').textContent()).toBe('Cake')
  })
})
