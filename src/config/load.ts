import { existsSync, readFileSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { error, Failure, type Message, note, placeOf, Refusal } from '../messages/message.ts'
import { realPath } from '../system/paths.ts'
import type { Bundle } from './bundle.ts'
import { CodeLoader, type LoadedCode } from './code-loader.ts'
import { feedsOf } from './feeds.ts'
import type { ResolvedConfig, Settings } from './settings.ts'

/** In order of preference. */
export const CONFIG_NAMES: string[] = ['ts', 'js', 'mjs', 'mts', 'cts', 'cjs'].map(
  (ending) => `htmledit.config.${ending}`,
)

export interface ConfigRequest<Config extends Settings> {
  /** Where the config file is looked for. Default: the current folder. */
  root?: string
  /** The config file, or `false` for none. */
  config?: string | false
  drafts?: boolean
  /** Keys that win over the file's. */
  overrides?: Config
  bundles?: Record<string, Bundle>
}

export interface LoadedConfig<Config extends Settings> {
  config: ResolvedConfig
  /** The keys as given, those that hold code included. */
  given: Config
  file: string | undefined
  loader: CodeLoader
  readsTheWorld: boolean
  notes: Message[]
}

export async function loadConfig<Config extends Settings>(
  request: ConfigRequest<Config>,
): Promise<LoadedConfig<Config>> {
  const start = resolve(request.root ?? '.')
  const [file, ...passedOver] = findConfigs(start, request.config)
  const root = realPath(file ? dirname(file) : start)
  const loader = new CodeLoader(root, request.bundles)
  const loaded = file ? await loader.load(file).catch(refuse) : undefined
  const overrides = withoutUndefined(request.overrides ?? {})

  if (file || Object.keys(overrides).length > 0) {
    const { checkConfig } = await import('./schema.ts')
    const source = file && { file: basename(file), text: readFileSync(file, 'utf8') }
    if (source && loaded) checkExport(loaded, source)
    const faults = [...(source ? checkConfig(loaded?.value, source) : []), ...checkConfig(overrides)]
    if (faults.length > 0) throw new Refusal(faults)
  }

  const given = { ...withoutUndefined(loaded?.value ?? {}), ...overrides } as Config
  const config = withDefaults(given, root, request.drafts ?? false)
  const notes = passedOver.map((other) =>
    note(
      'ignored-value',
      `This config is ignored, since there is also ${basename(file ?? '')}.`,
      'Remove one of them.',
      { file: basename(other) },
    ),
  )
  return { config, given, file, loader, readsTheWorld: loaded?.readsTheWorld ?? false, notes }
}

function findConfigs(folder: string, named: string | false | undefined): string[] {
  if (named === false) return []
  if (named === undefined) return CONFIG_NAMES.map((name) => join(folder, name)).filter(existsSync)
  const file = resolve(folder, named)
  if (existsSync(file)) return [file]
  throw new Refusal(error('bad-config', `There is no config file ${named}.`, 'Check the path.'))
}

function checkExport({ value, names }: LoadedCode, { file, text }: { file: string; text: string }): void {
  const refusal = (message: string, fix: string, where: RegExp) =>
    new Refusal(error('bad-config', message, fix, placeOf(file, text, Math.max(0, text.search(where)))))
  if (typeof value === 'function') {
    const fix = 'Export the object itself. The file may use `await` and `process.env` to make it.'
    throw refusal(
      'The config is a function, and must be an object.',
      fix,
      /\bexport default\b|\bmodule\.exports\b/,
    )
  }
  if (names.includes('default')) return
  const only = names.length > 0 ? `, only ${names.map((name) => `\`${name}\``).join(', ')}` : ''
  throw refusal(`The config has no default export${only}.`, 'Write `export default { … }`.', /^export\b/m)
}

function refuse(thrown: unknown): never {
  throw thrown instanceof Failure ? new Refusal(thrown.messages) : thrown
}

function withoutUndefined(object: object): object {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined))
}

export function withDefaults(given: Settings, root: string, drafts: boolean): ResolvedConfig {
  const { entities, modules, remark, remarkRehype, rehype, ...settings } = given as Settings &
    Record<string, unknown>
  const folder = (path: string) => realPath(resolve(root, path))
  const locale = settings.locale ?? Object.keys(settings.languages ?? {})[0]?.replaceAll('_', '-') ?? 'en-US'
  return {
    ...settings,
    root,
    drafts,
    source: folder(settings.source ?? 'site'),
    data: folder(settings.data ?? 'data'),
    templates: folder(settings.templates ?? 'templates'),
    plugins: folder(settings.plugins ?? 'plugins'),
    out: folder(settings.out ?? '_site'),
    base: normalBase(settings.base ?? (settings.url ? new URL(settings.url).pathname : '/')),
    urls: settings.urls ?? 'file',
    locale: locale === 'system' ? Intl.DateTimeFormat().resolvedOptions().locale : locale,
    site: settings.site ?? {},
    tables: settings.tables ?? {},
    feeds: feedsOf(settings.feed),
  }
}

/** `./`, or a path or address that ends in a slash. */
function normalBase(base: string): string {
  if (base === '.' || base === './') return './'
  const prefix = /^https?:\/\//i.test(base) ? base : `/${base.replace(/^\.?\/+/, '')}`
  return prefix.replace(/\/*$/, '/').replaceAll(' ', '%20')
}
