import { readdirSync, readFileSync } from 'node:fs'

// The build puts every chunk directly in dist/, so this is the package's own manifest.
export const version: string = JSON.parse(
  readFileSync(new URL('../package.json', import.meta.url), 'utf8'),
).version

/** Tells two builds of one version apart, as with a git install: a chunk's name has a hash of its code. */
export const buildId: string = readdirSync(new URL('.', import.meta.url)).join()
