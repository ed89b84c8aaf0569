import type { Browser } from 'playwright-core'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { project } from '../site.ts'
import { lifeModule, sample } from '../vite/sample.ts'
import { patiently, serve, viteDev, vitePreview, vites } from '../vite/servers.ts'
import { executablePath, launch, NO_BROWSER } from './chromium.mjs'

const isSkipped = !executablePath && !process.env.HTMLEDIT_REQUIRE_BROWSER
if (isSkipped) process.stderr.write(`The browser tests are skipped. ${NO_BROWSER}\n`)

const base = '/docs/'
const devServers = vites.map(([name, vite]) => [`${name} in dev`, (site) => viteDev(vite, site, { base })])
const previews = vites.map(([name, vite]) => [`${name}, built`, (site) => vitePreview(vite, site, { base })])
const ownServer = ['htmledit serve', (site) => serve(site, '--base', base)]

let browser: Browser

async function newTab() {
  const page = await browser.newPage({ viewport: { width: 900, height: 700 } })
  onTestFinished(() => page.context().close())
  page.setDefaultTimeout(patiently.timeout)
  await page.addInitScript(() => {
    // A change made before Vite's client has connected would be announced to nobody.
    window.WebSocket = class extends WebSocket {
      constructor(...given) {
        super(...given)
        this.addEventListener('open', () => Object.assign(window, { isConnected: true }))
      }
    }
  })
  /** Waits until the page, as it is or after a reload, has this text and is listening. */
  const shows = (text) =>
    page.waitForFunction((wanted) => window.isConnected && document.body?.textContent.includes(wanted), text)
  const colour = () => page.locator('h1').evaluate((heading) => getComputedStyle(heading).color)
  return { page, shows, colour }
}

