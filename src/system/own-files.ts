import { readdirSync, readFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { fileURLToPath } from 'node:url'
import { entries } from './entries.ts'
import { isWithin, pathFrom } from './paths.ts'

const PUBLIC_ENTRY = /^htmledit(?:\/(module|text|tree|unified|url|vite))?$/
// The tests run the source as it is. The build puts every chunk directly in dist/.
const isSource = import.meta.url.endsWith('.ts')
const top = new URL(isSource ? '..' : '.', import.meta.url)

export function entryUrl(name: keyof typeof entries): URL {
  return new URL(isSource ? entries[name] : `${name}.js`, top)
}

/** Undefined when the source is run as it is. */
export function packedUrl(name: string): URL | undefined {
  return isSource ? undefined : new URL(`packed-${name}.js`, top)
}

/** This copy's file for an import such as `htmledit/tree`, so that a config works with a global install too. */
export function ownImport(specifier: string): string | undefined {
  const [isOurs, name = 'index'] = PUBLIC_ENTRY.exec(specifier) ?? []
  return isOurs && entryUrl(name as keyof typeof entries).href
}

export const isOwnFile = (url: string): boolean => url.startsWith(top.href)

export const packageFolder: string = dirname(fileURLToPath(top))

export const themesUrl: URL = new URL('themes/', top)

/** Names a file of a built-in theme as `(docs theme) templates/header.html`, wherever htmledit is installed. */
export function nameInTheme(file: string): string | undefined {
  const themes = fileURLToPath(themesUrl)
  return isWithin(themes, file) ? pathFrom(themes, file).replace(/^([^/]+)\//, '($1 theme) ') : undefined
}

export const version: string = JSON.parse(readFileSync(new URL('../package.json', top), 'utf8')).version

/** Tells two builds of one version apart, as with a git install: a chunk's name has a hash of its code. */
export const buildId: string = readdirSync(top).join()
