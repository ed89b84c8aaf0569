import type { Module } from 'htmledit/module'
import { stage } from 'htmledit/tree'
import { hasMarks, markOf, placeOf, withoutMarks } from './marks.ts'

/** Gives alerts their titles in the page's language, and tells of a container that never ends. */
export const alerts: Module = {
  name: 'htmledit:alerts',
  version: '1.0.0',
  pure: true,
  stages: [
    stage(({ children }, context) => {
      for (let index = 0; index < children.length; index++) {
        const tag = children[index]
        if (!hasMarks(tag)) continue
        const label = markOf(tag, 'label')
        if (label) {
          const value = context.languageOf().labels[label] ?? ''
          if (children[index + 1]?.type === 'raw')
            children[index + 1] = { type: 'text', value, origin: tag.origin }
        } else if (markOf(tag, 'unclosed') !== undefined)
          context.warn('This container is not closed, so it takes in all that follows.', {
            code: 'unclosed-container',
            fix: 'End it with a line of as many colons as it starts with.',
            at: placeOf(tag),
          })
        else continue
        children[index] = withoutMarks(tag)
      }
    }),
  ],
}
