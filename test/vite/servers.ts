import { once } from 'node:events'
import { request } from 'node:http'
import htmledit from 'htmledit/vite'
import * as vite8 from 'vite'
import * as vite7 from 'vite7'
import { onTestFinished } from 'vitest'
import { snapshot } from '../site.ts'

export const vites = [
  ['Vite 8', vite8],
  ['Vite 7', vite7],
]

/** `options` go to the plugin, and the rest to Vite. */
function configFor(vite, site, { options, plugins = [], ...config }, log, notes = []) {
  const note = (line) => void log.push(line)
  const customLogger = {
    ...vite.createLogger('silent'),
    warn: note,
    warnOnce: note,
    error: note,
    info: (line) => notes.push(line),
  }
  const address = { host: '127.0.0.1', port: 0 }
  const own = { root: site.root, configFile: false, logLevel: 'silent', server: address, preview: address }
  return { ...vite.mergeConfig(own, config), customLogger, plugins: [htmledit(options), ...plugins] }
}

function clientOf(url) {
  const get = (path, init) => fetch(new URL(path, url), { redirect: 'manual', ...init })
  return {
    url,
    get,
    text: async (path) => (await get(path)).text(),
    status: async (path) => (await get(path)).status,
    /** Sends a path and headers as they are given, which `fetch` would tidy. */
    async rawStatus(path, headers = {}) {
      const [response] = await once(request(url, { path, headers }).end(), 'response')
      response.resume()
      return response.statusCode
    },
  }
}

export async function viteDev(vite, site, config = {}) {
  const log = []
  const server = await vite.createServer(configFor(vite, site, config, log))
  onTestFinished(() => server.close())
  await server.listen()
  return { ...clientOf(server.resolvedUrls.local[0]), server, log }
}

export async function viteBuild(vite, site, config = {}) {
  const log = []
  const notes = []
  await vite.build(configFor(vite, site, config, log, notes))
  const files = snapshot(site.path('dist'), 'utf8')
  return { files, names: Object.keys(files), log, notes }
}

export async function vitePreview(vite, site, config = {}) {
  const built = await viteBuild(vite, site, config)
  const server = await vite.preview(configFor(vite, site, config, built.log))
  onTestFinished(() => server.close())
  return { ...clientOf(server.resolvedUrls.local[0]), ...built }
}

/** Runs `htmledit serve` on a free port. */
export async function serve(site, ...flags) {
  const child = site.launch(['serve', '--port', '0', ...flags])
  const exited = once(child, 'close')
  const stop = async () => {
    child.kill('SIGINT')
    return (await exited)[0]
  }
  onTestFinished(stop)
  let output = ''
  const url = await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        output += chunk
        const found = /Serving at (\S+)\n/.exec(output)
        if (found) resolve(found[1])
      })
    }
    exited.then(() => reject(new Error(output)))
  })
  return { ...clientOf(url), stop, output: () => output }
}

/** Long enough for a busy machine. A poll ends as soon as it holds. */
export const patiently = { timeout: 15_000, interval: 25 }
