import type { Root as Mdast } from 'mdast'
import type { PluggableList, Preset, Processor } from 'unified'
import { printSettingsOf } from '../markup/hast/print.ts'
import { settle } from '../markup/hast/settle.ts'
import { type Dialect, dialectOf } from '../markup/markdown/dialect/dialect.ts'
import { parseMdast, type RemarkPlugins } from '../markup/markdown/parse.ts'
import { addsSyntax, type Conversion, remarkParser } from '../markup/markdown/remark.ts'
import type { Origin } from '../markup/origin.ts'
import type { Node, Tree } from '../markup/tree.ts'
import { unfolded } from '../markup/urls/folds.ts'
import type { Instance, Runtime } from '../modules/runtime.ts'
import { COLOURING_STAGE, TEXT_STAGES } from '../stages/built-in.ts'
import { misplaced } from './misplaced-plugins.ts'
import { runRehype } from './run-rehype.ts'
import { processorOf, runStep, type Subject } from './run-step.ts'
import { type Step, stepsOf } from './steps.ts'

const FENCE_META = /(?:```|~~~)[ \t]*[^\s`~]+[ \t]+\S/
/** What these write depends on the content's own page, or is wanted in its text. */
const FINISH_CONTENT = ['alerts', 'wikilinks', 'math', 'toc']

/** The modules' unified plugins, in their resolved order. */
export class Pipeline {
  /** Whether any thread may render, since no plugin needs to see every page. */
  readonly isPure: boolean
  /** Whether only built-in code will see the page once it is parsed. */
  readonly isBuiltIn: boolean
  /** Whether a stage that is not built in will see the light tree. */
  readonly hasOtherStages: boolean
  readonly hasRemark: boolean
  readonly dialect: Dialect
  readonly #isProfiled: boolean
  readonly #remark: Step[]
  readonly #steps: Step[]
  readonly #textSteps: Step[]
  readonly #hasRehype: boolean
  /** The modules that have options for remark-rehype. */
  readonly #converters: Instance[]
  #markdown: (Pick<RemarkPlugins, 'parse'> & Conversion) | undefined

  constructor({ instances, options }: Runtime) {
    const { remark, later } = stepsOf(instances)
    this.#isProfiled = options.profile ?? false
    this.#remark = remark
    this.#steps = later
    this.#textSteps = later.filter(({ instance }) => TEXT_STAGES.includes(instance.module.name))
    this.#hasRehype = later.some(({ kind }) => kind !== 'stages')
    this.#converters = instances.filter(({ module }) => module.remarkRehype)
    this.hasRemark = remark.length > 0
    const own = [...remark, ...later].filter(({ kind }) => kind !== 'stages')
    this.dialect = dialectOf(options.config.markdown, namesIn(own.flatMap(({ plugins }) => plugins)))
    this.isBuiltIn = later.every(({ instance }) => instance.isBuiltIn)
    this.hasOtherStages = later.some(({ kind, instance }) => kind === 'stages' && !instance.isBuiltIn)
    this.isPure =
      [...remark, ...later].every(({ instance }) => instance.isPure) &&
      this.#converters.filter(convertsByCode).every(({ isPure }) => isPure)
  }

  /** Whether a file needs more than the fast parser's HTML, which has no place for a code block's meta. */
  needsMdast({ format, text }: Origin): boolean {
    if (format !== 'markdown') return false
    return this.hasRemark || this.#converters.length > 0 || (this.#hasRehype && FENCE_META.test(text))
  }

