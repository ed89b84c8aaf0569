import { BLANK, hasProperKey, holdsBack, INVISIBLE, LINE_END, settingLinesAt } from './setting-lines.ts'

export type Syntax = 'yaml' | 'toml' | 'json'

/** Where the front matter lies: `start` to `end` between the fences, and the page from `bodyStart`. */
export interface Fences {
  syntax: Syntax
  start: number
  end: number
  bodyStart: number
  /** Undefined for `---` and `+++`, as most are. `braces` is a JSON object with no fences around it. */
  form?: 'tagged' | 'braces' | 'mistyped'
  /** The place of a fence that is mistyped, or is in a language that is not read. */
  fault?: { offset: number; kind: 'opening' | 'closing' | 'comment' | 'language' }
}

const DASH = '\\u2010-\\u2015\\u2212\\u2500\\u2E3A\\u2E3B\\u30FC\\uFE58\\uFE63\\uFF0D'
/** Three dashes or plus signs, as fingers and word processors get them wrong. */
export const NEAR_FENCE: string = `(?:[-${DASH}](?:${BLANK}?[-${DASH}])+|[${DASH}]|[+＋](?:${BLANK}?[+＋])+)`

const OPENING = /^\s*?^(---|\+\+\+)[ \t\xA0]*(?:\r\n?|\n)/my
const CLOSING = {
  dashes: /^(?:---|\.\.\.)[ \t\xA0]*(?:\r\n?|\n|$)/gm,
  pluses: /^\+\+\+[ \t\xA0]*(?:\r\n?|\n|$)/gm,
}
const PREAMBLE = new RegExp(`[\\s${INVISIBLE}]+|<!--[^]*?-->|%(?:YAML|TAG) .*`, 'y')
const NEAR_OPENING = new RegExp(`(${NEAR_FENCE})(.*)${LINE_END}`, 'y')
const NEAR_CLOSING = new RegExp(`^(${BLANK}*)(?:${NEAR_FENCE}|\\.{3,}|…)${BLANK}*(?:#.*)?${LINE_END}`, 'gm')
const INVISIBLES = new RegExp(`[${INVISIBLE}]`, 'g')
const TAGS: Record<string, Syntax> = { yaml: 'yaml', yml: 'yaml', toml: 'toml', json: 'json' }
const CODE_TAG = /^(?:[cm]?js|javascript|node|ts|typescript|coffee(?:script)?)$/
const JSON_START = /\{\s*["“]/y

/** The fences, if the text has them. `end` is -1 when the closing one is missing. */
export function findFences(text: string): Fences | undefined {
  OPENING.lastIndex = 0
  const opening = OPENING.exec(text)
  if (!opening) return unusualFences(text)
  const syntax = opening[1] === '---' ? 'yaml' : 'toml'
  const fences = closed(text, opening[1] as string, syntax, opening[0].length)
  return (fences.end < 0 && nearlyClosed(text, fences)) || fences
}

function closed(text: string, fence: string, syntax: Syntax, start: number): Fences {
  const pattern = fence === '+++' ? CLOSING.pluses : CLOSING.dashes
  pattern.lastIndex = start
  const closing = pattern.exec(text)
  if (!closing) return { syntax, start, end: -1, bodyStart: 0 }
  return { syntax, start, end: closing.index, bodyStart: closing.index + closing[0].length }
}

/** A mistyped fence could be a rule, so it counts only around what is plainly settings. */
function nearlyClosed(text: string, { syntax, start, fault }: Fences): Fences | undefined {
  const lines = settingLinesAt(text, start)
  if (!lines) return undefined
  const blockText = lines.search(/: +[|>][-+\d]*$/m)
  NEAR_CLOSING.lastIndex = start
  let closing = NEAR_CLOSING.exec(text)
  while (closing?.[1] && blockText >= 0 && closing.index > start + blockText)
    closing = NEAR_CLOSING.exec(text)
  if (!closing || closing.index > start + lines.length) return undefined
  const end = closing.index
  const source = text.slice(start, end)
  if (!hasProperKey(source) && !holdsBack(source)) return undefined
  const bodyStart = end + closing[0].length
  return { syntax, start, end, bodyStart, form: 'mistyped', fault: fault ?? { offset: end, kind: 'closing' } }
}

function unusualFences(text: string): Fences | undefined {
  let offset = 0
  for (PREAMBLE.lastIndex = 0; PREAMBLE.test(text); ) offset = PREAMBLE.lastIndex
  if (text[offset] === '{') return text.slice(0, offset).trim() ? undefined : braces(text, offset)
  NEAR_OPENING.lastIndex = offset
  const [line, fence = '', after = ''] = NEAR_OPENING.exec(text) ?? []
  if (!line) return undefined

  const start = offset + line.length
  const before = text.slice(0, offset)
  const tag = after.replace(INVISIBLES, '').replace(/#.*/, '').trim().toLowerCase()
  const isKnownTag = Object.hasOwn(TAGS, tag)
  const syntax = isKnownTag ? (TAGS[tag] as Syntax) : /[+＋]/.test(fence) ? 'toml' : 'yaml'
  const fences = closed(text, fence, syntax, start)
  const isExact = fence === '---' || fence === '+++'

  if (tag && !isKnownTag) {
    const isLanguage = CODE_TAG.test(tag) || (fences.end >= 0 && /^[a-z][a-z\d]*\s*$/.test(after))
    return isExact && isLanguage ? { ...fences, fault: { offset, kind: 'language' } } : undefined
  }
  const isFirst = !/(?:^|[\r\n])[^\r\n]+$/.test(before) && !before.replace(/^%.*/gm, '').trim()
  if (isExact && isFirst && (isKnownTag || (before.includes('%') && !after.trim())))
    return (fences.end < 0 && nearlyClosed(text, fences)) || { ...fences, form: 'tagged' }

  const kind = before.includes('<!--') ? 'comment' : 'opening'
  const mistyped: Fences = { ...fences, form: 'mistyped', fault: { offset, kind } }
  const found = nearlyClosed(text, mistyped)
  // In Markdown, an indented block is a code sample.
  const isSample = found && /(?: {4}|\t)$/.test(before) && /^[ \t]/.test(text.slice(start, start + 1))
  return isSample && !holdsBack(text.slice(start, found.end)) ? undefined : found
}

/** Hugo's JSON front matter: an object that ends its line. */
function braces(text: string, start: number): Fences | undefined {
  JSON_START.lastIndex = start
  if (!JSON_START.test(text)) return undefined
  let depth = 0
  for (const token of text.matchAll(/"(?:[^"\\\r\n]|\\.)*"?|[{}]/g)) {
    if (token[0] === '{') depth++
    if (token[0] !== '}' || --depth > 0) continue
    const end = token.index + 1
    const rest = /^[ \t]*(?:\r\n?|\n|$)/.exec(text.slice(end))?.[0]
    if (rest === undefined) return undefined
    return { syntax: 'json', start, end, bodyStart: end + rest.length, form: 'braces' }
  }
  return undefined
}
