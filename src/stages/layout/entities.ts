import type { Module } from 'htmledit/module'
import { stage } from 'htmledit/tree'

export const entities: Module = {
  name: 'htmledit:entities',
  version: '1.0.0',
  pure: true,
  stages: [
    stage(async (tree, { expand }) => {
      tree.children = await expand(tree.children)
    }),
  ],
}
