import type { Root, RootContent } from 'hast'
import type { Processor } from 'unified'
import { withElements } from '../markup/hast/bridge.ts'
import { type Frame, frameOf } from '../markup/hast/losses.ts'
import { ownContent } from '../markup/hast/own-content.ts'
import { splitRun } from '../markup/skim.ts'
import { startsDocument } from '../markup/structure.ts'
import type { Node } from '../markup/tree.ts'
import { warning } from '../messages/message.ts'
import { CONFIG_MODULE } from '../modules/runtime.ts'
import { lackingIds, misplaced, USE_CONTENT } from './misplaced-plugins.ts'
import { processorOf, runStep, type Subject } from './run-step.ts'
import type { Step } from './steps.ts'

const SANITISER = /saniti[sz]|purify|harden/i

/** Thrown when a plugin has put a second document around a page's layout, so that the page is made without one. */
export class Rewrapped {}

/** Runs neighbouring steps of one kind on one parse. */
export async function runRehype(group: Step[], given: Node[], subject: Subject): Promise<Node[]> {
  const { kind, beforeEntities } = group[0] as Step
  const nodes = kind === 'content' ? [...given.slice(0, -1), ...given.slice(-1).flatMap(splitRun)] : given
  const { origin, withEntities, report } = subject
  const processors: Processor[] = []
  for (const step of group) {
    subject.enter(step.instance)
    processors.push(await step.instance.call('rehype', undefined, () => processorOf(step)))
  }
  for (const message of group.flatMap(misplaced)) report(message)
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
    async run(parsed, placeAt) {
      let tree = parsed
      for (const step of group) {
        const before = frameOf(tree)
        const hadHead = hasLooseHead(tree)
        tree = await runStep(step, tree, subject, placeAt)
        if (isDocument) checkFrame(step, before, frameOf(tree), nodes, subject)
        if (kind !== 'content') continue
        for (const message of lackingIds(processorOf(step), tree)) report(message)
        if (!hadHead && hasLooseHead(tree)) {
          const message = `${pluginOf(step)} adds a head to the content, so its tags land in the body.`
          const fix = 'List it under `rehype: { document: [...] }`.'
          report({ ...warning('lost-markup', message, fix, { file: origin.file }), once: true })
        }
      }
      return tree
    },
  })
  if (holdsLineEnd && startsDocument(result)) return result
  return [...nodes.slice(0, start), ...result, ...nodes.slice(end)]
}

/** rehype-meta makes a head where it finds none. */
function hasLooseHead({ children }: Root): boolean {
  const isHead = (node: RootContent) => node.type === 'element' && node.tagName === 'head'
  return children.some(isHead) && !children.some(({ type }) => type === 'doctype')
}

function pluginOf({ instance: { module } }: Step): string {
  return `A rehype plugin of ${module.name === CONFIG_MODULE ? 'the config' : module.name}`
}

function checkFrame(step: Step, before: Frame, after: Frame, nodes: Node[], subject: Subject): void {
  const { origin, report, file } = subject
  const { kind } = step
  const plugin = pluginOf(step)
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
