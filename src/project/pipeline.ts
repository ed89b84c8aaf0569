import type { Root as Hast } from 'hast'
import type { Root as Mdast } from 'mdast'
import { type PluggableList, type Processor, unified } from 'unified'
import type { VFile } from 'vfile'
import { settle, withElements } from '../markup/hast-bridge.ts'
import { parseMdast, type RemarkPlugins } from '../markup/markdown/parse.ts'
import { addsSyntax, remarkParser } from '../markup/markdown/remark.ts'
import type { Origin } from '../markup/origin.ts'
import type { Node, Tree } from '../markup/tree.ts'
import type { StageContext } from '../modules/module.ts'
import type { Instance, Runtime } from '../modules/runtime.ts'
import { ENTITIES_STAGE, TEXT_STAGES } from '../stages/built-in.ts'

type Kind = 'remark' | 'stages' | 'rehype'

/** One module's plugins of one kind. */
interface Step {
  instance: Instance
  kind: Kind
  beforeEntities: boolean
  processor?: Processor
  /** A built-in module's one transformer. */
  direct?: (tree: Tree, file: VFile) => Promise<undefined> | undefined
}

/** The page, or text template, that is going through the pipeline. */
export interface Subject {
  file: VFile
  origin: Origin
  withEntities: boolean
  /** False for a page that is written as XML or JSON, which an HTML parser would ruin. */
  isHtml: boolean
  /** Called before a module's plugins run. */
  enter(instance: Instance): StageContext
  /** Called after they have run, to take the messages that they put on the file. */
  leave(instance: Instance, kind: Kind): void
}

/** The modules' unified plugins, in their resolved order. */
export class Pipeline {
  /** Whether any thread may render, since no plugin needs to see every page. */
  readonly isPure: boolean
  /** Whether only built-in stages will see the tree. */
  readonly isBuiltIn: boolean
  readonly #isProfiled: boolean
  readonly #remark: Step[]
  readonly #steps: Step[]
  readonly #textSteps: Step[]
  #parse: RemarkPlugins['parse'] | null = null

  constructor({ instances, options }: Runtime) {
    this.#isProfiled = options.profile ?? false
    const entities = instances.findIndex(({ module }) => module.name === ENTITIES_STAGE)
    const stepsOf = (...kinds: Kind[]) =>
      instances.flatMap((instance, index) =>
        kinds
          .filter((kind) => instance.module[kind]?.some(Boolean))
          .map((kind) => ({ instance, kind, beforeEntities: index < entities })),
      )
    this.#remark = stepsOf('remark')
    this.#steps = stepsOf('stages', 'rehype')
    this.#textSteps = this.#steps.filter(({ instance }) => TEXT_STAGES.includes(instance.module.name))
    this.isBuiltIn = this.#steps.every(({ instance }) => instance.isBuiltIn)
    this.isPure = [...this.#remark, ...this.#steps].every(({ instance }) => instance.isPure)
  }

  get hasRemark(): boolean {
    return this.#remark.length > 0
  }

  async remarkFor(subject: Subject): Promise<RemarkPlugins> {
    if (this.#parse === null) {
      const processors: Processor[] = []
      for (const step of this.#remark)
        processors.push(await step.instance.call('remark', undefined, () => this.#processor(step)))
      this.#parse = processors.some(addsSyntax) ? remarkParser(processors) : undefined
    }
    const run = async (tree: Mdast, markdown: string) => {
      // Positions in the tree are positions in this text.
      subject.file.value = markdown
      let result = tree
      for (const step of this.#remark) result = await this.#run(step, result, subject)
      return result
    }
    return { parse: this.#parse, run }
  }

  run(nodes: Node[], subject: Subject): Promise<Node[]> {
    return this.#runSteps(this.#steps, nodes, subject)
  }

  /** Only the stages that make HTML of plain text. */
  runText(nodes: Node[], subject: Subject): Promise<Node[]> {
    return this.#runSteps(this.#textSteps, nodes, subject)
  }

  async #runSteps(steps: Step[], parsed: Node[], subject: Subject): Promise<Node[]> {
    let nodes = parsed
    for (let index = 0; index < steps.length; index++) {
      const step = steps[index] as Step
      const findsEntities = step.beforeEntities && subject.withEntities
      if (step.kind === 'stages') {
        const { length } = nodes
        const tree: Tree = { type: 'root', children: nodes }
        const pending =
          step.instance.isBuiltIn && !this.#isProfiled
            ? this.#runBuiltIn(step, tree, subject)
            : this.#run(step, tree, subject)
        const { children } = (pending instanceof Promise ? await pending : pending) ?? tree
        // A built-in stage changes no node's value behind its back, so only added nodes need a look.
        const isAsParsed = step.instance.isBuiltIn && children === nodes && children.length === length
        nodes = isAsParsed ? nodes : settle(children, subject.origin, findsEntities)
        continue
      }
      if (!subject.isHtml) continue
      // Neighbouring rehype plugins share one parse.
      const group = [step]
      while (steps[index + 1]?.kind === 'rehype') group.push(steps[++index] as Step)
      nodes = await withElements(nodes, subject.origin, findsEntities, async (tree: Hast) => {
        let result = tree
        for (const each of group) result = await this.#run(each, result, subject)
        return result
      })
    }
    return nodes
  }

  /** Our own plugins need neither guarding nor a processor each, which cost a tenth of a page's time. */
  #runBuiltIn(step: Step, tree: Tree, subject: Subject): Promise<undefined> | undefined {
    step.direct ??= (step.instance.module.stages as [() => NonNullable<Step['direct']>])[0]()
    subject.file.data.htmledit = subject.enter(step.instance)
    return step.direct(tree, subject.file)
  }

  #run<Root extends Tree | Hast | Mdast>(step: Step, tree: Root, subject: Subject): Root | Promise<Root> {
    const { instance, kind } = step
    const leave = (result: Root) => {
      subject.leave(instance, kind)
      return result
    }
    subject.file.data.htmledit = subject.enter(instance)
    const result = instance.call(kind, subject.origin.file, () =>
      transform(this.#processor(step), tree, subject.file),
    )
    return result instanceof Promise ? result.then(leave) : leave(result)
  }

  /** Attaches the plugins on first use, which is after the module's `init`. */
  #processor(step: Step): Processor {
    if (step.processor) return step.processor
    const processor = unified().use(step.instance.module[step.kind]?.filter(Boolean) as PluggableList)
    // Some remark plugins parse more Markdown themselves.
    if (step.kind === 'remark') processor.parser = (markdown) => (this.#parse ?? parseMdast)(markdown)
    step.processor = processor.freeze()
    return step.processor
  }
}

/** Like `processor.run`, but with no promise when every transformer is synchronous, as nearly all are. */
function transform<Root extends Tree | Hast | Mdast>(
  processor: Processor,
  tree: Root,
  file: VFile,
): Root | Promise<Root> {
  let outcome: { thrown: unknown; result: unknown } | undefined
  let wake: (() => void) | undefined
  processor.run(tree, file, (thrown, result) => {
    outcome = { thrown, result }
    wake?.()
  })
  const finish = () => {
    if (outcome?.thrown) throw outcome.thrown
    if (Array.isArray((outcome?.result as Root | undefined)?.children)) return outcome?.result as Root
    throw new Error('a plugin returned something other than a tree')
  }
  if (outcome) return finish()
  return new Promise<void>((resolve) => {
    wake = resolve
  }).then(finish)
}
