import type { Data } from '../config/settings.ts'
import { error, Failure, type Place, placeOf } from '../messages/message.ts'
import { escapeRegExp } from '../text/escape.ts'
import { parseToml, parseYaml } from './matter-syntax.ts'

/** Where the front matter lies: `start` to `end` between the fences, and the page from `bodyStart`. */
export interface Fences {
  syntax: 'yaml' | 'toml'
  start: number
  end: number
  bodyStart: number
}

/** The keys that mean something to htmledit. They may be typed in any case. */
const KNOWN_KEYS = new Set(
  `aliases author convert date description draft entities footer header keywords lang layout listed modified
  paginate permalink sort summary tags text title`.split(/\s+/),
)
const OPENING = /^\s*?^(---|\+\+\+)[ \t\xA0]*(?:\r\n?|\n)/my
const FIRST_KEY = /^(?:\s*#.*[\r\n])*(\s*)([\w-]+)[ \xA0]*([:=])/
const CLOSING = {
  yaml: /^(?:---|\.\.\.)[ \t\xA0]*(?:\r\n?|\n|$)/gm,
  toml: /^\+\+\+[ \t\xA0]*(?:\r\n?|\n|$)/gm,
}

/** The fences, if the text has them. `end` is -1 when the closing one is missing. */
export function findFences(text: string): Fences | undefined {
  OPENING.lastIndex = 0
  const opening = OPENING.exec(text)
  if (!opening) return undefined
  const syntax = opening[1] === '---' ? 'yaml' : 'toml'
  const start = opening[0].length
  CLOSING[syntax].lastIndex = start
  const closing = CLOSING[syntax].exec(text)
  if (!closing) return { syntax, start, end: -1, bodyStart: 0 }
  return { syntax, start, end: closing.index, bodyStart: closing.index + closing[0].length }
}

/** A file's front matter. Text that only starts with a rule has none. */
export function readFrontMatter(text: string, file: string): { data: Data; fences: Fences | undefined } {
  const fences = findFences(text)
  const none = { data: {}, fences: undefined }
  if (!fences) return none
  const source =
    fences.end < 0 ? text.slice(fences.start, fences.start + 1024) : text.slice(fences.start, fences.end)
  const fail = (reason: string, fix: string | undefined, offset: number) =>
    new Failure(error('bad-front-matter', reason, fix, placeOf(file, text, offset)))

  if (fences.end < 0) {
    if (!/^\w/.test(source) || !startsWithSetting(source)) return none
    const fence = fences.syntax === 'yaml' ? '---' : '+++'
    throw fail('The front matter is never closed.', `End it with a line of ${fence}.`, text.indexOf(fence))
  }
  if (!source.trim()) return { data: {}, fences }

  const parsed = fences.syntax === 'yaml' ? parseYaml(source, file) : parseToml(source)
  if ('reason' in parsed) {
    if (!startsWithSetting(source) && !hasKnownKey(source)) return none
    const { reason, offset } = parsed
    throw fail(
      `Broken front matter: ${reason}.`,
      likelyFix(source, offset, fences.syntax),
      fences.start + offset,
    )
  }

  const { data } = parsed
  if (typeof data !== 'object' || data === null || Array.isArray(data)) {
    // Every key is commented out.
    if (data == null && /^(?:# ?[a-z][\w-]*:.*\s+)+$/.test(source)) return { data: {}, fences }
    if (!hasKnownKey(source)) return none
    throw fail(
      'The front matter has no keys.',
      'Write each as `key: value`, with a space after the colon.',
      fences.start,
    )
  }
  // A rule, a blank line, a sentence with a colon in it, and another rule.
  if (/^\s*\n/.test(source) && !startsWithSetting(source) && !hasKnownKey(source)) return none
  return { data: withKnownKeysInLowerCase(data as Data), fences }
}

/** Where a key stands in a file's front matter. */
export function placeOfMatter(file: string, text: string, key: string): Place {
  const pattern = new RegExp(`^(["']?${escapeRegExp(key)}["']?[ \\xA0]*[:=][ \\xA0]*)(.*)`, 'im')
  const match = pattern.exec(text.slice(0, Math.max(0, findFences(text)?.end ?? 0)))
  return match ? placeOf(file, text, match.index + (match[1]?.length ?? 0), match[2]?.length) : { file }
}

function startsWithSetting(source: string): boolean {
  const key = FIRST_KEY.exec(source)?.[2]
  return (
    key !== undefined &&
    !/^https?$/.test(key) &&
    (key === key.toLowerCase() || KNOWN_KEYS.has(key.toLowerCase()))
  )
}

function hasKnownKey(source: string): boolean {
  const keys = source.matchAll(/^(\w+)[ \xA0]*[:=]/gm)
  return Array.from(keys).some(([, key = '']) => KNOWN_KEYS.has(key.toLowerCase()))
}

function withKnownKeysInLowerCase(data: Data): Data {
  for (const key of Object.keys(data)) {
    const lower = key.toLowerCase()
    if (lower === key || !KNOWN_KEYS.has(lower) || Object.hasOwn(data, lower)) continue
    data[lower] = data[key]
    delete data[key]
  }
  return data
}

function likelyFix(source: string, offset: number, syntax: Fences['syntax']): string | undefined {
  const start = offset === 0 ? 0 : source.lastIndexOf('\n', offset - 1) + 1
  const line = /.*/.exec(source.slice(start))?.[0] ?? ''
  if (syntax === 'toml') return 'Write each setting as key = "value", with text in double quotes.'
  if (/^ *\t/.test(line)) return 'Indent with spaces, not a tab.'
  const [, key, value] = /^\s*([\w-]+):\s+(.+)/.exec(line) ?? []
  if (!value) return 'Write each setting as `key: value`, with a space after the colon.'
  if (/^(?:"[^"]*|'[^']*|\[[^\]]*|\{[^}]*)$/.test(value))
    return `Close the ${value[0]} that this value opens.`
  if (/:(?:\s|$)|^["'[{@`%*&!|>]/.test(value))
    return `Put the value in quotes: ${key}: ${JSON.stringify(value)}`
  return 'Give each key once, and line it up with its neighbours.'
}
