import type { Module } from '../modules/module.ts'
import { addHeadingIds, type Heading, headingsOf } from '../source/headings.ts'
import { stage } from './stage.ts'

/** A raw HTML heading with attributes is its author's, and stays as written. */
function isMarkdown({ tag: { origin, value, attributes } }: Heading): boolean {
  return origin.format === 'markdown' && (attributes.length === 0 || !origin.text.includes(value))
}

/** Gives Markdown's headings the ids that GitHub would. It runs late, since a heading may hold entities. */
export const headings: Module = {
  name: 'htmledit:headings',
  version: '1.0.0',
  pure: true,
  stages: [stage(({ children }) => addHeadingIds(children, headingsOf(children).filter(isMarkdown)))],
}
