import { readFileSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { statOf } from '../system/fingerprint.ts'
import { packageFolder } from '../system/own-files.ts'
import { pathFrom, realPath } from '../system/paths.ts'

interface Manifest {
  type?: string
  dependencies?: Record<string, string>
  devDependencies?: Record<string, string>
}

/** Vite warns of a vite.config.ts in a CommonJS package, which is what `npm init` makes. */
export function viteConfigNameIn(folder: string): string {
  const manifest = manifestIn(folder)
  return !manifest || manifest.type === 'module' ? 'vite.config.ts' : 'vite.config.mts'
}

/** The package.json of a new Vite project in this folder. */
export function viteManifestFor(folder: string): string {
  const manifest = {
    private: true,
    type: 'module',
    scripts: { dev: 'vite', build: 'vite build', preview: 'vite preview' },
    devDependencies: { htmledit: ownSpecifierFrom(realPath(resolve(folder))), vite: '^8.0.0' },
  }
  return `${JSON.stringify(manifest, undefined, 2)}\n`
}

/** The command that makes a project's own package.json enough for the starter. */
export function installCommandFor(folder: string): string | undefined {
  const root = realPath(resolve(folder))
  if (!ownSpecifierIn(root)) return `npm install --save-dev vite ${JSON.stringify(ownSpecifierFrom(root))}`
  return statOf(join(root, 'node_modules/htmledit')) ? undefined : 'npm install'
}

/** Installs htmledit from wherever this copy came: its name alone would mean the registry's package. */
function ownSpecifierFrom(folder: string): string {
  const installer = packageFolder.split(/[\\/]node_modules[\\/]/)[0] as string
  const given = basename(dirname(packageFolder)) === 'node_modules' ? ownSpecifierIn(installer) : undefined
  if (given && !given.startsWith('file:')) return given
  const file = given && resolve(installer, given.slice('file:'.length))
  return `file:${pathFrom(folder, file && statOf(file) ? file : packageFolder)}`
}

function ownSpecifierIn(folder: string): string | undefined {
  const { dependencies, devDependencies } = manifestIn(folder) ?? {}
  return dependencies?.htmledit ?? devDependencies?.htmledit
}

function manifestIn(folder: string): Manifest | undefined {
  try {
    return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
  } catch {
    return undefined
  }
}
