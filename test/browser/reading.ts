import axe from 'axe-core'
import { preview } from 'vite'
import { onTestFinished } from 'vitest'

/** A desktop and a phone, each in light and in dark. */
export const screens = [1400, 375].flatMap((width) =>
  ['light', 'dark'].map((colorScheme) => ({ viewport: { width, height: 800 }, colorScheme })),
)

/** Serves a built folder as a static host would, and gives its address. */
export async function host(root, outDir) {
  const server = await preview({
    root,
    configFile: false,
    appType: 'mpa',
    logLevel: 'silent',
    build: { outDir },
    preview: { host: '127.0.0.1', port: 0 },
  })
  onTestFinished(() => server.close())
  return server.resolvedUrls.local[0]
}

export async function open(browser, options = {}) {
  const page = await (await browser.newContext(options)).newPage()
  onTestFinished(() => page.context().close())
  page.setDefaultTimeout(20_000)
  return page
}

export function scrollsSideways(page) {
  return page.evaluate(() => document.documentElement.scrollWidth > document.documentElement.clientWidth)
}

/** What axe finds, as the rule and the first place of each. */
export async function violationsOn(page) {
  await page.evaluate(axe.source)
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'] }))
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 120)}`)
}

export async function search(page, word) {
  await page.keyboard.press('/')
  await page.keyboard.type(word)
  await page.getByRole('option').first().waitFor()
  return page.locator('[role=option] strong').allTextContents()
}
