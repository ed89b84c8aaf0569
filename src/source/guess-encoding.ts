import { isUtf8 } from 'node:buffer'
import { encodingLibrary, encodingNamed } from '../system/encodings.ts'
import { lazy } from '../system/lazy.ts'

const chardet = lazy<typeof import('chardet')>('chardet')
const NON_LATIN = /^(?:shift_jis|euc-|gb|big5|koi8|ibm866|windows-125[1356]|iso-8859-[5-8])/
const CENTRAL_EUROPEAN = /^(?:windows-1250|iso-8859-2)$/
const SAMPLE_BYTES = 64 * 1024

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

/** The likeliest legacy encoding of bytes that are not UTF-8. */
export function guessEncoding(bytes: Buffer): string {
  const latin1 = bytes.toString('latin1')
  // Markup and English words would drown the evidence.
  const words = latin1.split(/[\s<>]+/).filter((word) => /[\x80-\xFF]/.test(word))
  const sample = words.join(' ').slice(0, SAMPLE_BYTES)
  const count = (pattern: RegExp) => sample.match(pattern)?.join('').length ?? 0
  const high = count(/[\x80-\xFF]/g)
  // Latin scripts have a high byte here and there; the others have whole words of them.
  const inWords = count(/[\x80-\xFF]{3,}|(?:[\x81-\x9F\xA1-\xF9][\x40-\x7E\x80-\xFE]){3,}/g)
  const candidates = () => detect(Buffer.from(sample, 'latin1'), bytes)

  if (inWords > high / 2 && count(/(.)\1{2,}/g) < high / 2) {
    const found = candidates().find((name) => NON_LATIN.test(name))
    if (found) return found
  }
  const hasMacLineEnds = latin1.includes('\r') && !latin1.includes('\n')
  // MacRoman keeps its accented letters where windows-1252 has capitals and signs that end no syllable.
  const macLetters = count(/(?<=[a-z])[\x81\x83\x87-\x8B\x8D-\x90\x9D\x9F]|(?<=[a-z])\xD5(?=[a-z])/g)
  const windowsLetters = count(/[\xDF-\xFF]/g)
  if (hasMacLineEnds || macLetters > windowsLetters) return 'macintosh'
  const hasSlavicLetters = /[a-z][\xB1\xB3\xB6\xB9\xBC\xBE\xBF][a-z]|\xF8\xED/i.test(sample)
  return (hasSlavicLetters && candidates().find((name) => CENTRAL_EUROPEAN.test(name))) || 'windows-1252'
}

/** chardet's candidates, best first, less those in which the file does not decode. */
function detect(sample: Buffer, bytes: Buffer): string[] {
  const { analyse } = chardet()
  const { TextDecoder } = encodingLibrary()
  // Its counts need a few hundred bytes before they tell the East Asian encodings apart.
  const repeated = Buffer.concat(
    Array(Math.ceil(512 / (sample.length + 1)))
      .fill([sample, Buffer.from(' ')])
      .flat(),
  )
  return analyse(repeated)
    .flatMap(({ name }) => encodingNamed(name) ?? [])
    .filter((name) => !new TextDecoder(name).decode(bytes).includes('\uFFFD'))
}