describe.skipIf(isSkipped)('in Chromium', () => {
  beforeAll(async () => {
    browser = await launch()
  })
  afterAll(() => browser?.close())

  test.each([...devServers, ...previews])('%s: a site works under a base', async (_name, start) => {
    const site = project({
      ...sample,
      'site/blog/inline.html': `<h1>Inline</h1><script type="module">import { word } from './word.ts'\ndocument.title = word</script>`,
      'site/blog/word.ts': `export const word: string = 'imported'`,
    })
    const { url } = await start(site)
    const { page, colour } = await newTab()
    const faults = []
    page.on('pageerror', (thrown) => faults.push(thrown.message))
    page.on('response', (response) => response.status() >= 400 && faults.push(response.url()))

    await page.goto(url)
    expect(await page.locator('body').getAttribute('data-script')).toBe('ran')
    expect(await colour()).toBe('rgb(1, 2, 3)')
    expect(await page.locator('img').evaluate((image) => image.naturalWidth)).toBe(7)
    await page.getByRole('link', { name: 'About' }).click()
    await page.waitForURL(`${url}about/`)
    await page.goto(`${url}blog/inline`)
    expect([page.url(), await page.title()]).toEqual([`${url}blog/inline/`, 'imported'])
    expect(await page.locator('htmledit-panel').count()).toBe(0)
    expect(faults.filter((fault) => !fault.endsWith('favicon.ico'))).toEqual([])
    expect((await page.goto(`${url}no/such/page`)).status()).toBe(404)
    expect(await colour()).toBe('rgb(1, 2, 3)')
  })

  describe.each([...devServers, ownServer])('%s', (_name, start) => {
    test('every kind of change reloads the browser', async () => {
      const site = project({
        ...sample,
        'site/index.md': '&word; &include(../parts/note.html);\n\n&pages(blog);',
        'parts/note.html': 'Note',
        'plugins/life.js': lifeModule(),
      })
      const { page, shows } = await newTab()
      await page.goto((await start(site)).url)
      await shows('one Note')
      const changes = [
        ['site/index.md', 'Edited &word; &include(../parts/note.html);\n\n&pages(blog); End', 'Edited'],
        ['templates/credit.html', 'Deep template', 'Deep template'],
        ['parts/note.html', 'Included', 'one Included'],
        ['plugins/life.js', lifeModule('two'), 'two Included'],
        ['htmledit.config.ts', sample['htmledit.config.ts'].replace('First', 'Second'), 'Second'],
        ['site/blog/1994-05-01-new.md', '# Added', 'Added'],
      ]
      for (const [name, content, sign] of changes) {
        site.write({ [name]: content })
        await shows(sign)
      }
      site.write({ 'site/blog/1994-05-01-new.md': null })
      await page.waitForFunction(
        () => /Hello/.test(document.body?.textContent) && !/Added/.test(document.body.textContent),
      )
    })

    test('an error shows in the overlay with its file and line, and clears when fixed', async () => {
      const site = project(sample)
      const { page, shows } = await newTab()
      await page.goto((await start(site)).url)
      const faults = [
        ['templates/credit.html', '\n&include(gone.html);', 'templates/credit.html:2:1'],
        ['htmledit.config.ts', 'export default {\n\n  bsae: 1 }', 'htmledit.config.ts:3:3'],
      ]
      await shows('First')
      for (const [name, broken, place] of faults) {
        site.write({ [name]: broken })
        await page.locator('vite-error-overlay .file', { hasText: place }).waitFor()
        await shows(place)
        site.write({ [name]: sample[name] })
        await shows('First')
        expect(await page.locator('vite-error-overlay').count()).toBe(0)
      }
    })
  })

  test.each(devServers)('%s: CSS and JS are updated with no reload', async (_name, start) => {
    const script = (word) =>
      `document.querySelector('header').textContent = '${word}'\nimport.meta.hot?.accept()`
    const site = project({ ...sample, 'site/main.ts': script('Before') })
    const { page, shows, colour } = await newTab()
    await page.goto((await start(site)).url)
    await shows('Before')
    await page.evaluate(() => Object.assign(window, { isSameLoad: true }))
    site.write({ 'site/style.css': 'h1 { color: rgb(4, 5, 6) }' })
    await expect.poll(colour, patiently).toBe('rgb(4, 5, 6)')
    site.write({ 'site/main.ts': script('After') })
    await shows('After')
    expect(await page.evaluate(() => window.isSameLoad)).toBe(true)
  })

  const vitePanel = ['Vite', (site) => viteDev(vites[0][1], site, { base, options: { panel: true } })]
  describe.each([ownServer, vitePanel])('the panel, under %s', (_name, start) => {
    async function openPanel(source) {
      const site = project({
        ...sample,
        'site/a.html': source,
        'templates/layout.html': '<!doctype html><title>A</title>&content;&footer;',
      })
      const tab = await newTab()
      await tab.page.goto(`${(await start(site)).url}a/`)
      return { ...tab, site, button: (name) => tab.page.getByRole('button', { name }) }
    }

    test("lists the page's warnings as text, with its source and templates, by keyboard", async () => {
      const { page, button } = await openPanel('<p>&dtae.long; <img src="gone.png" alt="<b>bold</b>"></p>')
      await button(/^Messages\s*2$/).press('Enter')
      const section = page.getByRole('region', { name: 'Messages' })
      expect(await section.innerText()).toMatch(
        /Did you mean &date\.long;.*site\/a\.html:1:4.*gone\.png leads to no file.*<b>bold<\/b>.*templates\/layout\.html.*templates\/credit\.html/s,
      )
      expect(await section.locator('b').count()).toBe(0)
      await page.keyboard.press('Escape')
      expect(await section.isVisible()).toBe(false)
    })

    test('clicked words become keywords and phrases in the front matter, and all other bytes stay', async () => {
      const sourceWith = (list) =>
        `---\r\n# Mine\r\nkeywords: [${list}]\r\n---\r\n<p><a href="/">static</a> <i>site</i> <b>Zürich</b></p>\r\n`
      const { page, site, button } = await openPanel(sourceWith('old'))
      const saved = (list) => expect.poll(() => site.text('site/a.html'), patiently).toBe(sourceWith(list))
      await button('Keywords').click()
      await button('Remove old').waitFor()
      await page.locator('p > a').click()
      await page.locator('p > i').click({ modifiers: ['Shift'] })
      await page.mouse.click(600, 20)
      await page.locator('p > b').click()
      await saved('old, static site, Zürich')
      await button('Remove old').click()
      await page.getByLabel('New keyword').fill('typed')
      await page.keyboard.press('Enter')
      await saved('static site, Zürich, typed')

      await page.keyboard.press('Escape')
      await page.locator('meta[content="static site,Zürich,typed"]').waitFor({ state: 'attached' })
      await page.locator('p > a').click()
      await page.waitForURL(/\/docs\/$/)
    })

    test('bookmarks store scroll positions, and survive a reload', async () => {
      const { page, button } = await openPanel('<div style="height: 5000px">Tall</div>')
      for (const number of [1, 3]) {
        await page.evaluate((top) => scrollTo(0, top), number * 1000)
        await button(`Bookmark ${number}`).click({ modifiers: ['Shift'] })
      }
      await page.reload()
      await button('Bookmark 1').click()
      expect(await page.evaluate(() => scrollY)).toBe(1000)
      await button('Bookmark 2').press('Shift+Enter')
      await button('Bookmark 3').press('Enter')
      expect(await page.evaluate(() => scrollY)).toBe(3000)
      await button('Bookmark 2').click()
      expect(await page.evaluate(() => scrollY)).toBe(1000)
    })
  })
})
