import { afterAll, describe, expect, onTestFinished, test } from 'vitest'
import { launch } from '../browser/chromium.mjs'
import { snapshot } from '../site.ts'
import { beside, faulty, frameworks, older } from './pages.ts'
import { behaviourOf, twins } from './runs.ts'

const browser = await launch()
afterAll(() => browser.close())

async function newContext() {
  const context = await browser.newContext()
  onTestFinished(() => context.close())
  return context
}

/** `pages` gives each page the text that shows it to be ready. */
async function visit({ url }, pages) {
  const context = await newContext()
  const seen = {}
  for (const [path, text] of Object.entries(pages)) seen[path] = await behaviourOf(context, url + path, text)
  return seen
}

const everything = {
  beside,
  imports: `import { svelte } from '@sveltejs/vite-plugin-svelte'
import tailwind from '@tailwindcss/vite'
import react from '@vitejs/plugin-react'
import vue from '@vitejs/plugin-vue'
import { VitePWA } from 'vite-plugin-pwa'`,
  plugins: `react(), vue(), svelte({ configFile: false }), tailwind(), VitePWA({ workbox: { mode: 'development' } })`,
  options: `{ assets: 'hashed' }`,
  config: `base: '/b/', resolve: { alias: { '/~lib': import.meta.dirname + '/shared', '@lib': import.meta.dirname + '/shared' } }`,
}
const ready = {
  'react.html': 'React',
  'vue.html': 'Vue',
  'deep/svelte.html': 'Svelte',
  'tailwind.html': 'Tailwind',
  'index.html': 'Worker',
  'deep/settings.html': 'Alias',
}
const red = (amount) => `rgb(${amount}, 0, 0)`
// The twins could agree in being broken.
const working = {
  'react.html': { it: { text: 'React 1', color: red(1) }, faults: [] },
  'vue.html': { it: { text: 'Vue 1', color: red(2) }, faults: [] },
  'deep/svelte.html': { it: { text: 'Svelte 1', color: red(3) }, faults: [] },
  'tailwind.html': { it: { paddingTop: '28px' }, faults: [] },
  'index.html': { it: { text: 'Worker ready', color: red(4), paddingTop: '0px' }, faults: [] },
  'deep/settings.html': {
    it: { color: red(6), picture: 12 },
    aliased: { color: red(5), picture: 15 },
    imported: { picture: 11 },
    attribute: { picture: 13 },
    public: { picture: 14 },
    faults: [],
  },
}
const both = (pair, work) => Promise.all(pair.map(work))

describe.each([8, 7])('Vite %i, beside the same pages as HTML entries', { timeout: 180_000 }, (version) => {
  test('built pages behave alike, have the same assets, and work offline', async () => {
    const pair = twins(version, frameworks, everything)
    const [, { stderr }] = await both(pair, (twin) => twin.build())
    const servers = await both(pair, (twin) => twin.serve('preview'))
    const [plain, ours] = await both(servers, (server) => visit(server, ready))
    expect(ours).toEqual(plain)
    expect(ours).toMatchObject(working)
    expect(stderr).not.toContain('[htmledit]')

    const outputs = pair.map((twin) => snapshot(twin.path('dist')))
    const [plainNames, names] = outputs.map((files) =>
      Object.keys(files).filter((name) => !/^assets\/.*\.(?:js|s?css)$/.test(name)),
    )
    expect(names).toEqual(plainNames)
    const [plainCached, cached] = outputs.map((files) => files['sw.js'].match(/[\w/]+\.html/g).sort())
    expect(cached).toEqual(plainCached)
    const [plainKeys, keys] = pair.map((twin, at) =>
      Object.keys(JSON.parse(outputs[at]['.vite/manifest.json'])).map((key) => key.replace(twin.folder, '')),
    )
    expect(keys).toEqual(expect.arrayContaining(plainKeys.filter((key) => /^(?!_|tailwind|print)/.test(key))))

    const context = await newContext()
    const tab = await context.newPage()
    await tab.goto(servers[1].url)
    await tab.evaluate(() => navigator.serviceWorker.ready)
    await context.setOffline(true)
    expect(await behaviourOf(context, `${servers[1].url}vue.html`, 'Vue')).toEqual(plain['vue.html'])
  })

  test('in dev they behave alike, with dependencies found at start, hot updates, and classes for a new page', async () => {
    const pair = twins(version, frameworks, everything)
    const servers = await both(pair, (twin) => twin.serve('dev'))
    const [plain, ours] = await both(servers, (server) => visit(server, ready))
    expect(ours).toEqual(plain)
    expect(ours).toMatchObject(working)
    const [site, { url, output }] = [pair[1], servers[1]]
    expect(output()).not.toMatch(/optimized|\[htmledit\]|Failed/)

    const tab = await (await newContext()).newPage()
    await tab.goto(`${url}react.html`)
    await tab.getByText('React 0').click()
    site.write({ 'site/react/Counter.tsx': frameworks['react/Counter.tsx'].replace('>React', '>Hot') })
    await tab.getByText('Hot 1').waitFor()

    await tab.goto(`${url}deep/settings.html`)
    await tab.getByText('Alias').waitFor()
    site.write({
      'site/deep/imported.css': '#imported::after { content: "a" } #imported { padding-top: 3px }',
    })
    await tab.waitForFunction(
      () => getComputedStyle(document.getElementById('imported')).paddingTop === '3px',
    )

    site.write({
      'site/new.md': '<link rel="stylesheet" href="/tailwind.css">\n<p id="it" class="p-15">New</p>',
    })
    await expect.poll(async () => (await fetch(`${url}new.html`)).status, { timeout: 15_000 }).toBe(200)
    expect((await visit({ url }, { 'new.html': 'New' }))['new.html'].it.paddingTop).toBe('60px')
  })

  test.each([
    [true, 'Modern'],
    [false, 'Legacy'],
  ])(
    'the legacy plugin, with renderModernChunks: %s and a relative base',
    async (renderModernChunks, text) => {
      const pair = twins(version, older, {
        imports: `import legacy from '@vitejs/plugin-legacy'`,
        plugins: `legacy({ polyfills: false, renderModernChunks: ${renderModernChunks} })`,
        config: `base: './'`,
      })
      await both(pair, (twin) => twin.build())
      const servers = await both(pair, (twin) => twin.serve('preview'))
      const pages = { 'index.html': text, 'deep/er/two.html': 'Second' }
      const [plain, ours] = await both(servers, (server) => visit(server, pages))
      expect(ours).toEqual(plain)
      expect(ours['deep/er/two.html']).toMatchObject({
        it: { text, color: red(7) },
        second: { color: red(8) },
        faults: [],
      })
      expect(pair[1].text('dist/deep/er/two.html')).toMatch(/data-src="\.\.\/\.\.\/assets\/[^"]+-legacy/)
      expect(pair[1].text('dist/.vite/manifest.json')).not.toMatch(/htmledit-|": "\//)
    },
  )

  test.each(Object.entries(faulty))('%s fails both builds', async (_name, pages) => {
    const pair = twins(version, pages)
    const codes = await both(pair, (twin) =>
      twin.build().then(
        () => 0,
        ({ code }) => code,
      ),
    )
    expect(codes).toEqual([1, 1])
  })
})
