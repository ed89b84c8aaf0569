import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { isAbsolute, join, resolve } from 'node:path'
import type { CodeLoader } from '../config/code-loader.ts'
import { placeOfKey } from '../config/place-of-key.ts'
import type { ResolvedConfig } from '../config/settings.ts'
import { error, Failure, type Message, note, Refusal } from '../messages/message.ts'
import { statOf } from '../system/fingerprint.ts'
import { pathFrom, realPath } from '../system/paths.ts'
import type { Candidate, Module } from './module.ts'

/** An object, a path, a package's name, or a list of them. False values are skipped, as in Vite. */
export type ModuleOption = Listed | Promise<Listed | Listed[]> | ModuleOption[]
type Listed = Module | string | false | null | undefined

export interface Search {
  config: ResolvedConfig
  configFile: string | undefined
  listed: ModuleOption[]
  scanProject: boolean
  loader: CodeLoader
}

export interface Discovery {
  candidates: Candidate[]
  messages: Message[]
}

export const MODULE_ENDINGS: string[] = ['ts', 'js', 'mjs', 'mts', 'cts', 'cjs']
const COMMON_JS = /\.c[jt]s$/

function userModulesFolder(): string {
  const { XDG_CONFIG_HOME, APPDATA } = process.env
  const platformDefault =
    process.platform === 'win32'
      ? (APPDATA ?? join(homedir(), 'AppData', 'Roaming'))
      : join(homedir(), process.platform === 'darwin' ? 'Library/Application Support' : '.config')
  return join(XDG_CONFIG_HOME || platformDefault, 'htmledit', 'plugins')
}

/** Imports every module that the config lists or the folders hold. A fault in a listed one is refused. */
export async function discoverModules({
  config,
  configFile,
  listed,
  scanProject,
  loader,
}: Search): Promise<Discovery> {
  const found: Discovery = { candidates: [], messages: [] }
  const shown = (file: string | undefined) => (file ? { file: pathFrom(config.root, file) } : {})

  async function add(
    option: ModuleOption,
    origin: Candidate['origin'],
    file: string | undefined,
  ): Promise<void> {
    const value = await option
    if (Array.isArray(value)) for (const item of value) await add(item, origin, file)
    else if (typeof value === 'string' && file === configFile)
      await load(specifierOf(value, config.root), origin)
    else if (value) await accept(value, origin, file)
  }

  async function accept(
    value: unknown,
    origin: Candidate['origin'],
    file: string | undefined,
  ): Promise<void> {
    const { checkManifest } = await import('./manifest.ts')
    const name = (value as Partial<Module> | undefined)?.name
    const label = typeof value === 'object' && typeof name === 'string' ? `Module ${name}` : 'A module'
    const faults = checkManifest(value).map(({ keys, message, fix }) => {
      const place = file
        ? placeOfKey(keys, { file: pathFrom(config.root, file), text: readFileSync(file, 'utf8') })
        : {}
      return error('bad-module', `${label} cannot be loaded. ${message}`, fix, place)
    })
    if (faults.length > 0) fail(faults, origin)
    else found.candidates.push({ module: value as Module, origin, file })
  }

  async function load(specifier: string, origin: Candidate['origin']): Promise<void> {
    try {
      const { value, file } = await loader.load(specifier)
      // A factory that is only named gets no options.
      const exported = typeof value === 'function' ? await callFactory(value as () => unknown) : value
      await (exported ? add(exported as ModuleOption, origin, file) : accept(exported, origin, file))
    } catch (thrown) {
      if (!(thrown instanceof Failure) || thrown instanceof Refusal) throw thrown
      fail(
        thrown.messages.map((message) => ({ ...shown(configFile), ...message, code: 'bad-module' })),
        origin,
      )
    }
  }

  function fail(faults: Message[], origin: Candidate['origin']): void {
    if (origin === 'config') throw new Refusal(faults)
    found.messages.push(...faults.map((fault) => ({ ...fault, severity: 'warning' as const })))
  }

  /** A .cjs or .cts file is as often a helper, a script or a compiled copy, so no fault in one is a warning. */
  async function loadCommonJs(files: string[], origin: Candidate['origin']): Promise<void> {
    const doubts = new Map<string, Message[]>()
    const isImported = (file: string) => loader.isImported(realPath(file))
    for (const file of files) {
      const isListed = found.candidates.some((other) => other.file === realPath(file))
      if (isListed || isImported(file) || !/\bexports?\b/.test(readFileSync(file, 'utf8'))) continue
      const [candidates, messages] = [found.candidates.length, found.messages.length]
      await load(file, origin)
      const faults = found.messages.splice(messages).slice(0, 1)
      for (const candidate of found.candidates.splice(candidates)) {
        const { name, version } = candidate.module
        const isCopy = found.candidates.some(
          ({ module }) => module.name === name && module.version === version,
        )
        if (!isCopy) found.candidates.push(candidate)
        else
          faults.push(
            note(
              'bad-module',
              `Module ${name} ${version} is loaded from another file.`,
              'Remove one of them.',
              shown(file),
            ),
          )
      }
      doubts.set(file, faults)
    }
    for (const [file, faults] of doubts) {
      for (const fault of isImported(file) ? [] : faults) {
        const fix = `${fault.fix ?? ''} If it is a helper, start its name with _.`.trim()
        found.messages.push({ ...fault, severity: 'note', fix })
      }
    }
  }

  async function loadFolder(folder: string, origin: Candidate['origin']): Promise<void> {
    const files = moduleFiles(folder)
    for (const file of files) if (!COMMON_JS.test(file)) await load(file, origin)
    await loadCommonJs(
      files.filter((file) => COMMON_JS.test(file)),
      origin,
    )
  }

  await add(listed, 'config', configFile)
  if (scanProject) await loadFolder(config.plugins, 'project')
  if (config.userModules) await loadFolder(userModulesFolder(), 'user')
  return found
}

async function callFactory(factory: () => unknown): Promise<unknown> {
  try {
    const made = await factory()
    return typeof made === 'object' ? made : factory
  } catch {
    return factory
  }
}

function specifierOf(named: string, root: string): string {
  const isPath =
    named.startsWith('.') ||
    isAbsolute(named) ||
    (/[\\/]|\.[cm]?[jt]s$/.test(named) && existsSync(join(root, named)))
  return isPath ? resolve(root, named) : named
}

function moduleFiles(folder: string): string[] {
  if (!statOf(folder)?.isDirectory()) return []
  return readdirSync(folder)
    .filter((name) => !/^[._]|^node_modules$|\.(?:d|test|spec)\.[cm]?[jt]s$/.test(name))
    .sort()
    .flatMap((name) => {
      const path = join(folder, name)
      if (!statOf(path)?.isDirectory())
        return MODULE_ENDINGS.some((ending) => name.endsWith(`.${ending}`)) ? [path] : []
      return MODULE_ENDINGS.map((ending) => join(path, `index.${ending}`)).find(existsSync) ?? []
    })
}
