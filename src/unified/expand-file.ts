import type { VFile } from 'vfile'
import type { EntityNode } from '../markup/entity-spans.ts'
import { NO_ORIGIN } from '../markup/origin.ts'
import { error, type Message, messagesOf, offsetAt, Refusal } from '../messages/message.ts'
import { flagOf } from '../source/page.ts'
import { explainerFor } from './bodies.ts'
import { checkOptions } from './check-options.ts'
import { type Landing, TreeExpander } from './expand-tree.ts'
import { addMessage, matterOf } from './file.ts'
import { type EntitiesOptions, evaluatorFor } from './file-host.ts'
import { plainTextTrees, positionIn, Source, spanOf } from './source.ts'
import type { TreeNode } from './syntax-tree.ts'

/** The names that each file's mdast was expanded for. Its hast has their values, which are never scanned. */
const expandedEarlier = new WeakMap<VFile, (name: string) => boolean>()

export function checkEntitiesOptions(plugin: string, options: EntitiesOptions): void {
  checkOptions(plugin, options, ['entities', 'site', 'locale', 'timeZone'], options)
  for (const [name, entity] of Object.entries(options.entities ?? {})) {
    if (typeof entity !== 'object' || !('file' in entity)) continue
    const message = `${plugin}: \`entities.${name}\` cannot be a file.`
    throw new Refusal(error('bad-config', message, 'Read the file, and give it as { html }.'))
  }
}

export async function expandFile(
  kind: 'mdast' | 'hast',
  tree: TreeNode,
  file: VFile,
  options: EntitiesOptions,
  landing: Landing,
): Promise<void> {
  if (flagOf(matterOf(file).entities) === false) return
  const text = parsedText(tree, file)
  const origin = { ...NO_ORIGIN, file: file.path ?? 'file', text }
  let current: { node: TreeNode; entity?: EntityNode | undefined } = { node: tree }

  function report(message: Message) {
    const { line, column = 1, span: [from, to] = [0, 1] } = message
    const { node, entity } = current
    if (line) {
      const start = offsetAt(text, line, column)
      return addMessage(file, message, positionIn(text, start, start + to - from))
    }
    const isPlaced = entity && entity.offset >= 0
    const place = isPlaced ? positionIn(text, entity.offset, entity.offset + entity.typed.length) : undefined
    return addMessage(file, message, place ?? node.position)
  }

  const explain = explainerFor(origin)
  const language = tree.children?.find(({ tagName }) => tagName === 'html')?.properties?.lang
  const { expand, isKnown } = evaluatorFor(
    file,
    options,
    language ? String(language) : undefined,
    (given) => {
      const message = explain(given)
      if (message) report(message)
    },
  )
  const wasKnown = kind === 'hast' ? expandedEarlier.get(file) : undefined
  if (kind === 'mdast') expandedEarlier.set(file, isKnown)
  const expander = new TreeExpander({
    origin,
    landing,
    isKnown,
    report,
    takes: ({ name, offset }) => !wasKnown || (offset >= 0 && !wasKnown(name)),
    expand(nodes, node, entity) {
      current = { node, entity }
      return expand(nodes)
    },
  })
  try {
    await expander.expand(tree, new Source(text, plainTextTrees.has(tree), [{ start: 0, end: text.length }]))
  } catch (thrown) {
    // Only a fault that ends the page comes here, and unified's way with that is to throw the message.
    throw messagesOf(thrown).map(report)[0]
  }
}

/** The text that the tree's offsets count in. remark's leave out a byte order mark. */
function parsedText(tree: TreeNode, file: VFile): string {
  const text = String(file)
  return text.startsWith('\uFEFF') && spanOf(tree)?.end === text.length - 1 ? text.slice(1) : text
}
