// The least that a build in Node can do: read, parse and write. It has no config, entities, link check or cache.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { isMainThread, Worker, workerData } from 'node:worker_threads'
import { markdownToHtml } from '../../dist/packed-satteri.js'

const FEWEST_FOR_TWO_THREADS = 1000

const files = workerData ?? readdirSync('site', { recursive: true }).filter((name) => name.endsWith('.md'))
if (isMainThread && files.length >= FEWEST_FOR_TWO_THREADS)
  new Worker(new URL(import.meta.url), { workerData: files.splice(files.length >> 1) })

const [before, after] = readFileSync('templates/layout.html', 'utf8').split('&content;')
for (const file of files) {
  const text = readFileSync(`site/${file}`, 'utf8')
  const { html } = markdownToHtml(text.slice(text.indexOf('\n---\n') + 5))
  const folder = `_site/${file.slice(0, -3)}`
  mkdirSync(folder, { recursive: true })
  writeFileSync(`${folder}/index.html`, before + html + after)
}
