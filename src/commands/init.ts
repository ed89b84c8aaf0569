import { existsSync, lstatSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { CONFIG_NAMES } from '../config/load.ts'
import { formatOf, PAGE_ENDINGS, withoutExtension } from '../markup/origin.ts'
import { themesUrl } from '../system/own-files.ts'
import { installCommandFor, viteConfigNameIn, viteManifestFor } from './vite-project.ts'

const VITE_CONFIGS = ['js', 'mjs', 'ts', 'cjs', 'mts', 'cts'].map((ending) => `vite.config.${ending}`)

export interface Started {
  written: string[]
  /** The starter's files that the folder already had, in this format or another. */
  kept: string[]
  /** The commands that show the site. */
  next: string[]
}

/** Writes a starter site into a folder, and never overwrites a file. */
export function writeStarter(folder: string, name: string): Started {
  const starter = fileURLToPath(new URL(`starters/${name}`, themesUrl))
  const files = readdirSync(starter, { recursive: true, encoding: 'utf8' })
    .filter((path) => lstatSync(join(starter, path)).isFile())
    .map((path): [string, string | Buffer] => [path.replaceAll(sep, '/'), readFileSync(join(starter, path))])
  // npm leaves a .gitignore out of a package, so this one is not a file of the starter.
  const isVite = name === 'vite'
  files.push(['.gitignore', `${isVite ? 'dist' : '_site'}/\nnode_modules/\n`])
  for (const file of files) if (file[0] === 'vite.config.ts') file[0] = viteConfigNameIn(folder)
  if (isVite) files.push(['package.json', viteManifestFor(folder)])

  const started: Started = { written: [], kept: [], next: ['npx htmledit serve'] }
  for (const [path, content] of files.sort(([a], [b]) => (a < b ? -1 : 1))) {
    const existing = rivalsOf(path).find((rival) => existsSync(join(folder, rival)))
    if (existing) {
      started.kept.push(existing)
      continue
    }
    mkdirSync(dirname(join(folder, path)), { recursive: true })
    writeFileSync(join(folder, path), content, { flag: 'wx' })
    started.written.push(path)
  }
  if (isVite) {
    const start = started.written.includes('package.json') ? 'npm run dev' : 'npx vite'
    started.next = [installCommandFor(folder) ?? [], start].flat()
  }
  return started
}

/** The files that do the same job as this one, and would clash with it or be hidden by it. */
function rivalsOf(path: string): string[] {
  if (CONFIG_NAMES.includes(path)) return CONFIG_NAMES
  if (VITE_CONFIGS.includes(path)) return VITE_CONFIGS
  return formatOf(path) ? PAGE_ENDINGS.map((ending) => `${withoutExtension(path)}.${ending}`) : [path]
}
