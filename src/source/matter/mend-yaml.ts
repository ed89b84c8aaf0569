import { warning } from '../../messages/message.ts'
import type { Remark } from './parsed.ts'
import { holdsBack } from './setting-lines.ts'

const QUOTED = `"(?:[^"\\\\]|\\\\[^])*"|'(?:[^']|'')*'`
const QUOTED_OR_TAB = new RegExp(`${QUOTED}|\\t`, 'g')
const LINE = /.*(?:\r\n?|\n)?/y
// Indentation and dashes, any key, and any anchor or tag.
const LEAD =
  /^([ \t]*(?:[-?:][ \t]+)*)((?:"[^"]*"[ \t]*|'[^']*'[ \t]*|[^\s"'[{#].*?):(?:[ \t]+|$))?(?:[&!]\S*[ \t]+)*/m
const FLOW_TOKEN = new RegExp(
  `${QUOTED}|#.*|[[\\]{},:]|\\s+|(?:[^\\s[\\]{},:]|:(?=[^\\s[\\]{},])|[ \\t]+(?=[^\\s#]))+`,
  'y',
)
const WIDE_COLON = /^([\w-]+)[ \u3000]*：[ \u3000]*/

/**
 * Makes strict YAML of what the readers of Jekyll and Hugo let pass: brackets, quotes and `|` whose lines are not
 * indented, `\'`, a comment that touches its value, and a directive. Every line keeps its number.
 */
export function mendYaml(source: string): { mended: string; remarks: Remark[] } {
  const remarks: Remark[] = []
  let mended = ''
  // Lines that are indented further than this continue a text.
  let textIndent = Number.POSITIVE_INFINITY
  for (let at = 0; at < source.length; ) {
    LINE.lastIndex = at
    const typed = LINE.exec(source)?.[0] || (source[at] as string)
    const indent = typed.search(/\S/)
    if (indent < 0 || indent > textIndent || typed[indent] === '#' || /^%(?:YAML|TAG) /.test(typed)) {
      mended += indent < 0 ? typed.replace(/^\t+/, '') : typed.replace(/^%|^\t+#/, '#')
      at += typed.length
      continue
    }
    const line = typed.replace(WIDE_COLON, '$1: ')
    if (line !== typed && remarks.length === 0) {
      const message = warning(
        'bad-front-matter',
        'A full-width colon was read as a colon.',
        'Write `key: value`.',
      )
      remarks.push({ message, offset: at + typed.indexOf('：') })
    }
    const [lead = '', dashes = '', key] = LEAD.exec(line) ?? []
    const valueStart = at + lead.length + typed.length - line.length
    const end = /["'[{]/.test(line[lead.length] ?? '') ? endOfFlow(source, valueStart) : -1
    const value = end < 0 ? '' : source.slice(valueStart, end)
    // A quote that was left open must not swallow the line that holds the page back.
    if (!value || (value[0] !== '{' && holdsBack(value.replace(/.*/, '')))) {
      const isText = /^[^\s#&!]/.test(line.slice(lead.length))
      textIndent = isText ? (key ? dashes.length : indent) : Number.POSITIVE_INFINITY
      mended += /^[|>][-+]?\s*$/.test(line) ? ` ${line}` : line
      at += typed.length
      continue
    }
    textIndent = Number.POSITIVE_INFINITY
    LINE.lastIndex = end
    const rest = LINE.exec(source)?.[0] ?? ''
    const indented = value.replace(/\r\n?|\n/g, `$&${' '.repeat(dashes.length + 1)}`)
    mended +=
      lead.replace(/(?<=:)[ \t]+/g, ' ') +
      indented.replace(QUOTED_OR_TAB, asStrict) +
      rest.replace(/^#/, ' #')
    at = end + rest.length
  }
  return { mended, remarks }
}

function asStrict(token: string): string {
  if (token === '\t') return ' '
  return token[0] === '"' ? token.replace(/\\./g, (pair) => (pair === "\\'" ? "'" : pair)) : token
}

/** Where the quote or bracket at `start` is closed. The end of the source, if it never is. */
function endOfFlow(source: string, start: number): number {
  let depth = 0
  FLOW_TOKEN.lastIndex = start
  for (let token = FLOW_TOKEN.exec(source); token; token = FLOW_TOKEN.exec(source)) {
    if (token[0] === '[' || token[0] === '{') depth++
    else if (token[0] === ']' || token[0] === '}') depth--
    if (depth === 0) return FLOW_TOKEN.lastIndex
  }
  return source.length
}
