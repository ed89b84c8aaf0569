import type { Settings } from '../config/settings.ts'
import type { Entity } from '../entities/context.ts'
import type { ModuleOption } from '../modules/discover.ts'
import type { Module } from '../modules/module.ts'

export interface Config extends Settings, Pick<Module, 'remark' | 'remarkRehype' | 'rehype'> {
  /** Your own entities: text, `{ html }`, `{ file }` or a function. */
  entities?: Record<string, Entity>
  /** Modules: objects, paths, or the names of npm packages. */
  modules?: ModuleOption[]
  /** Promises of the config's own functions and plugins what `pure` does in a module, so they are cached. */
  pure?: boolean
}

/** Gives a config its types. */
export function defineConfig(config: Config): Config {
  return config
}

/** Config keys given here win over the config file's. Relative paths count from the project root. */
export interface BuildOptions extends Config {
  /** The project's folder, where the config file is looked for. Default: the current one. */
  root?: string
  /** The config file, or `false` for none. Its folder becomes the project root. */
  config?: string | false
  /** Let warnings fail the build. */
  strict?: boolean
  /** Build pages marked `draft` too. */
  drafts?: boolean
  /** Render every page, whatever the cache says. */
  force?: boolean
  /** How many threads render pages. Default: as many as pay off. */
  jobs?: number
  /** Stops the build. Modules still exit. */
  signal?: AbortSignal
}
