import { type Module, textSteps } from 'htmledit/module'
import { stage } from 'htmledit/tree'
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
      tree.children = transformText(tree.children, 'raw', (text) =>
        textSteps(undefined).paragraphs(text, unit),
      )
    }),
  ],
}
