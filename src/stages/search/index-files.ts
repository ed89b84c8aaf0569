import { createHash } from 'node:crypto'
import { existsSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { fail } from 'htmledit/module'

export const FOLDER = 'pagefind/'
export const ENTRY = 'pagefind-entry.json'
/** Says what the index was made from, and lists its files with their hashes. */
const RECEIPT = 'htmledit.json'
const RECEIPT_VERSION = 1
const SAFE_PATH = /^(?:\w+\/)?\w[\w.-]*$/
// The box is our own, so Pagefind's ready-made interfaces are left out.
const UNUSED = /-ui\.|highlight/

export interface Searchable {
  url: string
  language: string
  html: string
}

type Files = [path: string, content: Uint8Array | string][]

/** Pagefind has one service for the whole process, so builds take turns. */
let turn: Promise<unknown> = Promise.resolve()

const hashOf = (content: Uint8Array | string) => createHash('sha1').update(content).digest('hex')

/** The files of the index. Those in the output folder are used again if they were made from the same pages. */
export async function indexFiles(pages: Searchable[], out: string): Promise<Files> {
  if (pages.length === 0) return [[ENTRY, '{"languages":{}}']]
  const source = hashOf(pagefindVersion() + pages.map((page) => hashOf(JSON.stringify(page))).join())
  const files = earlierFiles(join(out, FOLDER), source) ?? (await inTurn(() => runPagefind(pages)))
  const hashes = files.map(([path, content]) => [path, hashOf(content)])
  return [...files, [RECEIPT, JSON.stringify({ version: RECEIPT_VERSION, source, files: hashes })]]
}

function earlierFiles(folder: string, source: string): Files | undefined {
  try {
    const receipt = JSON.parse(readFileSync(join(folder, RECEIPT), 'utf8'))
    if (receipt.version !== RECEIPT_VERSION || receipt.source !== source) return undefined
    const files: Files = []
    for (const [path, hash] of receipt.files) {
      const content = SAFE_PATH.test(path) && readFileSync(join(folder, path))
      if (!content || hashOf(content) !== hash) return undefined
      files.push([path, content])
    }
    return files
  } catch {
    // What is missing or damaged is made again.
    return undefined
  }
}

/** The package exports neither its version nor its manifest. */
function pagefindVersion(): string {
  const folders = createRequire(import.meta.url).resolve.paths('pagefind') ?? []
  const manifest = folders.map((folder) => join(folder, 'pagefind/package.json')).find(existsSync)
  return manifest ? JSON.parse(readFileSync(manifest, 'utf8')).version : ''
}

function inTurn(work: () => Promise<Files>): Promise<Files> {
  const result = turn.then(work)
  turn = result.catch(() => {})
  return result
}

async function runPagefind(pages: Searchable[]): Promise<Files> {
  const { pagefind, index } = await start()
  const check = (errors: string[], what: string) => {
    if (errors.length > 0) fail(`Pagefind cannot index ${what}: ${errors.join(' ')}`)
  }
  try {
    // One at a time, since a page's number in the index is its place in the queue.
    for (const { url, language, html } of pages)
      check(
        (await index.addHTMLFile({ url, content: `<html lang="${language}">${html}</html>` })).errors,
        url,
      )
    const { files, errors } = await index.getFiles()
    check(errors, 'the site')
    return files
      .filter(({ path }) => !UNUSED.test(path))
      .map(({ path, content }): Files[number] => [path.replaceAll('\\', '/'), content])
      .sort(([a], [b]) => (a < b ? -1 : 1))
  } finally {
    await pagefind.close()
  }
}

async function start() {
  const pagefind = await import('pagefind').catch(() => undefined)
  let giveUp = () => {}
  // A program that dies at once leaves the question unanswered, and Node with nothing to wait for.
  const silence = new Promise<undefined>((resolve) => {
    giveUp = () => resolve(undefined)
    process.once('beforeExit', giveUp)
  })
  const answer = await Promise.race([pagefind?.createIndex(), silence]).catch(() => undefined)
  process.off('beforeExit', giveUp)
  if (pagefind && answer?.index) return { pagefind, index: answer.index }
  await pagefind?.close()
  const platform = `${process.platform}-${process.arch}`
  return fail(
    `The site has no search index, since Pagefind's program for ${platform} is missing or does not start.`,
    {
      code: 'missing-file',
      fix: 'Install again with optional dependencies, name your own copy in PAGEFIND_BINARY_PATH, or set `search: false`.',
    },
  )
}
