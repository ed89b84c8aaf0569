import type { Module } from '../modules/module.ts'
import { CODE_ELEMENTS, rawNode } from '../source/tree.ts'
import { escapeText } from '../text/escape.ts'
import { preprocessor, proseConverter } from '../text/tables.ts'
import { stage } from './stage.ts'
import { conversionOf, isPlainText } from './text-options.ts'

/** Replaces characters by a table, in prose only. */
export const convert: Module = {
  name: 'htmledit:convert',
  version: '1.0.0',
  pure: true,
  stages: [
    stage((tree, context, file) => {
      const table = conversionOf(file, context)
      if (!table) return
      const converted = proseConverter(
        table,
        isPlainText(file) ? preprocessor(context.config.tables, table) : escapeText,
      )
      let codeDepth = 0
      tree.children = tree.children.map((node) => {
        if (node.type === 'startTag' && CODE_ELEMENTS.has(node.name)) codeDepth++
        else if (node.type === 'endTag' && CODE_ELEMENTS.has(node.name))
          codeDepth = Math.max(0, codeDepth - 1)
        return node.type === 'raw' && codeDepth === 0 ? rawNode(converted(node.value), node.origin) : node
      })
    }),
  ],
}
