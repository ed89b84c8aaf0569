import { cpSync, existsSync, readFileSync } from 'node:fs'
import { posix } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { launch } from '../browser/chromium.mjs'
import { host, open, screens, scrollsSideways, search, violationsOn } from '../browser/reading.ts'
import { project } from '../site.ts'
import { corpus } from './corpora.ts'

test.each([
  ['docs-mdbook', 'preprocessor'],
  ['docs-optimism', 'deposit'],
])('%s needs nothing but --theme docs', { timeout: 900_000 }, async (name, word) => {
  const site = project()
  cpSync(corpus(name, 'site'), site.path('docs'), { recursive: true })
  const { messages } = JSON.parse((await site.run(['build', 'docs', '--theme', 'docs', '--json'])).stdout)
  const warned = messages.filter(({ severity }) => severity !== 'note')
  expect(warned.filter(({ code }) => !code.startsWith('broken-'))).toEqual([])
  const targets = warned
    .filter(({ code }) => code === 'broken-link')
    .map(({ file, message }) => posix.join(posix.dirname(file), message.split(/[ #]/)[0]))
  expect(targets.filter((target) => existsSync(site.path(target)))).toEqual([])

  const browser = await launch()
  onTestFinished(() => browser.close())
  const url = await host(site.root, '_site')
  const summary = readFileSync(site.path('docs/SUMMARY.md'), 'utf8').replace(/<!--.*?-->/gs, '')
  const listed = Array.from(summary.matchAll(/\]\(([^)]+\.md)\)/g), ([, path]) =>
    posix
      .normalize(path)
      .replace(/(?:README|index)\.md$/, '')
      .replace(/\.md$/, '.html'),
  )
  const faults = []
  for (const [at, screen] of screens.entries()) {
    const page = await open(browser, screen)
    await page.goto(url + listed[1])
    const menu = await page
      .locator('.menu a')
      .evaluateAll((links) => links.map((link) => link.pathname.slice(1)))
    expect(menu).toEqual(listed)
    expect(await search(page, word)).not.toEqual([])
    for (const [index, path] of listed.entries()) {
      // Each page is measured at both widths, and given to axe on one screen.
      const isAxed = index % screens.length === at
      if (!isAxed && screen.colorScheme === 'dark') continue
      await page.goto(url + path)
      if (await scrollsSideways(page)) faults.push(`${path} scrolls sideways`)
      if (isAxed) faults.push(...(await violationsOn(page)).map((fault) => `${path} ${fault}`))
    }
  }
  expect(faults).toEqual([])
})
