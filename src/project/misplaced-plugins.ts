import type { Root } from 'hast'
import type { Processor } from 'unified'
import { type SyntaxNode, walk } from '../markup/placeholders.ts'
import { type Message, note, warning } from '../messages/message.ts'
import type { Step } from './steps.ts'

export const USE_CONTENT = 'List it under `rehype: { content: [...] }`, where it gets only the content.'

/** By their functions' names. rehype-toc's is `toc`. */
const NEEDS_IDS = new Map([
  ['rehypeAutolinkHeadings', 'rehype-autolink-headings'],
  ['toc', 'rehype-toc'],
])

/** The plugins that their names show to be in the wrong list, where they would fail in silence. */
export function misplaced({ kind, afterHeadings, processor }: Step): Message[] {
  const messages: Message[] = []
  for (const [{ name }, options] of processor?.attachers ?? []) {
    const say = (message: string, fix: string) => messages.push(warning('bad-config', message, fix))
    if (kind === 'remark' && name === 'remarkRehype' && !isProcessor(options))
      say(
        'remarkRehype is listed under `remark`, so the Markdown is made into HTML twice.',
        'Remove it, and give any options as `remarkRehype: { … }`.',
      )
    // The reverse proves nothing: rehype-rewrite's function is named remarkRewrite.
    else if (kind === 'remark' && /^rehype[-A-Z]/.test(name))
      say(`${name} is a rehype plugin, and is listed under \`remark\`.`, 'List it under `rehype`.')
    if (name === 'rehypeSlug' && options && kind === 'document' && afterHeadings) {
      const message = "rehype-slug's options do nothing to the content, whose headings have their ids by now."
      messages.push(note('ignored-value', message, USE_CONTENT))
    }
  }
  return messages.map((message) => ({ ...message, once: true }))
}

/** Given one, remark-rehype runs it on the side and leaves the mdast be. */
function isProcessor(options: unknown): boolean {
  return typeof options === 'function'
}

/** The `content` plugins that link to headings, and have left a tree in which some have no id. */
export function lackingIds({ attachers }: Processor, tree: Root): Message[] {
  const names = attachers.flatMap(([{ name }]) => NEEDS_IDS.get(name) ?? [])
  if (names.length === 0) return []
  let isLacking = false
  walk<SyntaxNode & { properties?: Record<string, unknown> }>(tree, ({ tagName = '', properties }) => {
    isLacking ||= /^h[1-6]$/.test(tagName) && !properties?.id
    return !isLacking
  })
  if (!isLacking) return []
  return names.map((name) => ({
    ...note(
      'ignored-value',
      `${name} needs heading ids, which htmledit adds after the \`content\` plugins.`,
      'List rehype-slug before it.',
    ),
    once: true,
  }))
}
