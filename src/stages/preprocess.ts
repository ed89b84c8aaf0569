import type { Module } from '../modules/module.ts'
import { rawNode } from '../source/tree.ts'
import { preprocessor } from '../text/tables.ts'
import { unwrapLines } from '../text/unwrap.ts'
import { stage } from './stage.ts'
import { conversionOf, isPlainText, textOptionsOf, transformText } from './text-options.ts'

/** Steps 1 and 2 of a text page: escapes it, and names its Latin-1 characters. */
export const preprocess: Module = {
  name: 'htmledit:preprocess',
  version: '1.0.0',
  pure: true,
  stages: [
    stage((tree, context, file) => {
      if (!isPlainText(file)) return
      const escaped = preprocessor(context.config.tables, conversionOf(file, context))
      const nodes = textOptionsOf(file, context).unwrap
        ? transformText(tree.children, 'text', unwrapLines)
        : tree.children
      tree.children = nodes.map((node) =>
        node.type === 'text' ? rawNode(escaped(node.value), node.origin) : node,
      )
    }),
  ],
}
