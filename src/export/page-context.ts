import type { DateTime } from 'luxon'
import { detached } from '../config/fingerprint.ts'
import { warning } from '../config/message.ts'
import type { Data, ResolvedConfig } from '../config/settings.ts'
import type { EntityContext, PageContext } from '../entities/context.ts'
import { nowOf } from '../entities/dates.ts'
import type { Call } from '../entities/host.ts'
import { lookUp } from '../entities/look-up.ts'
import type { StageContext } from '../modules/module.ts'
import type { Instance } from '../modules/runtime.ts'
import { templateNameOf } from '../source/discover.ts'
import { placeOfMatter } from '../source/front-matter.ts'
import type { Origin } from '../source/origin.ts'
import type { Page } from '../source/page.ts'
import type { PageHost } from './page-host.ts'

// Getters, because reading `pages` or `now` is itself a dependency, and because a context is made for
// each stage of each page while few of its parts are used. They can all be destructured.
class Context implements PageContext {
  readonly page: Page
  readonly site: Data
  readonly config: ResolvedConfig
  readonly #host: PageHost
  readonly #instance: Instance

  constructor(host: PageHost, instance: Instance) {
    this.page = host.page
    this.site = host.config.site
    this.config = host.config
    this.#host = host
    this.#instance = instance
  }

  get pages(): readonly Page[] {
    this.#host.record('pages')
    return this.#host.site.index.pages
  }

  get now(): DateTime {
    this.#host.record('instant')
    return nowOf({ instant: this.#host.site.clock.instant, zone: this.#host.zone }, this.#host.locale())
  }

  get read(): PageContext['read'] {
    return (path) => this.#host.text(path)
  }

  get use(): PageContext['use'] {
    return this.#instance.context.use
  }

  get resolve(): PageContext['resolve'] {
    return (path) => {
      const file = this.#instance.resolve(path)
      this.#host.recordFile(file)
      return file
    }
  }

  get list(): PageContext['list'] {
    return (query = {}) => {
      const { pages, faults } = this.#host.site.list(query)
      this.#host.record('list', JSON.stringify(query))
      this.#host.messages.push(...faults)
      return pages
    }
  }

  get urlOf(): PageContext['urlOf'] {
    return (path) => {
      this.#host.record('url', path)
      return this.#host.site.index.urlOf(path)
    }
  }

  get template(): PageContext['template'] {
    return (name) => {
      const file = this.#host.templateFile(templateNameOf(name))
      const shared = file ? this.#host.shared(file) : undefined
      return shared && { source: shared.origin.file, data: shared.data }
    }
  }

  get lookUp(): PageContext['lookUp'] {
    return async (name) => (await lookUp(name, { chain: [] }, this.#host)).value
  }
}

class ContextOfStage extends Context implements StageContext {
  readonly #host: PageHost
  readonly #name: string
  readonly #isBuiltIn: boolean
  readonly #origin: Origin

  constructor(host: PageHost, instance: Instance, origin: Origin) {
    super(host, instance)
    this.#host = host
    this.#name = instance.module.name
    this.#isBuiltIn = instance.isBuiltIn
    this.#origin = origin
  }

  get expand(): StageContext['expand'] {
    return (nodes) => this.#host.expander.expand(nodes, { chain: [this.#origin.file] }, true)
  }

  get applyTemplate(): StageContext['applyTemplate'] {
    return (name, content) => this.#host.expander.applyTemplate(templateNameOf(name), content, this.#origin)
  }

  get templateNames(): StageContext['templateNames'] {
    return () => {
      this.#host.record('templates')
      return [...this.#host.site.index.data.templates.keys()]
    }
  }

  get keep(): StageContext['keep'] {
    return (value) => {
      // As JSON, so that a hook gets the same value from the cache as from the stage.
      this.#host.kept[this.#name] = this.#isBuiltIn ? value : detached(value)
    }
  }

  get warn(): StageContext['warn'] {
    return (message, { fix, code = 'module-message', key, file = this.#origin.file } = {}) => {
      const place =
        key && file === this.#origin.file ? placeOfMatter(file, this.#origin.text, key) : file ? { file } : {}
      this.#host.report({ ...warning('module-message', message, fix, place), code })
    }
  }
}

export function stageContext(host: PageHost, instance: Instance, origin: Origin): StageContext {
  return new ContextOfStage(host, instance, origin)
}

export function entityContext(
  host: PageHost,
  instance: Instance,
  { args, warn, lookUp }: Call,
): EntityContext {
  const context = Object.assign(new Context(host, instance), { args, warn })
  return Object.defineProperty(context, 'lookUp', { value: lookUp })
}
