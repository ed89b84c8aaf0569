import { lazyPattern } from '../../system/lazy.ts'
import { isOwnKey, knownKey } from './known-keys.ts'

export const INVISIBLE = '\\u00AD\\u200B-\\u200F\\u202A-\\u202E\\u2060-\\u2069\\uFEFF'
export const BLANK: string = `[ \\t\\xA0\\u2000-\\u200A\\u202F\\u3000${INVISIBLE}]`
export const LINE_END = '(?:\\r\\n|\\r(?!\\n)|\\n|(?![^]))'

const QUOTE = `["'“”‘’]?`
const KEY = `${QUOTE}([\\p{L}_][\\p{L}\\p{N}_.-]*)${BLANK}*(?:["'“”‘’]${BLANK}*)?[:=：]`
const firstLine = lazyPattern(`(?:\\{\\s*)?${BLANK}*${KEY}.*${LINE_END}`, 'uy')
// A key, a blank line, a comment, an item, a table, a bracket, or the rest of a value.
const nextLine = lazyPattern(`(?:${BLANK}*${KEY}.*|(?:[ \\t\\xA0#[\\]{}]|- ).*|)${LINE_END}`, 'uy')
const keys = lazyPattern(`^(?:${BLANK}|\\{)*${KEY}`, 'gmu')
const HOLDING = new RegExp(
  `(?:^|[{,])${BLANK}*${QUOTE}(?:draft${QUOTE}${BLANK}*[:=：](?!${BLANK}*${QUOTE}(?:false|no|off)\\b)${BLANK}*\\S+${BLANK}*(?:[,}#]|$)` +
    `|published${QUOTE}${BLANK}*[:=：]${BLANK}*${QUOTE}(?:false|no|off|0)${QUOTE}${BLANK}*(?:[,}#]|$))`,
  'imu',
)
// Far quicker than the pattern of a first line, and enough for most pages.
const WITH_A_SIGN = /\{|[^\r\n:=：]*[:=：]/y
const FIRST_KEY = /^(?:\s*#.*[\r\n])*(\s*)([\w-]+)[ \xA0]*([:=])/
const COMMENT_OR_BLANK = /[ \t]*(?:#.*)?(?:\r\n?|\n)/y

/** The lines from `start` on that could be settings, in any syntax and however badly typed. */
export function settingLinesAt(text: string, start: number): string {
  let end = start
  const pass = (line: RegExp) => {
    line.lastIndex = end
    if (end === text.length || !line.test(text)) return false
    end = line.lastIndex
    return true
  }
  while (pass(COMMENT_OR_BLANK));
  WITH_A_SIGN.lastIndex = end
  if (!WITH_A_SIGN.test(text) || !pass(firstLine())) return ''
  while (pass(nextLine()));
  return text.slice(start, end)
}

/** Whether a line says that the page is not to be published. */
export function holdsBack(lines: string): boolean {
  return HOLDING.test(lines)
}

/** Prose has lines such as `Date: Monday`, but gives them a capital. */
export function hasProperKey(lines: string): boolean {
  return Array.from(lines.matchAll(keys())).some(([, key = '']) => knownKey(key) === key)
}

export function startsWithSetting(source: string): boolean {
  const key = FIRST_KEY.exec(source)?.[2]
  return key !== undefined && !/^https?$/.test(key) && (key === key.toLowerCase() || isOwnKey(key))
}

/** Whether text between two exact fences has a key that shows it to be front matter. */
export function hasTellingKey(source: string): boolean {
  if (Array.from(source.matchAll(/^(\w+)[ \xA0]*[:=]/gm)).some(([, key = '']) => isOwnKey(key))) return true
  const lines = settingLinesAt(source, 0)
  return holdsBack(lines) || (lines === source && hasProperKey(lines))
}
