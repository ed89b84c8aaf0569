import { sep } from 'node:path'
import type { Place } from '../config/message.ts'
import { pathFrom } from '../config/paths.ts'
import type { Definition } from '../entities/host.ts'
import { CONFIG_MODULE, Runtime, type RuntimeOptions } from '../modules/runtime.ts'
import type { FoundFile } from '../source/discover.ts'
import { readSource } from '../source/document.ts'
import { placeOfMatter } from '../source/front-matter.ts'
import type { Origin } from '../source/origin.ts'
import { Pipeline } from './pipeline.ts'
import type { Project } from './project.ts'

/** A project whose modules are running. It outlives any one index of the site, as a dev server needs. */
export class Builder {
  readonly project: Project
  readonly runtime: Runtime
  readonly pipeline: Pipeline
  /** The entities of the config and the modules. */
  readonly definitions: Map<string, Definition> = new Map()
  /** Stands for the config, whose URLs are relative to the site's root. */
  readonly siteOrigin: Origin
  /** Whether a module of the project's has a say in the index, and so may put any value in it. */
  readonly hasCustomIndex: boolean
  readonly #sourcePrefix: string

  constructor(project: Project, options: Omit<RuntimeOptions, 'config'> = {}) {
    const { config, configFile, ordered } = project
    this.project = project
    this.runtime = new Runtime(ordered, { ...options, config })
    this.pipeline = new Pipeline(this.runtime)
    this.hasCustomIndex = this.runtime.instances.some(
      ({ module, isBuiltIn }) => !isBuiltIn && (module.prepare || module.generate),
    )
    this.#sourcePrefix = config.source === config.root ? '' : `${pathFrom(config.root, config.source)}/`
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

  /** A source file's path from the project root. */
  sourceOf({ file }: FoundFile): string {
    const path = file.slice(this.project.config.source.length + 1)
    return this.#sourcePrefix + (sep === '/' ? path : path.replaceAll(sep, '/'))
  }

  /** Where a key stands in a file's front matter, or just the file when it is not written there. */
  placeOfKey(file: string, source: string, key: string): Place {
    try {
      return placeOfMatter(source, readSource(file, this.project.config, source).text, key)
    } catch {
      return { file: source }
    }
  }
}
