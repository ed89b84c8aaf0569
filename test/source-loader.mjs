// Lets Node run src/ with no build: `node --import ./test/source-loader.mjs src/cli/main.ts`.
import { hash, randomUUID } from 'node:crypto'
import fs from 'node:fs'
import { register } from 'node:module'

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
  const kept = new URL(hash('sha1', text), cache)
  if (!fs.existsSync(kept)) {
    const aside = new URL(randomUUID(), cache)
    fs.mkdirSync(cache, { recursive: true })
    // Types become spaces, so a stack trace has the source's own lines and columns.
    fs.writeFileSync(aside, (await import('ts-blank-space')).default(text))
    fs.renameSync(aside, kept)
  }
  return { format: 'module', source: fs.readFileSync(kept, 'utf8'), shortCircuit: true }
}
