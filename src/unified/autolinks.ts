import { entityEnd, findEntities, isBackslashed } from '../markup/entity-spans.ts'
import { spanOf } from './source.ts'
import { attributesOf, type TreeNode, tagNameOf } from './syntax-tree.ts'

/** GFM makes a link of a URL in an entity's arguments. Gives the nodes with each such entity as one text again. */
export function withoutLinksInArguments(nodes: TreeNode[], file: string): TreeNode[] {
  if (!nodes.some((node) => isAutolink(node, file))) return nodes
  const texts = nodes.map((node) => {
    if (node.type === 'text') return node.value ?? ''
    // No entity reaches across a blank line.
    return isAutolink(node, file) ? (node.children?.[0]?.value ?? '') : '\n\n'
  })
  const whole = texts.join('')
  const entities = findEntities(whole)
  const joined: TreeNode[] = []
  let next = 0
  let start = 0
  for (const [index, node] of nodes.entries()) {
    const text = texts[index] as string
    while ((entities[next]?.end ?? Number.POSITIVE_INFINITY) <= start) next++
    const entity = entities[next]
    const last = joined.at(-1)
    const opening =
      entity && entity.start < start && whole.slice(entity.start, whole.indexOf('(', entity.start) + 1)
    if (opening && last?.type === 'text' && isInArguments(node, opening, file)) {
      const position = last.position &&
        node.position && { start: last.position.start, end: node.position.end }
      joined[joined.length - 1] = { type: 'text', value: last.value + text, position }
    } else joined.push(node)
    start += text.length
  }
  return joined
}

function isAutolink(node: TreeNode, file: string): boolean {
  const [only, ...others] = node.children ?? []
  if (tagNameOf(node) !== 'a' || only?.type !== 'text' || others.length > 0) return false
  const start = spanOf(node)?.start
  if (start !== undefined) return /[^[<]/.test(file.charAt(start))
  return attributesOf(node).some(({ name, value }) => name === 'href' && value.endsWith(only.value ?? ''))
}

/** False where the file shows that the entity is escaped. */
function isInArguments(node: TreeNode, opening: string, file: string): boolean {
  const start = spanOf(node)?.start
  if (start === undefined) return true
  const at = file.lastIndexOf(opening, start)
  return at >= 0 && !isBackslashed(file, at) && entityEnd(file, at) > start
}
