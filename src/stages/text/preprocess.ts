import { type Module, textSteps } from 'htmledit/module'
import { mapProse, stage } from 'htmledit/tree'
import { isPlainText, stepsFor, textOptionsOf, transformText } from './text-options.ts'

/** Steps 1 and 2 of a text page: escapes it, and names its Latin-1 characters. */
export const preprocess: Module = {
  name: 'htmledit:preprocess',
  version: '1.0.0',
  pure: true,
  stages: [
    stage((tree, context, file) => {
      if (!isPlainText(file)) return
      const steps = stepsFor(file, context) ?? textSteps(undefined, context.config.tables)
      const nodes = textOptionsOf(file, context).unwrap
        ? transformText(tree.children, 'text', steps.unwrap)
        : tree.children
      tree.children = mapProse(nodes, ({ type, value }) =>
        type === 'text' ? steps.escape(value) : undefined,
      )
    }),
  ],
}
