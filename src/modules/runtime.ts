import { dirname, resolve } from 'node:path'
import type { ResolvedConfig } from '../config/settings.ts'
import { error, Failure, type Message, messagesOf, reasonOf, warning } from '../messages/message.ts'
import { pathFrom } from '../system/paths.ts'
import { type Candidate, type Log, labelOf, type Module, type ModuleContext } from './module.ts'
import { abandon, watch } from './watchdog.ts'

/** The name under which the config's own entities, `remark` and `rehype` run. */
export const CONFIG_MODULE = 'htmledit.config'

export interface RuntimeOptions {
  config: ResolvedConfig
  signal?: AbortSignal | undefined
  /** Takes the lines that modules log. */
  onLog?: ((line: string) => void) | undefined
  profile?: boolean | undefined
}

/** A loaded module, for one build in one thread. */
export class Instance {
  readonly module: Module
  readonly candidate: Candidate
  readonly context: ModuleContext
  /** It promises purity, and so does every module that it depends on. */
  readonly isPure: boolean
  readonly isBuiltIn: boolean
  /** It is built in, or is one of htmledit's themes, and so copes with folds. */
  readonly isOwn: boolean
  /** The files that it found with `resolve` outside any page. Its output may depend on them. */
  readonly resolved: Set<string> = new Set()
  readonly dependencies: Instance[]
  /** Milliseconds in its hooks, when profiling. */
  time = 0
  isReady = false
  readonly #runtime: Runtime
  #api: Promise<unknown> | undefined

  constructor(candidate: Candidate, runtime: Runtime) {
    this.candidate = candidate
    this.module = candidate.module
    this.#runtime = runtime
    this.dependencies = Object.keys(this.module.dependencies ?? {}).flatMap(
      (name) => runtime.named(name) ?? [],
    )
    this.isPure = this.module.pure === true && this.dependencies.every(({ isPure }) => isPure)
    this.isBuiltIn = candidate.origin === 'built-in'
    const { theme } = runtime.options.config
    this.isOwn =
      this.isBuiltIn ||
      (/^(?:docs|blog)$/.test(String(theme)) && this.module.name === `htmledit-theme-${theme}`)
    const info = (line: string) => runtime.options.onLog?.(`${this.module.name}: ${line}`)
    const warn = (line: string) =>
      void runtime.messages.push(warning('module-message', `${this.label}: ${line}`))
    this.context = {
      config: runtime.options.config,
      log: Object.assign((line: string) => info(line), { info, warn }) as Log,
      use: (name) => this.use(name) as Promise<never>,
      resolve: (path) => {
        const file = this.resolve(path)
        this.resolved.add(file)
        return file
      },
    }
  }

  get label(): string {
    return this.module.name === CONFIG_MODULE ? 'The config' : `Module ${labelOf(this.candidate)}`
  }

  resolve(path: string): string {
    const { file } = this.candidate
    return resolve(file ? dirname(file) : this.context.config.root, path)
  }

  async use(name: string): Promise<unknown> {
    // The site's own config has no manifest in which to declare anything.
    const allowed = this.module.name === CONFIG_MODULE ? this.#runtime.instances : this.dependencies
    const dependency = allowed.find(({ module }) => module.name === name)
    if (dependency) return dependency.ready()
    throw new Error(`it uses "${name}", which is not among its dependencies. Add it to \`dependencies\``)
  }

