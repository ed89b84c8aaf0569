import { randomUUID } from 'node:crypto'
import { join } from 'node:path'
import { getHeapStatistics } from 'node:v8'
import type { Bundle } from '../config/bundle.ts'
import type { CodeLoader } from '../config/code-loader.ts'
import { loadConfig, withDefaults } from '../config/load.ts'
import type { ResolvedConfig } from '../config/settings.ts'
import { tableNamed } from '../config/text-steps.ts'
import { error, Failure, type Message, Refusal } from '../messages/message.ts'
import { discoverModules } from '../modules/discover.ts'
import type { Candidate } from '../modules/module.ts'
import { orderModules } from '../modules/order.ts'
import { resolveModules, type Verdict } from '../modules/resolve.ts'
import { explainVerdicts, findClashes, findTwins } from '../modules/review.ts'
import { CONFIG_MODULE } from '../modules/runtime.ts'
import { builtInModules, defaultPlace, hasPeers } from '../stages/built-in.ts'
import { fingerprint } from '../system/fingerprint.ts'
import { buildId, version } from '../system/own-files.ts'
import { pathFrom } from '../system/paths.ts'
import { checkFeeds } from './check-feeds.ts'
import { misspeltCodes } from './silence.ts'
import type { Theme } from './theme.ts'
import { loadTheme, overTheme } from './theme.ts'
import type { Config } from './user-config.ts'

export interface ProjectRequest {
  root?: string | undefined
  config?: string | false | undefined
  drafts?: boolean | undefined
  overrides?: Config
  /** Whether plugins/ is searched even when there is no config file. Default: `true`. */
  alwaysScanPlugins?: boolean
  /** Bundles to start from, in place of the saved ones. */
  bundles?: Record<string, Bundle> | undefined
}

/** A config and its modules, resolved and ordered. No hook has run yet. */
export interface Project {
  request: ProjectRequest
  config: ResolvedConfig
  configFile: string | undefined
  loader: CodeLoader
  /** Every version that was found. */
  verdicts: Verdict[]
  /** The loaded modules in stage order; empty when `messages` has an error. */
  ordered: Candidate[]
  messages: Message[]
  /** Differs whenever the config, a module or htmledit itself could render a page differently. */
  key: string
  /** False when a pure module's options may have come from somewhere that `key` cannot see. */
  isCacheable: boolean
}

// A module passed to `build` can hide options in a closure, so only the very same object counts as the same.
const identities = new WeakMap<object, string>()

/** Like `inspectProject`, and refuses a project whose modules cannot run. */
export async function openProject(request: ProjectRequest): Promise<Project> {
  const project = await inspectProject(request)
  if (project.messages.some(({ severity }) => severity === 'error')) throw new Refusal(project.messages)
  return project
}

export async function inspectProject(request: ProjectRequest): Promise<Project> {
  const {
    config: own,
    given,
    file: configFile,
    loader,
    readsTheWorld,
    notes,
  } = await loadConfig<Config>(request)
  const theme = own.theme === undefined ? undefined : await loadTheme(own, configFile, loader)
  const config = theme ? themed(own, given, theme) : own
  checkAgreement(config, configFile)
  checkFeeds(config, configFile)
  const scanProject = Boolean(configFile) || request.alwaysScanPlugins !== false
  const found = await discoverModules({
    config,
    configFile,
    listed: [theme?.specifier, ...(given.modules ?? [])],
    scanProject,
    loader,
  })
  const builtIn = builtInModules.map((module): Candidate => ({ module, origin: 'built-in' }))
  const memoryMB = Math.floor(getHeapStatistics().heap_size_limit / 2 ** 20)
  const machine = { htmledit: version, node: process.versions.node, platform: process.platform, memoryMB }
  const verdicts = resolveModules([...builtIn, ...found.candidates], machine)
  const loaded: Candidate[] = verdicts.filter(({ fate }) => fate === 'loaded')
  const twins = findTwins(found.candidates, config.root)
  const messages = [
    ...notes,
    ...misspeltCodes(config, configFile ? { file: pathFrom(config.root, configFile) } : {}),
    ...found.messages,
    ...twins,
    ...explainVerdicts(verdicts, config.root),
    ...findClashes(loaded, config.root),
  ]

  const { entities, remark, remarkRehype, rehype, pure } = given
  const code = { entities, remark, remarkRehype, rehype }
  const hasCode = Object.values(code).some(Boolean)
  if (hasCode) {
    loaded.push({
      module: { name: CONFIG_MODULE, version, ...code, pure },
      origin: 'config',
      file: configFile,
    })
  }
  const listed = found.candidates.filter(({ origin }) => origin === 'config').map(({ module }) => module)
  let ordered: Candidate[] = []
  try {
    const names = (modules: { name: string }[]) => modules.map(({ name }) => name)
    ordered = orderModules(loaded, {
      ...defaultPlace,
      builtIn: names(builtInModules),
      configured: [CONFIG_MODULE, ...names(listed)],
    })
  } catch (thrown) {
    if (!(thrown instanceof Failure)) throw thrown
    messages.push(...thrown.messages)
  }

  const passedIn = request.overrides?.modules
    ? found.candidates.filter(({ file }) => file === configFile)
    : []
  const passedCode = pure ? Object.keys(code).map((name) => request.overrides?.[name as keyof Config]) : []
  const passed = [...passedIn.map(({ module }) => module), ...passedCode.filter(Boolean)] as object[]
  for (const each of passed) identities.set(each, identities.get(each) ?? randomUUID())
  const modules = ordered.map(({ module, origin }) => (origin === 'built-in' ? module.name : module))
  const passedIds = passed.map((each) => identities.get(each))
  const key = fingerprint([
    version,
    buildId,
    process.version,
    config,
    modules,
    passedIds,
    loader.fingerprint,
    hasPeers(config),
  ])
  const hasOptions =
    (pure && hasCode) || found.candidates.some(({ module, file }) => module.pure && file === configFile)
  return {
    request,
    config,
    configFile,
    loader,
    verdicts,
    ordered,
    messages,
    key,
    isCacheable:
      !(readsTheWorld && hasOptions) &&
      !loaded.some(({ module, file }) => module.pure && loader.loadsLate(file)),
  }
}

function themed({ root, drafts }: ResolvedConfig, given: Config, theme: Theme): ResolvedConfig {
  const globs = Object.keys(theme.settings.defaults ?? {}).filter((glob) => !given.defaults?.[glob])
  const themeParts = { templates: join(theme.folder, 'templates'), files: join(theme.folder, 'site'), globs }
  return { ...withDefaults(overTheme(theme, given), root, drafts), themeParts }
}

/** Faults that lie between two keys. */
function checkAgreement(
  { convert, tables, feeds, url, root }: ResolvedConfig,
  configFile: string | undefined,
): void {
  const place = configFile ? { file: pathFrom(root, configFile) } : {}
  if (feeds.length > 0 && !url) {
    const fix = "Add the site's address, as in url: 'https://example.com/'."
    throw new Refusal(error('bad-config', '`feed` needs `url`, since a feed has absolute links.', fix, place))
  }
  try {
    if (typeof convert === 'string') tableNamed(convert, tables, place)
  } catch (thrown) {
    throw new Refusal((thrown as Failure).messages)
  }
}
