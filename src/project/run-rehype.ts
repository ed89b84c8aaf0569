import type { Processor } from 'unified'
import { withElements } from '../markup/hast/bridge.ts'
import { type Frame, frameOf } from '../markup/hast/losses.ts'
import { ownContent } from '../markup/hast/own-content.ts'
import { startsDocument } from '../markup/structure.ts'
import type { Node } from '../markup/tree.ts'
import { note, warning } from '../messages/message.ts'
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
  if (kind === 'document' && group.every(({ afterHeadings }) => afterHeadings))
    for (const processor of processors) noteIdleSlugs(processor, subject)
  const isDocument = startsDocument(nodes)
  const own = kind === 'content' ? ownContent(nodes) : { start: 0, end: nodes.length }
  // remark-rehype does not end Markdown's last line, so a plugin that adds to the end does not expect it.
  const holdsLineEnd =
    kind === 'content' && origin.format === 'markdown' && !isDocument && nodes.at(-1)?.value === '\n'
  const { start, end } = holdsLineEnd ? { start: 0, end: nodes.length - 1 } : own
  const result = await withElements(nodes.slice(start, end), {
    origin,
    report,
    isFragment: kind === 'content' || !isDocument,
    isContent: kind === 'content',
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
  if (holdsLineEnd && startsDocument(result)) return result
  return [...nodes.slice(0, start), ...result, ...nodes.slice(end)]
}

/** Under `document`, the headings have their ids already. */
function noteIdleSlugs({ attachers }: Processor, { report }: Subject): void {
  if (!attachers.some(([plugin, options]) => plugin.name === 'rehypeSlug' && options)) return
  const message = "rehype-slug's options do nothing to the content, whose headings have their ids by now."
  report({ ...note('ignored-value', message, USE_CONTENT), once: true })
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
    const first = nodes.find((node) => node.type === 'startTag')
    const isOwn = first?.origin === origin && first.offset >= 0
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
