import type { Module } from 'htmledit/module'
import { mapProse, stage } from 'htmledit/tree'
import { isPlainText, stepsFor } from './text-options.ts'

/** Replaces characters by a table, in prose only. */
export const convert: Module = {
  name: 'htmledit:convert',
  version: '1.0.0',
  pure: true,
  stages: [
    stage((tree, context, file) => {
      const steps = stepsFor(file, context)
      if (!steps) return
      const isEscaped = isPlainText(file)
      tree.children = mapProse(tree.children, ({ type, value }) =>
        type === 'raw' ? steps.convert(value, isEscaped) : undefined,
      )
    }),
  ],
}
