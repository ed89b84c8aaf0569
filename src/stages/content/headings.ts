import type { Module } from 'htmledit/module'
import { addHeadingIds, type Heading, headingsOf, stage } from 'htmledit/tree'

/** A raw HTML heading with attributes is its author's, and stays as written. */
function isMarkdown({ tag: { origin, value } }: Heading): boolean {
  return origin.format === 'markdown' && (/^<h\d\s*>$/i.test(value) || !origin.text.includes(value))
}

/** Gives Markdown's headings the ids that GitHub would. It runs late, since a heading may hold entities. */
export const headings: Module = {
  name: 'htmledit:headings',
  version: '1.0.0',
  pure: true,
  stages: [
    stage(({ children }) =>
      addHeadingIds(
        children,
        headingsOf(children).filter((heading) => !heading.tag.get('id') && isMarkdown(heading)),
      ),
    ),
  ],
}
