import { NO_ORIGIN } from '../origin.ts'
import type { Node } from '../tree.ts'
import { parseMarkdown } from './parse.ts'

/** The nodes of some Markdown, with no plugins and no entities. */
export function fromMarkdown(text: string): Node[] {
  return parseMarkdown({ ...NO_ORIGIN, format: 'markdown', text }, 0, false)
}
