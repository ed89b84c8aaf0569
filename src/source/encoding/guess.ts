import { isUtf8 } from 'node:buffer'
import { decodeAs, encodingNamed } from '../../system/encodings.ts'
import { lazy } from '../../system/lazy.ts'
import { alphabetsOf, WESTERN, WRITINGS } from './languages.ts'
import { countOddities, countStrangers, lettersOf } from './oddities.ts'

const detector = lazy<typeof import('jschardet')>('jschardet')
/** The detector's names, where it does not know WHATWG's or means less by them. */
const DETECTOR_NAMES: Record<string, string> = {
  macintosh: 'mac-roman',
  'x-mac-cyrillic': 'mac-cyrillic',
  'windows-874': 'cp874',
  shift_jis: 'cp932',
  'euc-kr': 'cp949',
  'euc-jp': 'euc_jis_2004',
  big5: 'big5hkscs',
}
const SAMPLE_BYTES = 8 * 1024
const CONTEXT_BYTES = 40
/** What each kind of evidence adds to a score, whose unit is the logarithm of the detector's confidence. */
const WEIGHTS = {
  oddity: -10,
  stranger: -1.8,
  westernStranger: -1.1,
  hint: 1.5,
  western: 0.55,
  macRoman: -0.15,
  lessUsual: -0.02,
  macLineEnds: 1.5,
}
/** The detector gives no confidence at all to some right answers. */
const LEAST_CONFIDENCE = 0.04
const MOST_BYTES_WEIGHED = 30

/** UTF-16 without a byte-order mark shows as a zero in every other byte. */
export function guessUtf16(bytes: Buffer): string | undefined {
  const sample = bytes.subarray(0, 512)
  if (!sample.includes(0) || bytes.length % 2 === 1) return undefined
  const zerosAt = (parity: number) =>
    sample.filter((byte, index) => byte === 0 && index % 2 === parity).length
  const [even, odd] = [zerosAt(0), zerosAt(1)]
  // Chinese or Japanese text has zeros only in its spaces and line ends, and is then never valid UTF-8.
  const fewest = isUtf8(bytes) || /[a-z]{4}/i.test(sample.toString('latin1')) ? sample.length / 6 : 2
  if (Math.max(even, odd) < fewest || Math.min(even, odd) > sample.length / 50) return undefined
  return odd > even ? 'utf-16le' : 'utf-16be'
}

/**
 * The likeliest legacy encoding of bytes that are not UTF-8. `language` is a tag such as `pl-PL`.
 * The detector's statistics decide for a long text. For a few words they say little, and spelling says more.
 */
export function guessEncoding(bytes: Buffer, language = ''): string {
  const latin1 = bytes.toString('latin1')
  const sample = sampleOf(latin1)
  const confidences = detect(sample)
  const highBytes = sample.filter((byte) => byte > 0x7f).length
  const hasMacLineEnds = latin1.includes('\r') && !latin1.includes('\n')
  // English is the default locale, and needs no letter that would tell encodings apart.
  const hint = /^(?!en\b)[a-z]*/.exec(language.toLowerCase().replace('_', '-'))?.[0] ?? ''

  const scored = WRITINGS.flatMap((writing) =>
    writing.encodings.map((encoding, rank) => {
      const text = decodeAs(sample, encoding)
      const oddness = WEIGHTS.oddity * (countOddities(text) + countWordless(text))
      const letters = lettersOf(text)
      // Western text borrows names and words from its neighbours.
      const strangeness = writing === WESTERN ? WEIGHTS.westernStranger : WEIGHTS.stranger
      const fit = (alphabet: string) =>
        (oddness + strangeness * countStrangers(letters, alphabet)) / Math.sqrt(highBytes)
      const hinted = alphabetsOf(writing, hint).map((alphabet) => fit(alphabet) + WEIGHTS.hint)
      const spelling = Math.max(...alphabetsOf(writing).map(fit), ...hinted)
      const statistics =
        Math.log(LEAST_CONFIDENCE + (confidences.get(encoding) ?? 0)) *
        Math.sqrt(Math.min(highBytes, MOST_BYTES_WEIGHED))
      const usualness =
        (writing === WESTERN ? WEIGHTS.western : 0) +
        (encoding === 'macintosh' ? WEIGHTS.macRoman : 0) +
        (rank > 0 ? WEIGHTS.lessUsual : 0) +
        (hasMacLineEnds && encoding.includes('mac') ? WEIGHTS.macLineEnds : 0)
      return { encoding, score: statistics + spelling + usualness }
    }),
  )
  return scored.reduce((best, each) => (each.score > best.score ? each : best)).encoding
}

/** Where most letters beyond ASCII stand alone, they are signs, such as those of a drawn box, misread as letters. */
function countWordless(text: string): number {
  const letters = text.match(/(?![a-z])\p{L}/giu)?.length ?? 0
  const alone = text.match(/(?<!\p{L})(?![a-z])\p{L}(?!\p{L})/giu)?.length ?? 0
  return alone >= 8 && alone > letters / 2 ? alone : 0
}

/** The text around the bytes beyond ASCII, since markup and long stretches of English would drown them. */
function sampleOf(latin1: string): Buffer {
  let sample = ''
  for (const [run] of latin1.matchAll(/[^<>\r\n]+/g)) {
    if (/[\x80-\xFF]/.test(run))
      sample += `${run.slice(Math.max(0, run.search(/[\x80-\xFF]/) - CONTEXT_BYTES))}\n`
    if (sample.length > SAMPLE_BYTES) break
  }
  return Buffer.from(sample.slice(0, SAMPLE_BYTES), 'latin1')
}

function detect(sample: Buffer): Map<string, number> {
  const encodings = WRITINGS.flatMap(({ encodings }) => encodings)
  const includeEncodings = encodings.map((name) => DETECTOR_NAMES[name] ?? name)
  const found = detector().chardet.detectAll(sample, {
    includeEncodings,
    ignoreThreshold: true,
    compatNames: false,
  })
  return new Map(
    found.map(({ encoding, confidence }) => {
      const name = encoding ?? ''
      return [encodings[includeEncodings.indexOf(name)] ?? encodingNamed(name) ?? name, confidence]
    }),
  )
}
