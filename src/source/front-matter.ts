import type { Data } from '../config/settings.ts'
import { type Format, formatOf } from '../markup/origin.ts'
import { error, Failure, type Message, type Place, placeOf, warning } from '../messages/message.ts'
import { escapeRegExp } from '../text/escape.ts'
import { type Fences, findFences } from './matter/fences.ts'
import { knownKey } from './matter/known-keys.ts'
import { hasKeys, likelyFix, parseMatter, parseOtherSyntax } from './matter/matter-syntax.ts'
import { hasTellingKey, holdsBack, startsWithSetting } from './matter/setting-lines.ts'
import { settleKeys } from './matter/settle-keys.ts'
import { straySettings } from './matter/stray-settings.ts'

export { type Fences, findFences }

export interface FrontMatter {
  data: Data
  fences: Fences | undefined
  /** Warnings and notes. An error is thrown. */
  messages: Message[]
}

const FENCE_FAULTS = {
  opening: ['This was read as the start of front matter.', 'Type the line again, as exactly FENCE.'],
  closing: ['This was read as the end of the front matter.', 'Type the line again, as exactly FENCE.'],
  comment: ['This front matter comes after a comment, which is left out.', 'Move the comment below it.'],
  language: ['Front matter in this language is not read.', 'Write it in YAML, TOML or JSON.'],
} as const
const HUGO_KEY = /^(?:categories|linkTitle|menu|params|slug|weight)$/

/** A file's front matter. Text that only starts with a rule has none. */
export function readFrontMatter(
  text: string,
  file: string,
  format: Format | undefined = formatOf(file),
): FrontMatter {
  const fences = findFences(text)
  // In an included diff, script or data file, dashes and braces mean other things.
  const isCandidate = fences && (format || !(fences.form || fences.fault))
  const found = isCandidate && (fences.form !== 'braces' || isHugoJson(text, file, format, fences))
  const matter = (found && readBetween(text, file, fences)) || { data: {}, fences: undefined, messages: [] }
  const stray = format && straySettings(text, file, matter.fences?.bodyStart ?? 0)
  if (stray) matter.messages.push(stray)
  return matter
}

/** Where a key stands in a file's front matter. Of two, the last is the one that counts. */
export function placeOfMatter(file: string, text: string, key: string): Place {
  const fences = findFences(text)
  const matter = text.slice(0, Math.max(0, fences?.end ?? 0))
  const setting = `["']?${escapeRegExp(key)}["']?[ \\xA0]*[:=：][ \\xA0]*)(.*)`
  const matches = Array.from(matter.matchAll(new RegExp(`^(${setting}`, 'gim')))
  const match =
    matches.at(fences?.syntax === 'toml' ? 0 : -1) ??
    new RegExp(`((?:^|[{,])[ \\t]*${setting}`, 'im').exec(matter)
  return match ? placeOf(file, text, match.index + (match[1]?.length ?? 0), match[2]?.length) : { file }
}

/** A page may also start with a sample of JSON, or be nothing else. */
function isHugoJson(text: string, file: string, format: Format | undefined, fences: Fences): boolean {
  const source = text.slice(fences.start, fences.end)
  const next = /\S\S?/.exec(text.slice(fences.bodyStart))?.[0]
  if (format === 'text' || (format === 'html' && next?.[0] !== '<') || /^(?:,|\{"?$)/.test(next ?? ''))
    return false
  if (holdsBack(source)) return true
  if (!next && !/(?:^|\/)_index\.\w+$/.test(file)) return false
  const keys = Array.from(source.matchAll(/["“](\w+)["”]\s*:/g), ([, key = '']) => key)
  return keys.some((key) => knownKey(key) || HUGO_KEY.test(key))
}

function readBetween(text: string, file: string, fences: Fences): FrontMatter | undefined {
  const { start, end, form, fault } = fences
  const source = text.slice(start, end < 0 ? start + 1024 : end)
  const fail = (reason: string, fix: string, offset: number) =>
    new Failure(error('bad-front-matter', reason, fix, placeOf(file, text, offset)))
  const isMeant = () => form !== undefined || startsWithSetting(source) || hasTellingKey(source)

  const messages: Message[] = []
  if (fault) {
    const [reason, fix] = FENCE_FAULTS[fault.kind]
    if (fault.kind === 'language') throw fail(reason, fix, fault.offset)
    const fence = fences.syntax === 'toml' ? '+++' : '---'
    messages.push(
      warning('bad-front-matter', reason, fix.replace('FENCE', fence), placeOf(file, text, fault.offset)),
    )
  }
  if (end < 0) {
    if (!form && (!/^\w/.test(source) || !startsWithSetting(source))) return undefined
    const { 0: fence, index } = /---|\+\+\+/.exec(text) as RegExpExecArray
    throw fail('The front matter is never closed.', `End it with a line of ${fence}.`, index)
  }
  if (!source.trim()) return { data: {}, fences, messages }

  let { syntax } = fences
  let parsed = parseMatter(source, syntax, file)
  const isOther = !hasKeys(parsed) || (syntax === 'yaml' && /^[\w-]+ *=/.test(source))
  if (isOther && syntax !== 'json' && isMeant() && (form || hasTellingKey(source) || syntax === 'toml'))
    [parsed, syntax] = parseOtherSyntax(source, syntax, file) ?? [parsed, syntax]
  if ('reason' in parsed) {
    if (!isMeant()) return undefined
    const { reason, offset } = parsed
    throw fail(`Broken front matter: ${reason}.`, likelyFix(source, offset, syntax), start + offset)
  }
  const isEmpty = parsed.data == null
  if (!hasKeys(parsed)) {
    // Every key is commented out.
    if (isEmpty && (form || /^(?:# ?[a-z][\w-]*:.*\s+)+$/.test(source))) return { data: {}, fences, messages }
    if (!form && !hasTellingKey(source)) return undefined
    const fix = 'Write each as `key: value`, with a space after the colon.'
    throw fail(
      'The front matter has no keys.',
      syntax === 'json' ? 'Write it as { "key": "value" }.' : fix,
      start,
    )
  }
  // Between two rules: a blank line and a sentence with a colon in it, or questions and answers.
  if ((parsed.isLoose || /^\s*\n/.test(source)) && !isMeant()) return undefined

  for (const { message, offset } of parsed.remarks ?? [])
    messages.push({ ...message, ...placeOf(file, text, start + offset) })
  settleKeys(parsed.data, (message, key) => {
    const line = new RegExp(`(?<=^|[{,])[ \\t]*["']?${escapeRegExp(key)}(?!\\w)`, 'm').exec(source)
    const placed = { ...message, ...placeOf(file, text, start + (line?.index ?? 0), line?.[0].length) }
    if (message.severity === 'error') throw new Failure(placed)
    messages.push(placed)
  })
  return { data: parsed.data, fences: syntax === fences.syntax ? fences : { ...fences, syntax }, messages }
}
