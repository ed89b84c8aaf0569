import stringWidth from 'string-width'
import type { Edit } from './edits.ts'
import { isBetweenUnspaced, UNSPACED } from './scripts.ts'

/** A place between two words. `text` is what stands there when the line goes on. */
export interface Gap extends Edit {
  /** What starts the next line when it breaks here. Undefined where it may not. */
  indent: string | undefined
}

// At the start of a line, these would make a list, a heading, a quote, a table, code or a block of HTML.
const OPENS_BLOCK = /(?:[-*+•=_~#:|]+|\d{1,9}[.)])(?!\S)|[>|]|```|~~~|:::|\$\$|<[!?]|\[\^[^\]\s]{1,99}\]:/y
// At its end, these would make a rule or a hard break.
const CLOSES_BLOCK = /(?<=\\|^[ \t>]{0,99}[-*=_~][-*=_~ ]{0,99})/my
const SPACE_OR_SEAM = new RegExp(`[ \\t]+|(?<=${UNSPACED})(?=${UNSPACED})|(://|www\\.)\\S*`, 'gu')
const NEVER_FIRST =
  /[、。，．：；！？）］｝〉》」』】〕〗〙ー々ゝゞヽヾぁぃぅぇぉっゃゅょァィゥェォッャュョ\u3000]/
const NEVER_LAST = /[（［｛〈《「『【〔〖〘\u3000]/
const TAB_WIDTH = 8
const LONGEST_MEASURED = 1000

/** The gaps from `start` to `end`, given the line ends there that may be joined. */
export function gapsIn(
  text: string,
  { start, end, joints }: { start: number; end: number; joints: readonly Edit[] },
  indent: string,
): Gap[] {
  const gaps: Gap[] = []
  const add = (gap: Edit) => gaps.push({ ...gap, indent: mayBreak(text, gap) ? indent : undefined })
  let from = start
  for (const joint of [...joints, undefined]) {
    for (const found of text.slice(from, joint?.start ?? end).matchAll(SPACE_OR_SEAM)) {
      const at = from + found.index
      if (!found[1]) add({ start: at, end: at + found[0].length, text: found[0] })
    }
    if (joint) add(joint)
    from = joint?.end ?? end
  }
  return gaps
}

function mayBreak(text: string, gap: Edit): boolean {
  if (gap.text === '')
    return !NEVER_FIRST.test(text.charAt(gap.end)) && !NEVER_LAST.test(text.charAt(gap.start - 1))
  OPENS_BLOCK.lastIndex = gap.end
  CLOSES_BLOCK.lastIndex = gap.start
  // Unwrapping would not bring back a space between two Chinese characters.
  return !OPENS_BLOCK.test(text) && !CLOSES_BLOCK.test(text) && !isBetweenUnspaced(text, gap.start, gap.end)
}

/**
 * Breaks at the gaps that keep each line within `right` columns, and joins at all others.
 * `shift` is how far the lines that stay will be moved to the right.
 */
export function fill(text: string, gaps: readonly Gap[], right: number, shift = 0): Edit[] {
  const widthOf = measurer()
  const edits: Edit[] = []
  const put = ({ start, end }: Gap, chosen: string) => {
    if (text.slice(start, end).replace(/\r\n?/, '\n') !== chosen) edits.push({ start, end, text: chosen })
  }
  const advance = (column: number, stretch: string) => {
    const lineStart = Math.max(stretch.lastIndexOf('\n'), stretch.lastIndexOf('\r')) + 1
    return (lineStart > 0 ? shift : column) + widthOf(stretch.slice(lineStart))
  }

  let column = advance(shift, text.slice(0, gaps[0]?.start))
  for (let index = 0; index < gaps.length; ) {
    const gap = gaps[index] as Gap
    // What must stay on one line after this gap.
    let word = text.slice(gap.end, gaps[++index]?.start)
    const glued: Gap[] = []
    for (let next = gaps[index]; next && next.indent === undefined; next = gaps[index]) {
      glued.push(next)
      word += next.text + text.slice(next.end, gaps[++index]?.start)
    }
    const reach = column + widthOf(gap.text) + widthOf(/^[^\r\n]*/.exec(word)?.[0].trimEnd() ?? '')
    const breaks = reach > right && gap.indent !== undefined
    put(gap, breaks ? `\n${gap.indent}` : gap.text)
    for (const each of glued) put(each, each.text)
    column = advance(breaks ? widthOf(gap.indent ?? '') : column + widthOf(gap.text), word)
  }
  return edits
}

function measurer(): (text: string) => number {
  const known = new Map<string, number>()
  return (text) => {
    if (text.length > LONGEST_MEASURED || !/[^ -~]/.test(text)) return text.length
    const width = known.get(text) ?? stringWidth(text.replaceAll('\t', ' '.repeat(TAB_WIDTH)))
    known.set(text, width)
    return width
  }
}
