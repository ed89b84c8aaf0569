import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, isAbsolute, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { CodeLoader } from '../config/code-loader.ts'
import { merged } from '../config/merge.ts'
import type { ResolvedConfig, Settings } from '../config/settings.ts'
import { error, Failure, Refusal, reasonOf } from '../messages/message.ts'
import { didYouMean } from '../messages/suggest.ts'
import { MODULE_ENDINGS } from '../modules/discover.ts'
import type { Module } from '../modules/module.ts'
import { placeInConfig } from '../source/config-place.ts'
import { statOf } from '../system/fingerprint.ts'
import { themesUrl } from '../system/own-files.ts'
import { nearest, pathFrom, realPath } from '../system/paths.ts'

export interface Theme {
  folder: string
  /** What to import for its module. A theme of plain files has none. */
  specifier: string | undefined
  /** Its config defaults. */
  settings: Settings
}

export const BUILT_IN_THEMES: string[] = ['docs', 'blog']
// These say where the project's own things are, or what code runs, and so are the project's to give.
const NOT_A_THEMES =
  'source templates plugins data out theme userModules modules entities remark remarkRehype rehype pure'.split(
    ' ',
  )
const MERGED = ['site', 'labels', 'markdown', 'tables']

/** Finds the config's theme and reads its defaults. A theme is a folder with `templates/`, `site/` and a module, or some of them. */
export async function loadTheme(
  config: ResolvedConfig,
  configFile: string | undefined,
  loader: CodeLoader,
): Promise<Theme> {
  const { theme: name = '', root } = config
  const refusal = (message: string, fix: string) =>
    new Refusal(
      error('bad-config', message, fix, configFile ? placeInConfig(['theme'], configFile, root) : {}),
    )
  const found = locate(name, root)
  if (!found)
    throw refusal(
      `There is no theme "${name}".`,
      didYouMean(name, BUILT_IN_THEMES) ??
        `Give ${BUILT_IN_THEMES.join(' or ')}, a path such as ./theme, or a package that is installed.`,
    )
  const { folder, specifier } = found
  if (!specifier && !['templates', 'site'].some((part) => existsSync(join(folder, part))))
    throw refusal(`The theme "${name}" has no templates/, no site/ and no module.`, 'Check its path.')
  if (!specifier) return { folder, specifier, settings: {} }

  let settings: unknown
  try {
    const { value } = await loader.load(specifier)
    const exported = [await (typeof value === 'function' ? value() : value)].flat() as (Module | undefined)[]
    const given = exported.find((module) => module?.config)?.config ?? {}
    settings = typeof given === 'function' ? given(config) : given
  } catch (thrown) {
    throw thrown instanceof Failure
      ? new Refusal(thrown.messages)
      : refusal(`The theme "${name}" failed: ${reasonOf(thrown)}`, 'Correct it, or tell its author.')
  }
  const { checkConfig } = await import('../config/schema.ts')
  const taken = NOT_A_THEMES.filter((key) => key in Object(settings))
  const faults = [
    ...checkConfig(settings),
    ...taken.map((key) =>
      error(
        'bad-config',
        `\`${key}\` is not a theme's to set.`,
        'Remove it. Entities and plugins go in the module itself.',
      ),
    ),
  ]
  const place = { file: pathFrom(root, folder) }
  if (faults.length > 0)
    throw new Refusal(
      faults.map((fault) => ({ ...fault, message: `In the theme's \`config\`: ${fault.message}`, ...place })),
    )
  return { folder, specifier, settings: settings as Settings }
}

function locate(name: string, root: string): Omit<Theme, 'settings'> | undefined {
  const indexIn = (folder: string) =>
    MODULE_ENDINGS.map((ending) => join(folder, `index.${ending}`)).find(existsSync)
  const isPath = name.startsWith('.') || isAbsolute(name)
  const [installed] =
    isPath || BUILT_IN_THEMES.includes(name) ? [] : nearest(root, join('node_modules', name))
  const path = BUILT_IN_THEMES.includes(name)
    ? fileURLToPath(new URL(name, themesUrl))
    : (installed ?? resolve(root, name))
  const stats = statOf(path)
  if (!stats) return undefined
  if (stats.isFile()) return { folder: realPath(dirname(path)), specifier: path }
  const manifest = readdirSync(path).includes('package.json') ? readManifest(join(path, 'package.json')) : {}
  const main = typeof manifest.main === 'string' ? join(path, manifest.main) : undefined
  const specifier = installed && (manifest.exports || main) ? name : (main ?? indexIn(path))
  return { folder: realPath(path), specifier }
}

function readManifest(file: string): { main?: unknown; exports?: unknown } {
  try {
    return JSON.parse(readFileSync(file, 'utf8')) ?? {}
  } catch {
    return {}
  }
}

/** The project's keys over the theme's. Groups of values are merged, and the project's `defaults` come last. */
export function overTheme<Config extends Settings>({ settings }: Theme, given: Config): Config {
  const [under, over] = [settings, given] as Record<string, unknown>[] as [
    Record<string, object>,
    Record<string, object>,
  ]
  const both = MERGED.filter((key) => under[key] && over[key]).map((key) => [
    key,
    merged(under[key] as object, over[key] as object),
  ])
  const kept = Object.entries(settings.defaults ?? {}).filter(([glob]) => !given.defaults?.[glob])
  const own = Object.entries(given.defaults ?? {}).map(([glob, data]) => [
    glob,
    { ...settings.defaults?.[glob], ...data },
  ])
  const defaults = kept.length + own.length > 0 ? { defaults: Object.fromEntries([...kept, ...own]) } : {}
  const set = Object.entries(settings).filter(([, value]) => value !== undefined)
  return { ...Object.fromEntries(set), ...given, ...Object.fromEntries(both), ...defaults }
}
