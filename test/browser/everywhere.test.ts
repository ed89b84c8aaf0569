import axe from 'axe-core'
import sharp from 'sharp'
import { afterAll, describe, expect, onTestFinished, test } from 'vitest'
import { project } from '../site.ts'
import { patiently, serve, viteDev, vitePreview, vites } from '../vite/servers.ts'
import { executablePath, launch } from './chromium.mjs'

const isSkipped = !executablePath && !process.env.HTMLEDIT_REQUIRE_BROWSER
const browser = isSkipped ? undefined : await launch()
afterAll(() => browser?.close())

const photo = (width) =>
  sharp({
    create: {
      width,
      height: 400,
      channels: 3,
      background: 'teal',
      noise: { type: 'gaussian', mean: 128, sigma: 30 },
    },
  })
    .jpeg()
    .toBuffer()

const files = {
  'htmledit.config.js': `export default {
  url: 'https://example.com/docs/', theme: 'docs', ssi: true, images: { widths: [320] }, feed: { from: 'news' },
  markdown: { math: true, diagrams: true }, site: { title: 'All' },
  languages: { en: { name: 'English' }, fr: { name: 'Français' } },
  modules: [{ name: 'made', version: '1.0.0', generate: () => [{ path: 'made.md', value: '# Made' }] }],
}`,
  // Mermaid is large, and what matters here is that its file is served.
  'node_modules/mermaid/package.json': '{ "name": "mermaid" }',
  'node_modules/mermaid/dist/mermaid.min.js': `var mermaid = { initialize() {}, render: async () => ({ svg: 'Drawn' }) }`,
  'data/teas.csv': 'name,price\nSencha,4\nAssam,3\n',
  'site/index.md':
    '# Home\n\n![Harbour](harbour.jpg) $x^2$ [Tea](/tea/sencha/)\n\n```mermaid\ngraph TD\n```\n',
  'site/index.fr.md': '# Accueil\n\nBonjour.\n',
  'site/tea.md': '---\neach: data.teas\npermalink: /tea/:name/\n---\n# &page.name;\n\nCosts &page.price;.\n',
  'site/news/1994-03-01-boats.md': '# Boats\n\n![Harbour](../harbour.jpg)\n',
  'site/harbour.jpg': await photo(700),
  'site/old.shtml': '<!--#include virtual="parts/top.html" --><p>Old</p></body></html>',
  'site/parts/top.html':
    '<!doctype html><html><title>Old</title><script type="module" src="old.js"></script><body><p>Top</p>',
  'site/old.js': `document.body.append('Ran')`,
}

/** A page without what a server adds, and without the names that Vite gives to code. */
const essenceOf = (html) =>
  html
    .replace(/<script type="module" src="[^"]*(?:@vite\/client|panel\.js)"[^>]*><\/script>/g, '')
    .replace(/<link rel="modulepreload"[^>]*>/g, '')
    .replace(
      /(<script type="module" src|<link rel="stylesheet" href)="[^"]*\b(theme|old)\b[^"]*"/g,
      '$1="$2"',
    )

const devServers = [
  ['htmledit serve', (site) => serve(site)],
  ...vites.map(([name, vite]) => [`${name} in dev`, (site) => viteDev(vite, site)]),
]
const builds = vites.map(([name, vite]) => [`${name}, built`, (site) => vitePreview(vite, site)])

async function newTab(options) {
  const tab = await browser.newPage(options)
  onTestFinished(() => tab.context().close())
  tab.setDefaultTimeout(patiently.timeout)
  const faults = []
  tab.on('pageerror', ({ message }) => faults.push(message))
  tab.on('response', (response) => response.status() >= 400 && faults.push(response.url()))
  return { tab, faults }
}

async function expectToWork(url) {
  const { tab, faults } = await newTab()
  await tab.goto(url)
  await tab.getByText('Drawn').waitFor()
  await tab.getByAltText('Harbour').evaluate((picture) => picture.decode())
  await search(tab, 'Sencha')
  await tab.goto(`${url}old.shtml`)
  await tab.getByText('Ran').waitFor()
  expect(faults).toEqual([])
}

async function search(tab, word) {
  await tab.keyboard.press('/')
  await tab.keyboard.type(word)
  await tab
    .locator('a mark', { hasText: word })
    .or(tab.locator('li mark', { hasText: word }))
    .first()
    .waitFor()
}

