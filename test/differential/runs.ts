import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import { onTestFinished } from 'vitest'
import { project, repository } from '../site.ts'

const plugin = pathToFileURL(join(repository, 'dist/vite.js'))
// Vitest's own mode would make every build one for tests.
const { NODE_ENV, MODE, VITEST, ...inherited } = process.env
const env = { ...inherited, NO_COLOR: '1' }

/** The same pages as Vite's own HTML entries, and as a site. `config` is the code of the settings that they share. */
export function twins(
  version,
  pages,
  { imports = '', plugins = '', config = '', options = '', beside = {} } = {},
) {
  const packages = join(repository, 'test/differential', `vite${version}`, 'node_modules')
  const input = JSON.stringify(Object.keys(pages).filter((name) => name.endsWith('.html')))
  return ['', 'site/'].map((folder) => {
    const site = project({
      ...beside,
      ...Object.fromEntries(Object.entries(pages).map(([name, text]) => [folder + name, text])),
      'package.json': '{ "type": "module" }',
      'vite.config.js': `import htmledit from '${plugin}'
${imports}
export default {
  plugins: [${folder && `htmledit(${options}),`} ${plugins}],
  cacheDir: '.cache',
  build: { manifest: true, ${folder ? '' : `rollupOptions: { input: ${input} }`} },
  ${config}
}`,
    })
    symlinkSync(packages, site.path('node_modules'), 'junction')
    const vite = join(packages, 'vite/bin/vite.js')
    const inRoot = { cwd: site.root, env }
    return {
      ...site,
      folder,
      build: () => promisify(execFile)(process.execPath, [vite, 'build'], inRoot),
      serve: (command) =>
        listening(spawn(process.execPath, [vite, command, '--host=127.0.0.1', '--port=0'], inRoot)),
    }
  })
}

async function listening(child) {
  const closed = once(child, 'close')
  onTestFinished(() => child.kill('SIGKILL') && closed)
  let output = ''
  const url = await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        output += chunk
        const found = /Local: +(\S+)\n/.exec(output)
        if (found) resolve(found[1])
      })
    }
    closed.then(() => reject(new Error(output)))
  })
  return { url, output: () => output }
}

/** What a reader gets from a page: each element with an id, after a click on any button, and what went wrong. */
export async function behaviourOf(context, url, readyText) {
  const tab = await context.newPage()
  const faults = []
  tab.on('pageerror', ({ message }) => faults.push(message))
  tab.on('response', (response) => {
    if (response.status() >= 400 && !response.url().endsWith('favicon.ico')) faults.push(response.url())
  })
  await tab.goto(url)
  await tab.getByText(readyText).waitFor()
  for (const button of await tab.locator('button').all()) await button.click()
  const elements = await tab.evaluate(async () => {
    const widthOf = async (source) => {
      const picture = Object.assign(new Image(), { src: source })
      await picture.decode()
      return picture.naturalWidth
    }
    const found = {}
    for (const element of document.querySelectorAll('body [id]:not(script, #out)')) {
      const { color, paddingTop, backgroundImage } = getComputedStyle(element)
      const source = element.currentSrc ?? /^url\("(.*)"\)$/.exec(backgroundImage)?.[1]
      found[element.id] = {
        text: element.textContent,
        color,
        paddingTop,
        picture: source && (await widthOf(source)),
      }
    }
    return found
  })
  await tab.close()
  return { ...elements, faults }
}
