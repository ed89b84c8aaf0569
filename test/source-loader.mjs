// Lets Node run src/ with no build: `node --import ./test/source-loader.mjs src/cli/main.ts`.
import { hash, randomUUID } from 'node:crypto'
import fs from 'node:fs'
import { register } from 'node:module'
import { fileURLToPath } from 'node:url'

const source = new URL('../src/', import.meta.url).href
const cache = new URL('../node_modules/.cache/htmledit-source/', import.meta.url)

// Node loads this file once more, in the thread that runs the hooks below.
if (!import.meta.url.endsWith('?hooks')) register(`${import.meta.url}?hooks`)

export function resolve(specifier, context, next) {
  if (!context.parentURL?.startsWith(source)) return next(specifier, context)
  if (specifier.startsWith('.'))
    return { url: new URL(specifier, context.parentURL).href, shortCircuit: true }
  const entry = /^htmledit\/(\w+)$/.exec(specifier)?.[1]
  return entry ? { url: `${source}${entry}.ts`, shortCircuit: true } : next(specifier, context)
}

export async function load(url, context, next) {
  if (!url.startsWith(source)) return next(url, context)
  const text = fs.readFileSync(new URL(url), 'utf8')
  const kept = new URL(hash('sha1', url + text), cache)
  if (!fs.existsSync(kept)) {
    const aside = new URL(randomUUID(), cache)
    fs.mkdirSync(cache, { recursive: true })
    fs.writeFileSync(aside, await withoutTypes(fileURLToPath(url), text))
    fs.renameSync(aside, kept)
  }
  return { format: 'module', source: fs.readFileSync(kept, 'utf8'), shortCircuit: true }
}

async function withoutTypes(file, text) {
  const { transformSync } = await import('rolldown/utils')
  const { code, map, errors } = transformSync(file, text, { sourcemap: true })
  if (errors.length > 0) throw errors[0]
  const json = JSON.stringify({ ...map, sourcesContent: undefined })
  return `${code}\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(json).toString('base64')}`
}
