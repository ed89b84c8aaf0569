import type { Element, Root } from 'hast'
import { type SyntaxNode, walk } from '../placeholders.ts'

const ALIGNED = /^text-align: (left|center|right)$/

function eachCell(tree: Root, visit: (cell: Element) => void): void {
  walk<SyntaxNode>(tree, (node) => {
    if (node.tagName === 'td' || node.tagName === 'th') visit(node as Element)
    return true
  })
}

/** Plugins, and sanitisers above all, expect the `align` that remark-rehype gives a table's cells. */
export function styleToAlign(tree: Root, isFromMarkdown: (cell: Element) => boolean): void {
  eachCell(tree, (cell) => {
    const align = ALIGNED.exec(String(cell.properties.style))?.[1]
    if (align && isFromMarkdown(cell)) Object.assign(cell.properties, { style: undefined, align })
  })
}

/** `align` is obsolete in HTML. */
export function alignToStyle(tree: Root, isFromMarkdown: (cell: Element) => boolean = () => true): void {
  eachCell(tree, (cell) => {
    const { align, style } = cell.properties ?? {}
    if (!align || !isFromMarkdown(cell)) return
    const styles = [`text-align: ${align}`, style].filter(Boolean)
    Object.assign(cell.properties, { align: undefined, style: styles.join('; ') })
  })
}
