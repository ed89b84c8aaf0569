import { liftFromParagraphs } from '../entities/landing/markup.ts'
import { NO_ORIGIN } from '../markup/origin.ts'
import { parse } from '../markup/tokenize.ts'
import { type Node, rawNode, verbatimNode } from '../markup/tree.ts'
import { type TreeNode, tagNameOf } from './syntax-tree.ts'

/** What an entity that is alone on its line gave: as light nodes, and as the tree's. */
export interface LoneMarkup {
  light: Node[]
  nodes: TreeNode[]
}

export type Part = TreeNode | LoneMarkup

export const isLone = (part: Part): part is LoneMarkup => 'light' in part

/** The nodes that stand for a paragraph of these parts, once its lone markup is taken out of it. */
export function lifted(paragraph: TreeNode, parts: Part[]): TreeNode[] {
  const meanings = new Map<Node, TreeNode[]>()
  const items = parts.map((part) => {
    if (isLone(part)) {
      for (const [index, node] of part.light.entries()) meanings.set(node, index === 0 ? part.nodes : [])
      return part.light
    }
    if (part.type === 'text') return rawNode(part.value ?? '', NO_ORIGIN)
    const standIn = tagNameOf(part) === 'br' ? (parse('<br>')[0] as Node) : verbatimNode('', NO_ORIGIN)
    meanings.set(standIn, [part])
    return standIn
  })

  const outside: TreeNode[] = []
  let target = outside
  for (const light of liftFromParagraphs([...parse('<p>'), ...items, ...parse('</p>')])) {
    const meant = meanings.get(light)
    if (meant) for (const node of meant) target.push(node)
    else if (light.type === 'endTag') target = outside
    else if (light.type === 'startTag') {
      target = []
      const properties = paragraph.properties && { properties: { ...paragraph.properties } }
      outside.push({ ...paragraph, ...properties, children: target })
    } else if (light.value && (target !== outside || paragraph.type === 'element'))
      target.push({ type: 'text', value: light.value })
  }
  return outside
}
