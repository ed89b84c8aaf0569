import { expect, onTestFinished, test } from 'vitest'
import { project } from '../site.ts'
import { photo } from '../stages/pictures.ts'
import { serve } from '../vite/servers.ts'
import { executablePath, launch } from './chromium.mjs'

const isSkipped = !executablePath && !process.env.HTMLEDIT_REQUIRE_BROWSER

test.skipIf(isSkipped)('a phone gets a smaller copy than a desktop, in the same shape', async () => {
  const { url } = await serve(
    project({
      'htmledit.config.js': 'export default { images: true }',
      'site/a, b/café 1.jpg': await photo(1500, 500),
      'site/index.md': '![](<a, b/café 1.jpg>)',
    }),
  )
  const browser = await launch()
  onTestFinished(() => browser.close())
  for (const [width, copy] of [
    [390, 640],
    [1200, 1280],
  ]) {
    const page = await browser.newPage({ viewport: { width, height: 800 } })
    await page.goto(url)
    const shown = await page.locator('img').evaluate(async (img) => {
      await img.decode()
      return { src: img.currentSrc, ratio: img.width / img.height, fits: img.width <= innerWidth }
    })
    expect(shown).toEqual({
      src: expect.stringContaining(`.${copy}.webp`),
      ratio: expect.closeTo(3, 1),
      fits: true,
    })
  }
})
