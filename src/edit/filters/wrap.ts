import { BLOCK_ELEMENTS } from '../../markup/tree.ts'
import { error, Refusal } from '../../messages/message.ts'
import { marginEdits } from '../../text/unwrap.ts'
import { fill, gapsIn } from '../../text/wrap.ts'
import type { Filter } from './filter.ts'
import { softLinesOf } from './soft-lines.ts'

const BLOCK_TAG = new RegExp(
  `</?(?:${[...BLOCK_ELEMENTS, 'script', 'style', 'textarea', 'iframe', 'link'].join('|')})\\b`,
  'iy',
)

/** Fills paragraphs between two margins. */
export const wrap: Filter = ({ passage, span, left = 0, right = 72 }) => {
  const { format, file } = passage
  if (!Number.isInteger(left) || left < 0 || !(right > left)) {
    const message = `There is no room between the margins ${left} and ${right}.`
    throw new Refusal(error('bad-argument', message, 'Give a right margin that is greater than the left.'))
  }
  if (left > 0 && format === 'markdown') {
    const message = 'A left margin would change what Markdown means.'
    throw new Refusal(error('bad-argument', message, 'Leave it out, or pass --as text.', { file }))
  }
  const lines = softLinesOf(passage, span)
  const { text, paragraphs, entities, margin } = lines
  const pad = ' '.repeat(left)
  const gaps = paragraphs.flatMap((each) =>
    gapsIn(text, each, format === 'html' ? pad || each.indent : pad + each.indent),
  )

  // Alone on a line, an entity would become a block; in Markdown, so would a tag.
  const entityStarts = new Set(entities.map(({ start }) => start))
  const openingEntityEnds = new Set(
    entities.filter(({ start }) => /^$|[\r\n]/.test(text.charAt(start - 1))).map(({ end }) => end),
  )
  for (const gap of gaps) {
    BLOCK_TAG.lastIndex = gap.end
    const makesHtml = format === 'markdown' && (BLOCK_TAG.test(text) || followsOpeningTag(text, gap.start))
    if (makesHtml || entityStarts.has(gap.end) || openingEntityEnds.has(gap.start)) gap.indent = undefined
  }
  const filled = fill(text, gaps, right, format === 'text' ? left - margin : 0)
  return [...marginEdits(lines, left), ...filled].sort((a, b) => a.start - b.start)
}

function followsOpeningTag(text: string, index: number): boolean {
  return (
    text[index - 1] === '>' &&
    /(?:^|[\r\n])[-*+>\d.) \t]*<[^<>]*>$/.test(text.slice(Math.max(0, index - 500), index))
  )
}
