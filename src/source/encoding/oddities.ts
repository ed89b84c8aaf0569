import { lazyPattern } from '../../system/lazy.ts'

const ALPHABETIC = '\\p{sc=Cyrillic}\\p{sc=Greek}\\p{sc=Hebrew}\\p{sc=Arabic}'
const CASED = '[\\p{Ll}\\p{Lu}]'
/** Each matches one character beyond ASCII, in a place where nobody writes it. */
const odd = lazyPattern(
  `(?![\\0-\\x7F])(?:${[
    '[\\x80-\\x9F\\uFFFD\\p{Co}\\u2500-\\u259F¤¦¨¯¸ˆˇ˘˙˚˛˜˝ƒ]',
    `(?<=${CASED})[^\\p{L}\\p{M}\\s’´·–—…\\xAD\\u3000-\\uFFEF](?=${CASED})`,
    `[\\p{No}±¶‰‡†¬÷∂∏∑√∞∫≈≠≤≥∆◊](?=${CASED})`,
    `(?<=${CASED})[¿¡±¶§‰‡‚„‹£¥¬÷∂∏∑√∞∫≈≠≤≥∆◊]`,
    '(?<=\\p{Ll})\\p{Lu}',
    '(?<=\\p{Lu}{2})[^\\P{Ll}ß](?=\\p{Lu})',
    `(?<=[A-Za-z])[${ALPHABETIC}]|[${ALPHABETIC}](?=[A-Za-z])`,
    '(?<=[A-Za-z])[\\p{sc=Han}\\p{sc=Hangul}\\p{sc=Thai}](?![^\\0-\\x7F])',
    '(?<![^\\0-\\x7F])[\\p{sc=Han}\\p{sc=Hangul}\\p{sc=Thai}](?=[a-z])',
    `(?<![^\\0-\\x7F].{0,2})[${ALPHABETIC}\\p{sc=Thai}](?!.{0,2}[^\\0-\\x7F])`,
    '(?<=[À-ž]{3})[À-ž]',
  ].join('|')})`,
  'gu',
)

/** How many characters of a text look like bytes read in the wrong encoding. */
export function countOddities(text: string): number {
  return text.match(odd())?.length ?? 0
}

/** The letters beyond ASCII that are in a text, in lower case. */
export function lettersOf(text: string): string {
  // In lower case, İ would be two characters.
  return text
    .replaceAll('İ', 'ı')
    .replace(/[\0-\x7Fªºµ\P{L}]/gu, '')
    .toLowerCase()
}

/** How many of these letters are not in an alphabet. */
export function countStrangers(letters: string, alphabet: string): number {
  return letters.replace(new RegExp(`[${alphabet}]`, 'gu'), '').length
}
