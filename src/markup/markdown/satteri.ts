import type { Root } from 'mdast'
import { lazy } from '../../system/lazy.ts'

export interface FastParser {
  toHtml(markdown: string): string
  toMdast(markdown: string): Root
}

/** What `toHtml` gave, in another thread, for the end of a file's text. */
export interface ReadyHtml {
  html: string
  bodyLength: number
}

// Front matter is gone by now, so a leading `---` is a rule.
const options = { features: { frontmatter: false } }
let loaded: FastParser | null | undefined

/** The native Markdown parser, or null on a platform where it does not load. */
export function fastParser(): FastParser | null {
  if (loaded !== undefined) return loaded
  try {
    const satteri = lazy<typeof import('satteri')>('satteri')()
    loaded = {
      toHtml: (markdown) => satteri.markdownToHtml(markdown, options).html,
      toMdast: (markdown) => satteri.markdownToMdast(markdown, options) as Root,
    }
  } catch {
    loaded = null
  }
  return loaded
}