  /** Initialises the module once, and gives its API. */
  ready(): Promise<unknown> {
    this.#api ??= (async () => {
      for (const other of this.dependencies) if (other.module.loadAtBoot !== false) await other.ready()
      const { init } = this.module
      const api = init && (await this.run('init', undefined, () => init.call(this.module, this.context)))
      this.#runtime.initialised.add(this)
      this.isReady = true
      return api
    })()
    return this.#api
  }

  /** Calls one of its hooks, initialising it first if need be. */
  call<T>(hook: string, page: string | undefined, body: () => T | Promise<T>): T | Promise<T> {
    return this.isReady ? this.run(hook, page, body) : this.ready().then(() => this.run(hook, page, body))
  }

  /** Times a hook, and turns a throw or a hang into a message that names the module. */
  run<T>(hook: string, page: string | undefined, body: () => T | Promise<T>): T | Promise<T> {
    const stop = this.#runtime.startClock(this)
    const describe = () => `${this.label}: ${hook}${page ? `, for ${page},` : ''}`
    const fail = (thrown: unknown): never => {
      stop?.()
      throw this.#explain(thrown, describe(), hook.startsWith('entity') ? undefined : page)
    }
    const succeed = (value: T) => {
      stop?.()
      return value
    }
    try {
      const result = body()
      if (typeof (result as Promise<T> | undefined)?.then !== 'function') return succeed(result as T)
      const signal = hook === 'exit' ? undefined : this.#runtime.options.signal
      return (this.isBuiltIn ? (result as Promise<T>) : watch(result as Promise<T>, describe, signal)).then(
        succeed,
        fail,
      )
    } catch (thrown) {
      return fail(thrown)
    }
  }

  #explain(thrown: unknown, where: string, page: string | undefined): unknown {
    if (thrown instanceof Failure || thrown instanceof Handover) return thrown
    const { file } = this.candidate
    const shown = page ?? (file && pathFrom(this.context.config.root, file))
    const message = `${where} threw: ${reasonOf(thrown).replace(/\.?$/, '.')}`
    return new Failure(error('module-error', message, undefined, shown ? { file: shown } : {}))
  }
}

/** Thrown where a page needs a module that is not pure, so that the main thread takes the page over. */
export class Handover {}

/** The loaded modules' lifecycle. */
export class Runtime {
  /** In stage order. */
  readonly instances: Instance[] = []
  readonly initialised: Set<Instance> = new Set()
  /** The warnings that modules have logged. */
  readonly messages: Message[] = []
  readonly options: RuntimeOptions
  readonly #running: Instance[] = []
  #lastTick = 0
  readonly #abandon = () => abandon(this.options.signal as AbortSignal)

  constructor(ordered: readonly Candidate[], options: RuntimeOptions) {
    this.options = options
    for (const candidate of ordered) this.instances.push(new Instance(candidate, this))
    options.signal?.addEventListener('abort', this.#abandon)
  }

  named(name: string): Instance | undefined {
    return this.instances.find(({ module }) => module.name === name)
  }

  async boot(only: (instance: Instance) => boolean = () => true): Promise<void> {
    for (const instance of this.instances)
      if (instance.module.loadAtBoot !== false && only(instance)) await instance.ready()
  }

  /** Runs `exit` for every initialised module, in reverse, whatever any of them throws. */
  async close(): Promise<Message[]> {
    const messages: Message[] = []
    this.options.signal?.removeEventListener('abort', this.#abandon)
    // By stage order, since a module that was started late must still outlast those that depend on it.
    const last = () => this.instances.findLast((instance) => this.initialised.delete(instance))
    for (let instance = last(); instance; instance = last()) {
      const { module } = instance
      try {
        if (module.exit) await instance.run('exit', undefined, () => module.exit?.())
      } catch (thrown) {
        messages.push(...messagesOf(thrown))
      }
    }
    return messages
  }

  /** Time goes to the innermost hook, so an entity's is not also counted for the stage that expands it. */
  startClock(instance: Instance): (() => void) | undefined {
    if (!this.options.profile) return undefined
    const tick = () => {
      const now = performance.now()
      const current = this.#running.at(-1)
      if (current) current.time += now - this.#lastTick
      this.#lastTick = now
    }
    tick()
    this.#running.push(instance)
    return () => {
      tick()
      this.#running.splice(this.#running.lastIndexOf(instance), 1)
    }
  }
}
