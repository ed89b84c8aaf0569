import type { Root as Hast } from 'hast'
import type { Root as Mdast } from 'mdast'
import { type Processor, unified } from 'unified'
import type { VFile } from 'vfile'
import type { EntityNode } from '../markup/entity-spans.ts'
import type { Origin } from '../markup/origin.ts'
import type { Tree } from '../markup/tree.ts'
import { Failure, type Message, type Place } from '../messages/message.ts'
import type { StageContext } from '../modules/module.ts'
import type { Instance } from '../modules/runtime.ts'
import type { Step } from './steps.ts'

/** Where an offset in a rehype plugin's tree was written. */
export type Locator = (offset: number) => Place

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
  leave(instance: Instance, placeAt?: Locator): void
  report(message: Message): void
  /** An entity's value, if that is plain text. */
  peek(entity: EntityNode): Promise<string | undefined>
}

type AnyRoot = Tree | Hast | Mdast

export function hookOf({ kind }: Step): string {
  return kind === 'content' || kind === 'document' ? 'rehype' : kind
}

/** Attaches the plugins on first use, which is after the module's `init`. */
export function processorOf(step: Step, parser?: (markdown: string) => Mdast): Processor {
  if (step.processor) return step.processor
  const processor = unified().use(step.plugins)
  // Some remark plugins parse more Markdown themselves.
  if (parser) processor.parser = parser
  step.processor = processor.freeze()
  return step.processor
}

export function runStep<Root extends AnyRoot>(
  step: Step,
  tree: Root,
  subject: Subject,
  placeAt?: Locator,
): Root | Promise<Root> {
  const { instance } = step
  const { file } = subject
  const finish = ({ thrown, result }: Outcome): Root => {
    // What `file.fail` throws is also among the messages, with its place.
    const hasFailed = file.messages.some((message) => message === thrown)
    subject.leave(instance, placeAt)
    if (thrown) throw hasFailed ? new Failure([]) : thrown
    if (Array.isArray((result as Root | undefined)?.children)) return result as Root
    throw new Error('a plugin returned something other than a tree')
  }
  file.data.htmledit = subject.enter(instance)
  return instance.call(hookOf(step), subject.origin.file, () => {
    const outcome = transform(processorOf(step), tree, file)
    return outcome instanceof Promise ? outcome.then(finish) : finish(outcome)
  })
}

interface Outcome {
  thrown: unknown
  result: unknown
}

/** Like `processor.run`, but with no promise when every transformer is synchronous, as nearly all are. */
function transform(processor: Processor, tree: AnyRoot, file: VFile): Outcome | Promise<Outcome> {
  let outcome: Outcome | undefined
  let wake: ((outcome: Outcome) => void) | undefined
  processor.run(tree, file, (thrown, result) => {
    outcome = { thrown, result }
    wake?.(outcome)
  })
  return (
    outcome ??
    new Promise((resolve) => {
      wake = resolve
    })
  )
}
