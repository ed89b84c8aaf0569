import type { Module } from '../modules/module.ts'
import { stage } from './stage.ts'

export const entities: Module = {
  name: 'htmledit:entities',
  version: '1.0.0',
  pure: true,
  stages: [
    stage(async (tree, { expand }) => {
      const hasEntities = tree.children.some(
        (node) =>
          node.type === 'entity' || ((node.type === 'startTag' || node.type === 'verbatim') && node.entities),
      )
      if (hasEntities) tree.children = await expand(tree.children)
    }),
  ],
}
