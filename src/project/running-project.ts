import type { ResolvedConfig } from '../config/settings.ts'
import type { Definition } from '../entities/host.ts'
import type { Origin } from '../markup/origin.ts'
import { CONFIG_MODULE, type Instance, Runtime, type RuntimeOptions } from '../modules/runtime.ts'
import { pathFrom } from '../system/paths.ts'
import type { Project } from './open-project.ts'
import { Pipeline } from './pipeline.ts'

/** A project whose modules are running. It outlives any one index of the site, as a dev server needs. */
export class RunningProject {
  readonly project: Project
  readonly config: ResolvedConfig
  readonly signal: AbortSignal | undefined
  readonly runtime: Runtime
  readonly pipeline: Pipeline
  /** The entities of the config and the modules. */
  readonly definitions: Map<string, Definition> = new Map()
  /** The module that works out each of these keys of a page. */
  readonly fields: Map<string, Instance> = new Map()
  /** The module that gives each of these groups of values. */
  readonly values: Map<string, Instance> = new Map()
  /** Stands for the config, whose URLs are relative to the site's root. */
  readonly siteOrigin: Origin
  /** Whether a module of the project's has a say in the index, and so may put any value in it. */
  readonly hasCustomIndex: boolean

  constructor(project: Project, options: Omit<RuntimeOptions, 'config'> = {}) {
    const { config, configFile, ordered } = project
    this.project = project
    this.config = config
    this.signal = options.signal
    this.runtime = new Runtime(ordered, { ...options, config })
    this.pipeline = new Pipeline(this.runtime)
    this.hasCustomIndex = this.runtime.instances.some(
      ({ module, isBuiltIn }) => !isBuiltIn && (module.prepare || module.generate),
    )
    const originOf = (file: string | undefined): Origin => {
      return {
        file: file ? pathFrom(config.root, file) : 'config',
        format: 'html',
        kind: 'template',
        text: '',
        folder: '',
      }
    }
    this.siteOrigin = originOf(configFile)

    const rank = ({ module, isBuiltIn }: Runtime['instances'][number]) =>
      module.name === CONFIG_MODULE ? 2 : Number(!isBuiltIn)
    for (const instance of this.runtime.instances.toSorted((a, b) => rank(a) - rank(b))) {
      for (const key of Object.keys(instance.module.fields ?? {})) this.fields.set(key, instance)
      for (const name of Object.keys(instance.module.values ?? {})) this.values.set(name, instance)
      for (const [name, given] of Object.entries(instance.module.entities ?? {})) {
        const entity =
          typeof given === 'object' && 'file' in given ? { file: instance.resolve(given.file) } : given
        this.definitions.set(name, {
          entity,
          origin: originOf(instance.candidate.file),
          owner: instance.module.name,
        })
      }
    }
  }
}
