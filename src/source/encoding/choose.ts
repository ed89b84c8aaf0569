import { isAscii, isUtf8 } from 'node:buffer'
import { encodingMeantBy } from '../../markup/charset.ts'
import { decodeAs, isMultiByte } from '../../system/encodings.ts'
import type { Claims } from './claims.ts'
import { guessEncoding } from './guess.ts'
import { isUtf8Despite, surveyUtf8 } from './utf8.ts'

export interface Choice {
  encoding: string
  /** What settled it. */
  by: 'mark' | 'declaration' | 'bytes' | 'config' | 'guess'
  /** In UTF-8, the encoding of any stray bytes, if one is known. */
  straysIn?: string | undefined
}

export interface Evidence extends Claims {
  hasUtf8Mark: boolean
  configured: string | undefined
  language: string | undefined
}

/** The encoding of bytes that are not UTF-16. */
export function chooseEncoding(bytes: Buffer, evidence: Evidence): Choice {
  const { real, quoted, hasUtf8Mark, configured, language } = evidence
  const isValid = isUtf8(bytes)
  if (hasUtf8Mark && isValid) return { encoding: 'utf-8', by: 'mark' }
  const declared = real.flatMap(({ label }) => encodingMeantBy(label) ?? [])
  if (isAscii(bytes)) {
    // Of the legacy encodings, only this one says more than ASCII with no high byte.
    const otherwise = configured === 'iso-2022-jp' ? configured : 'utf-8'
    return { encoding: declared[0] ?? quoted ?? otherwise, by: 'declaration' }
  }
  if (isValid && (declared[0] ?? 'utf-8') === 'utf-8') return { encoding: 'utf-8', by: 'bytes' }

  const legacy = declared.find((name) => name !== 'utf-8')
  const named = legacy ?? (hasUtf8Mark ? undefined : configured) ?? quoted ?? 'utf-8'
  if (named !== 'utf-8') {
    if (!named.startsWith('utf-16') && isUtf8Despite(bytes, named))
      return { encoding: 'utf-8', by: 'bytes', straysIn: isMultiByte(named) ? undefined : named }
    const by = named === configured && !legacy ? 'config' : 'declaration'
    if (by === 'config' || !isGarbled(bytes, named)) return { encoding: named, by }
    if (configured && !isGarbled(bytes, configured)) return { encoding: configured, by: 'config' }
    const guess = guessEncoding(bytes, language)
    return countFaults(bytes, guess) > 0 ? { encoding: named, by } : { encoding: guess, by: 'guess' }
  }

  const { strays, sequences } = surveyUtf8(bytes)
  if (configured === 'utf-8' || sequences > 2 * strays.length) return { encoding: 'utf-8', by: 'bytes' }
  if (configured) return { encoding: configured, by: 'config' }
  const guess = guessEncoding(bytes, language)
  const isWesternMix = sequences >= strays.length && !isMultiByte(guess) && isLatin(bytes.toString())
  return isWesternMix || (hasUtf8Mark && strays.length <= 2 && guess === 'windows-1252')
    ? { encoding: 'utf-8', by: 'bytes' }
    : { encoding: guess, by: 'guess' }
}

function isLatin(text: string): boolean {
  return !/[^\0-\u017F\u2000-\u27FF\p{Emoji}\uFFFD]/u.test(text)
}

/** A few bad bytes are slips. More say that the encoding is another. */
function isGarbled(bytes: Buffer, encoding: string): boolean {
  const faults = countFaults(bytes, encoding)
  return faults > 1 && faults > bytes.filter((byte) => byte > 0x7f).length / 20
}

function countFaults(bytes: Buffer, encoding: string): number {
  // The ISO encodings have only control characters where Windows has letters.
  const fault = encoding.startsWith('iso-8859') ? /[\x80-\x9F\uFFFD]/g : /\uFFFD/g
  return decodeAs(bytes, encoding).match(fault)?.length ?? 0
}