  async remarkFor(subject: Subject): Promise<RemarkPlugins> {
    this.#markdown ??= await this.#readyMarkdown()
    for (const message of this.#remark.flatMap(misplaced)) subject.report(message)
    for (const instance of this.#converters.filter(convertsByCode)) {
      subject.enter(instance)
      await instance.ready()
    }
    const run = async (tree: Mdast) => {
      let result = tree
      for (const step of this.#remark) result = await runStep(step, result, subject)
      return result
    }
    return { ...this.#markdown, run, peek: this.hasRemark ? subject.peek : async () => undefined }
  }

  run(nodes: Node[], subject: Subject): Promise<Node[]> {
    return this.#runSteps(this.#steps, nodes, subject)
  }

  /** Only the stages that make HTML of plain text. */
  runText(nodes: Node[], subject: Subject): Promise<Node[]> {
    return this.#runSteps(this.#textSteps, nodes, subject)
  }

  runBeforeEntities(nodes: Node[], subject: Subject): Promise<Node[]> {
    return this.#runSteps(
      this.#steps.filter(({ beforeEntities }) => beforeEntities),
      nodes,
      subject,
    )
  }

  /** From the entities up to the layout, and those of `FINISH_CONTENT`. The later stages run on the page that shows the result. */
  runContent(nodes: Node[], subject: Subject): Promise<Node[]> {
    const later = this.#steps.filter(({ beforeEntities }) => !beforeEntities)
    const isOf = ({ instance }: Step, name: string) => instance.module.name === `htmledit:${name}`
    const layout = later.findIndex((step) => step.kind !== 'content' && isOf(step, 'layout'))
    return this.#runSteps(
      later.filter((step, index) => index < layout || FINISH_CONTENT.some((name) => isOf(step, name))),
      nodes,
      subject,
    )
  }

  async #readyMarkdown(): Promise<Pick<RemarkPlugins, 'parse'> & Conversion> {
    const parser = (markdown: string) => (this.#markdown?.parse ?? parseMdast)(markdown)
    const processors: Processor[] = []
    for (const step of this.#remark)
      processors.push(await step.instance.call('remark', undefined, () => processorOf(step, parser)))
    const options = this.#converters.map(({ module }) => module.remarkRehype)
    const handlers = Object.assign({}, ...options.map((each) => each?.handlers))
    return {
      parse: processors.some(addsSyntax) ? remarkParser(processors) : undefined,
      options: Object.assign({}, ...options, { handlers }),
      settings: printSettingsOf(Object.assign({}, ...processors.map((each) => each.data('settings')))),
    }
  }

  async #runSteps(steps: Step[], parsed: Node[], subject: Subject): Promise<Node[]> {
    let nodes = parsed
    for (let index = 0; index < steps.length; index++) {
      const step = steps[index] as Step
      if (!step.instance.isOwn) nodes = unfolded(nodes)
      if (step.kind === 'stages') {
        const { length } = nodes
        const tree: Tree = { type: 'root', children: nodes }
        const pending =
          step.instance.isBuiltIn && !this.#isProfiled
            ? runBuiltIn(step, tree, subject)
            : runStep(step, tree, subject)
        const { children } = (pending instanceof Promise ? await pending : pending) ?? tree
        // A built-in stage changes no node's value behind its back, so only added nodes need a look.
        const isAsParsed = step.instance.isBuiltIn && children === nodes && children.length === length
        const isPlain = !this.hasOtherStages && step.instance.module.name === COLOURING_STAGE
        nodes = isAsParsed
          ? nodes
          : settle(children, subject.origin, step.beforeEntities && subject.withEntities, isPlain)
        continue
      }
      const group = [step]
      while (steps[index + 1]?.kind === step.kind) group.push(steps[++index] as Step)
      if (subject.isHtml) nodes = await runRehype(group, nodes, subject)
    }
    return nodes
  }
}

function namesIn(plugins: PluggableList): string[] {
  return plugins.flatMap((entry) => {
    const plugin = Array.isArray(entry) ? entry[0] : entry
    return typeof plugin === 'function' ? plugin.name : namesIn((plugin as Preset | undefined)?.plugins ?? [])
  })
}

/** Options that are only data ask for no promise of purity. */
function convertsByCode({ module: { remarkRehype = {} } }: Instance): boolean {
  const values = [...Object.values(remarkRehype), ...Object.values(remarkRehype.handlers ?? {})]
  return values.some((value) => typeof value === 'function')
}

/** Our own plugins need neither guarding nor a processor each, which cost a tenth of a page's time. */
function runBuiltIn(step: Step, tree: Tree, subject: Subject): Promise<undefined> | undefined {
  step.direct ??= (step.plugins as [() => NonNullable<Step['direct']>])[0]()
  subject.file.data.htmledit = subject.enter(step.instance)
  return step.direct(tree, subject.file)
}
