import type { Module, StageContext } from 'htmledit/module'
import { isStartOf, lineOf, type Node, parse, type StartTag, serialize, stage } from 'htmledit/tree'

const ENDS_ITEM_TEXT = /<(?:\/?li|\/?p|ul|ol|pre|blockquote|div|table|details)[\s>]/i

/** Names Markdown's task boxes, and lets a keyboard reach its code and tables, which may scroll. */
export const access: Module = {
  name: 'htmledit:access',
  version: '1.0.0',
  pure: true,
  stages: [
    stage(({ children }, context) => {
      const { config, page, template } = context
      const hasBuiltInLayout = () => page.data.layout === undefined && !template('layout')
      if (children.some((node) => isStartOf(node, 'input')) && (config.markdown || hasBuiltInLayout()))
        nameTaskBoxes(children, context)
      if (!config.markdown) return
      for (const [index, tag] of children.entries()) {
        if (tag.type !== 'startTag' || tag.origin.format !== 'markdown') continue
        if (tag.name === 'pre' || tag.name === 'table') give(tag, 'tabindex', '0')
        if (tag.name === 'table' && !hasCaption(children, index)) name(tag, context.languageOf().labels.table)
      }
    }),
  ],
}

function nameTaskBoxes(nodes: Node[], context: StageContext): void {
  nodes.forEach((tag, index) => {
    if (isStartOf(tag, 'input') && tag.origin.format === 'markdown' && isTaskBox(nodes, index))
      name(tag, itemText(nodes, index) || context.languageOf().labels.task)
  })
}

function give(tag: StartTag, attribute: string, value: string): void {
  if (tag.get(attribute) === undefined) tag.set(attribute, value)
}

function name(tag: StartTag, text = ''): void {
  if (tag.get('aria-labelledby') === undefined && tag.get('role') === undefined) give(tag, 'aria-label', text)
}

function hasCaption(nodes: Node[], index: number): boolean {
  return nodes.slice(index + 1, index + 3).some((node) => isStartOf(node, 'caption'))
}

function isTaskBox(nodes: Node[], index: number): boolean {
  const tag = nodes[index]
  return (
    isStartOf(tag, 'input') &&
    tag.get('type') === 'checkbox' &&
    nodes
      .slice(Math.max(0, index - 3), index)
      .some((node) => isStartOf(node, 'li') && node.get('class')?.includes('task-list-item'))
  )
}

function itemText(nodes: Node[], index: number): string {
  let html = ''
  // Plain tags may lie inside runs of text.
  for (let at = index + 1; at < nodes.length; at++) {
    const [own = '', ...more] = serialize(nodes.slice(at, at + 1)).split(ENDS_ITEM_TEXT, 2)
    html += own
    if (more.length > 0) break
  }
  return lineOf(parse(html))
}
