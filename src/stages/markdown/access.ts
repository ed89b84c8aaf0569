import type { Module } from 'htmledit/module'
import { isEndOf, isStartOf, lineOf, type Node, type StartTag, stage } from 'htmledit/tree'

const ENDS_ITEM_TEXT = /^(?:li|p|ul|ol|pre|blockquote|div|table|details)$/

/** Names Markdown's task boxes, and lets a keyboard reach its code and tables, which may scroll. */
export const access: Module = {
  name: 'htmledit:access',
  version: '1.0.0',
  pure: true,
  stages: [
    stage(({ children }, context) => {
      if (!context.config.markdown) return
      for (const [index, tag] of children.entries()) {
        if (tag.type !== 'startTag' || tag.origin.format !== 'markdown') continue
        if (tag.name === 'pre' || tag.name === 'table') give(tag, 'tabindex', '0')
        if (tag.name === 'table' && !hasCaption(children, index)) name(tag, context.languageOf().labels.table)
        if (isTaskBox(children, index))
          name(tag, itemText(children, index) || context.languageOf().labels.task)
      }
    }),
  ],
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
  const endsText = (node: Node | undefined) =>
    !node ||
    isEndOf(node, 'li') ||
    isEndOf(node, 'p') ||
    (node.type === 'startTag' && ENDS_ITEM_TEXT.test(node.name))
  let end = index + 1
  while (!endsText(nodes[end])) end++
  return lineOf(nodes.slice(index + 1, end))
}