describe.skipIf(isSkipped)('one site with every feature', () => {
  test.each([...devServers, ...builds])(
    '%s gives what htmledit build writes, and it works',
    async (_name, start) => {
      const site = project(files)
      const built = await project(files).build()
      expect(built.messages).toEqual([])
      const { url, get, log, output = () => log.join() } = await start(site)
      // Vite has its own names for code, and Pagefind for the parts of an index.
      const names = built.files().filter((name) => !/^(?:theme\.(?:css|js)|old\.js|pagefind\/.*)$/.test(name))
      expect(names).toEqual(
        expect.arrayContaining([
          'made.html',
          'fr/index.html',
          'tea/assam/index.html',
          'feed.xml',
          expect.stringMatching(/webp$/),
        ]),
      )
      for (const name of names) {
        const given = Buffer.from(await (await get(name)).arrayBuffer())
        if (/html$/.test(name)) expect(essenceOf(given.toString()), name).toBe(essenceOf(built.read(name)))
        else expect(given.equals(built.bytes(name)), name).toBe(true)
      }
      await expectToWork(url)
      expect(output()).not.toMatch(/warning|error|\[htmledit\]/)
    },
  )

  test('it works with hashed assets, and the feed keeps its picture', async () => {
    const {
      url,
      files: built,
      log,
    } = await vitePreview(vites[0][1], project(files), { options: { assets: 'hashed' } })
    expect(built['index.html']).toMatch(/src="\/docs\/assets\/harbour-[^>]*srcset="harbour\.\w+\.320\.webp/)
    expect(built['feed.xml']).toContain('https://example.com/docs/harbour.jpg')
    expect(built['harbour.jpg']).toBeDefined()
    expect(log).toEqual([])
    await expectToWork(url)
  })

  test.each(devServers)('%s reloads for each of them', async (_name, start) => {
    const site = project(files)
    const { url } = await start(site)
    const { tab } = await newTab()
    const change = async (path, changes, selector) => {
      // A change made before Vite's client has connected would be announced to nobody.
      const connected = tab.waitForEvent('console', (line) => line.text().includes('connected'))
      await tab.goto(url + path)
      await connected
      site.write(changes)
      await tab.locator(selector).first().waitFor({ state: 'attached' })
    }
    await change('tea/sencha/', { 'data/teas.csv': 'name,price\nSencha,5\nOolong,6\n' }, 'text=Costs 5')
    await change('fr/', { 'site/index.fr.md': '# Accueil\n\nSalut.\n' }, 'text=Salut')
    await change('', { 'site/harbour.jpg': await photo(600) }, 'img[width="600"]')
    await change('made.html', { 'templates/footer.html': '<p>My footer</p>' }, 'text=My footer')
    await change(
      'old.shtml',
      { 'site/parts/top.html': files['site/parts/top.html'].replace('Top', 'Above') },
      'text=Above',
    )
    await change(
      '',
      { 'site/theme.css': 'h1::after { content: "Mine" }', 'site/new.md': '# Fresh' },
      'text=Fresh',
    )
    await tab.goto(url)
    expect(await tab.locator('h1').evaluate((each) => getComputedStyle(each, '::after').content)).toBe(
      '"Mine"',
    )
    await change('', { 'site/theme.css': null, 'site/new.md': '# Later' }, 'text=Later')
    await tab.goto(url)
    await search(tab, 'Oolong')
  })
})

test.skipIf(isSkipped).each(['plain', 'vite'])(
  'the %s starter fits a phone, and names its task boxes',
  async (name) => {
    const site = project({
      'site/t.md': `# T\n\n${'| internationalisation '.repeat(5)}|\n${'|-'.repeat(5)}|\n| a |\n\n- [ ] todo\n`,
    })
    await site.run(['init', '--template', name])
    const { url } = await vitePreview(vites[0][1], site)
    const { tab, faults } = await newTab({ viewport: { width: 375, height: 700 } })
    await tab.goto(`${url}t/`)
    expect(await tab.evaluate(() => document.documentElement.scrollWidth)).toBe(375)
    await tab.evaluate(axe.source)
    const { violations } = await tab.evaluate(() => window.axe.run())
    expect([...violations.map(({ id }) => id), ...faults]).toEqual([])
  },
)
