import type { Processor } from 'unified'
import { withElements } from '../markup/hast/bridge.ts'
import { type Frame, frameOf } from '../markup/hast/losses.ts'
import { ownContent } from '../markup/hast/own-content.ts'
import { startsDocument } from '../markup/structure.ts'
import type { Node } from '../markup/tree.ts'
import { warning } from '../messages/message.ts'
import { CONFIG_MODULE } from '../modules/runtime.ts'
import { processorOf, runStep, type Subject } from './run-step.ts'
import type { Step } from './steps.ts'

const SANITISER = /saniti[sz]|purify|harden/i
const USE_CONTENT = 'List it under `rehype: { content: [...] }`, where it gets only the content.'

/** Thrown when a plugin has put a second document around a page's layout, so that the page is made without one. */
export class Rewrapped {}

/** Runs neighbouring steps of one kind on one parse. */
export async function runRehype(group: Step[], nodes: Node[], subject: Subject): Promise<Node[]> {
  const { kind, beforeEntities } = group[0] as Step
  const { origin, withEntities, report } = subject
  const processors: Processor[] = []
  for (const step of group) {
    subject.enter(step.instance)
    processors.push(await step.instance.call('rehype', undefined, () => processorOf(step)))
  }
  const isDocument = startsDocument(nodes)
  const { start, end } = kind === 'content' ? ownContent(nodes) : { start: 0, end: nodes.length }
  const result = await withElements(nodes.slice(start, end), {
    origin,
    report,
    isFragment: kind === 'content' || !isDocument,
    findsEntities: beforeEntities && withEntities,
    sanitises: processors.some(({ attachers }) => attachers.some(([plugin]) => SANITISER.test(plugin.name))),
    settings: Object.assign({}, ...processors.map((processor) => processor.data('settings'))),
    async run(given, placeAt) {
      let tree = given
      for (const step of group) {
        const before = frameOf(tree)
        tree = await runStep(step, tree, subject, placeAt)
        if (isDocument) checkFrame(step, before, frameOf(tree), nodes, subject)
      }
      return tree
    },
  })
  return [...nodes.slice(0, start), ...result, ...nodes.slice(end)]
}

function checkFrame(
  { kind, instance }: Step,
  before: Frame,
  after: Frame,
  nodes: Node[],
  subject: Subject,
): void {
  const { origin, report, file } = subject
  const plugin = `A rehype plugin of ${instance.module.name === CONFIG_MODULE ? 'the config' : instance.module.name}`
  const say = (message: string, fix: string) =>
    report({ ...warning('lost-markup', message, fix, { file: origin.file }), once: true })
  if (kind === 'content' ? after.hasDoctype && !before.hasDoctype : after.isNested && !before.isNested) {
    const isOwn = nodes.find(({ type }) => type === 'startTag')?.origin === origin
    if (kind === 'document' && !isOwn && file.data.matter?.layout !== false) throw new Rewrapped()
    say(`${plugin} makes a document of a page that is one already.`, 'Give it only pages that are fragments.')
    return
  }
  const lost = [
    before.hasDoctype && !after.hasDoctype && 'doctype',
    before.hasHead && !after.hasHead && 'head',
  ]
  if (kind === 'document' && lost.some(Boolean))
    say(`${plugin} throws away the page's ${lost.filter(Boolean).join(' and ')}.`, USE_CONTENT)
}
