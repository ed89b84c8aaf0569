// From saving a file to seeing it in Chromium, under `htmledit serve`. Usage: node test/bench/serve.mjs [pages] [edits]
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { launch } from '../browser/chromium.mjs'
import { bundledSite, cli } from './bundled-site.mjs'
import { stemOf } from './pages.mjs'

// As between a person's edits, the server has time to fall idle.
const PAUSE_MS = 1000
const [count = 4000, edits = 15] = process.argv.slice(2).map(Number)
const root = bundledSite(count)
const browser = await launch()
const page = await browser.newPage()
const show = (name, figure) => console.log(`  ${name.padEnd(28)}${figure}`)

const start = Date.now()
const server = spawn(process.execPath, [cli, 'serve', '--port', '0'], {
  cwd: root,
  stdio: ['ignore', 'pipe', 'inherit'],
})
try {
  const [url] = /http\S+/.exec(await once(server.stdout, 'data'))
  console.log(`htmledit serve, ${count} pages`)
  show('listening', `${Date.now() - start} ms`)
  await page.goto(`${url}${stemOf(0)}/`)
  show('first page loaded', `${Date.now() - start} ms`)

  for (const name of [`site/${stemOf(0)}.md`, 'templates/layout.html']) {
    const original = readFileSync(join(root, name), 'utf8')
    const times = []
    for (let edit = 0; edit < edits; edit++) {
      await setTimeout(PAUSE_MS)
      const sign = `${name} ${edit}.`
      const loaded = page.waitForEvent('load')
      const saved = Date.now()
      writeFileSync(join(root, name), `${original}\n\n${sign}\n`)
      await loaded
      // The browser's own clock, so that the time to ask it is not counted.
      const [text, parsed] = await page.evaluate(() => [
        document.body.textContent,
        performance.timeOrigin + performance.getEntriesByType('navigation')[0].domInteractive,
      ])
      if (!text.includes(sign)) throw new Error(`The browser does not show the edit to ${name}.`)
      times.push(Math.round(parsed - saved))
    }
    times.sort((a, b) => a - b)
    show(`edit to ${name.split('/').at(-1)}`, `median ${times[edits >> 1]} ms, slowest ${times.at(-1)} ms`)
  }
} finally {
  server.kill()
  await browser.close()
}
