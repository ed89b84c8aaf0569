import type { Module } from '../modules/module.ts'
import { toParagraphs } from '../text/paragraphs.ts'
import { stage } from './stage.ts'
import { isPlainText, textOptionsOf, transformText } from './text-options.ts'

/** Step 4 of a text page: blocks become paragraphs, and line ends breaks. */
export const paragraphs: Module = {
  name: 'htmledit:paragraphs',
  version: '1.0.0',
  pure: true,
  stages: [
    stage((tree, context, file) => {
      if (!isPlainText(file)) return
      const { paragraphs: unit } = textOptionsOf(file, context)
      tree.children = transformText(tree.children, 'raw', (text) => toParagraphs(text, unit))
    }),
  ],
}
