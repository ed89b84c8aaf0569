import type { Node } from 'htmledit/tree'

const BACK = /^Back to reference (\S+)$/

/** Markdown's parsers write English. What `remarkRehype` has already put in its place stays. */
export function labelFootnotes(
  nodes: Node[],
  { footnotes = '', backToReference = '' }: Readonly<Record<string, string>>,
): void {
  for (const [index, tag] of nodes.entries()) {
    if (tag.type !== 'startTag' || !tag.value.includes('footnote')) continue
    const text = nodes[index + 1]
    if (tag.get('id')?.includes('footnote-label') && text?.type === 'raw' && text.value === 'Footnotes')
      nodes[index + 1] = { type: 'text', value: footnotes, origin: tag.origin }
    const number =
      tag.get('data-footnote-backref') === undefined ? undefined : BACK.exec(tag.get('aria-label') ?? '')?.[1]
    if (number)
      tag.set(
        'aria-label',
        backToReference.includes('{number}')
          ? backToReference.replaceAll('{number}', number)
          : `${backToReference} ${number}`,
      )
  }
}
