import { error, Failure, type Message, note, placeOf } from '../../messages/message.ts'
import { NEAR_FENCE } from './fences.ts'
import { BLANK, hasProperKey, holdsBack, LINE_END, settingLinesAt } from './setting-lines.ts'

const RULE = `(?:${NEAR_FENCE}|[*_=;.]{3,}|-(?=[\\r\\n]))`
const FENCE_LINE = new RegExp(`${BLANK}*${RULE}`, 'y')
const LINE_BEFORE = new RegExp(`${BLANK}*(?:(?:#|//|/\\*|%|\\{[#%{]|<[?!]|\\[//\\]).*)?${LINE_END}`, 'y')
const BARE_FENCE = new RegExp(`^${BLANK}*${RULE}${BLANK}*$`, 'm')
const ONE_LINE = new RegExp(`${RULE}|\\s(?=\\w+[:：])`, 'g')
const KEY_ON_FENCE = new RegExp(`^${BLANK}*${RULE}${BLANK}*[a-z]+ ?[:=：]`)
const MOST_LINES_BEFORE = 8

/**
 * Looks at the start of a page's content for settings that were meant as front matter. They stay content, with
 * a note, unless they would have held the page back: then it fails.
 */
export function straySettings(text: string, file: string, from: number): Message | undefined {
  let start = from
  let fence = -1
  let isHeld = false
  for (let count = 0; count < MOST_LINES_BEFORE && start < text.length; count++) {
    FENCE_LINE.lastIndex = LINE_BEFORE.lastIndex = start
    if (FENCE_LINE.test(text)) {
      const [line = '', words = ''] = /^(.*)\r?\n?/.exec(text.slice(start)) ?? []
      isHeld ||= KEY_ON_FENCE.test(words) && holdsBack(words.replace(ONE_LINE, '\n'))
      fence = start
      start += line.length
    } else if (LINE_BEFORE.test(text)) start = LINE_BEFORE.lastIndex
    else break
  }
  const run = settingLinesAt(text, start)
  if (!run && !isHeld) return undefined
  const closing = run.search(BARE_FENCE)
  const lines = closing < 0 ? run : run.slice(0, closing)
  FENCE_LINE.lastIndex = start + lines.length
  const isClosed = FENCE_LINE.test(text)
  const isAtTop = !text.slice(from, fence < 0 ? start : fence).trim()
  // Below real front matter or a heading, these may be what the page is about.
  const isSample = /^(?: {4}|\t)/.test(lines) && (from > 0 || !isAtTop)
  const paragraph = fence < 0 || !isClosed ? (lines.trimStart().split(/\n\s*\n/, 1)[0] as string) : lines
  const isMatter =
    fence < 0 ? isAtTop && (from === 0 || (isClosed && paragraph === lines)) : isClosed || isAtTop
  if (isSample || !(isMatter || isHeld)) return undefined

  const place = placeOf(file, text, fence < 0 ? start : fence)
  const fix =
    from > 0
      ? 'Move them into the front matter above.'
      : 'Put them at the very top, between two lines of exactly ---.'
  if (isHeld || holdsBack(paragraph)) {
    const message = 'These lines would hold the page back, but are not front matter.'
    throw new Failure(error('bad-front-matter', message, fix, place))
  }
  if (!isClosed || !hasProperKey(paragraph)) return undefined
  return note(
    'bad-front-matter',
    'These lines look like front matter, but are published as text.',
    fix,
    place,
  )
}
