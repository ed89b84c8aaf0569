import { type Module, type TextOptions, type TextSteps, textSteps } from 'htmledit/module'
import { mapProse, type Node, stage } from 'htmledit/tree'
import { isPlainText, stepsFor, textOptionsOf, transformText } from './text-options.ts'

export function preprocessed(nodes: Node[], steps: TextSteps, { unwrap }: TextOptions): Node[] {
  const joined = unwrap ? transformText(nodes, 'text', steps.unwrap) : nodes
  return mapProse(joined, ({ type, value }) => (type === 'text' ? steps.escape(value) : undefined))
}

/** Steps 1 and 2 of a text page: escapes it, and names its Latin-1 characters. */
export const preprocess: Module = {
  name: 'htmledit:preprocess',
  version: '1.0.0',
  pure: true,
  stages: [
    stage((tree, context, file) => {
      if (!isPlainText(file)) return
      const steps = stepsFor(file, context) ?? textSteps(undefined, context.config.tables)
      tree.children = preprocessed(tree.children, steps, textOptionsOf(file, context))
    }),
  ],
}
