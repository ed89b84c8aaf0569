import { decodeAs, isMultiByte } from '../../system/encodings.ts'
import { countOddities } from './oddities.ts'

const UTF8_SEQUENCE =
  /[\xC2-\xDF][\x80-\xBF]|\xE0[\xA0-\xBF][\x80-\xBF]|\xED[\x80-\x9F][\x80-\xBF]|[\xE1-\xEC\xEE\xEF][\x80-\xBF]{2}|\xF0[\x90-\xBF][\x80-\xBF]{2}|[\xF1-\xF3][\x80-\xBF]{3}|\xF4[\x80-\x8F][\x80-\xBF]{2}|([\x80-\xFF])/g
const MOST_BY_CHANCE = 8
const LATIN_OR_SIGNS = /^[\0-\u017F\u0218-\u021B\u1E00-\u27FF\p{Emoji}\p{Variation_Selector}]*$/u
const EAST_ASIAN = /^[\0-\x7F\u3000-\u30FF\u4E00-\u9FFF\uAC00-\uD7A3\uFF01-\uFF5E]*$/
const ALPHABETIC = /^[\0-\u017F\u0386-\u03CE\u0400-\u045F\u05D0-\u05EA\u0621-\u064A\u0E01-\u0E4E]*$/

/** Where the bytes that are not UTF-8 are, and how many characters beyond ASCII are. */
export function surveyUtf8(bytes: Buffer): { strays: number[]; sequences: number } {
  const strays: number[] = []
  let sequences = 0
  for (const match of bytes.toString('latin1').matchAll(UTF8_SEQUENCE)) {
    if (match[1]) strays.push(match.index)
    else sequences++
  }
  return { strays, sequences }
}

/** Whether bytes that are said to be in a legacy encoding are UTF-8 after all, but for a stray byte or two. */
export function isUtf8Despite(bytes: Buffer, encoding: string): boolean {
  const { strays, sequences } = surveyUtf8(bytes)
  if (sequences <= 2 * strays.length) return false
  if (sequences > MOST_BY_CHANCE) return true
  // A word or two can be valid by chance, as MŮŽE is in windows-1250 and 谢谢 in GBK.
  const text = bytes.toString().replaceAll('\uFFFD', '')
  const legacy = decodeAs(bytes, encoding)
  if (strays.length > 0 && isMultiByte(encoding)) return legacy.includes('\uFFFD')
  if (LATIN_OR_SIGNS.test(text) || EAST_ASIAN.test(text) || legacy.includes('\uFFFD')) return true
  if (isMultiByte(encoding)) return false
  return countOddities(legacy) > 0 || (ALPHABETIC.test(text) && countOddities(text) === 0)
}
