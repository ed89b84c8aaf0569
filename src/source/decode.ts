import { isAscii, isUtf8 } from 'node:buffer'
import { declaredEncoding, mayDeclareLegacy } from '../markup/charset.ts'
import { type Message, placeOf, warning } from '../messages/message.ts'
import { encodingLibrary, encodingNamed } from '../system/encodings.ts'
import { guessEncoding, guessUtf16 } from './guess-encoding.ts'

export interface Decoded {
  /** Without the byte-order mark. */
  text: string
  /** The WHATWG name, in lower case. */
  encoding: string
  /** The length of the byte-order mark. */
  bom: number
  /** Where in `text` a byte that is not UTF-8 was read as windows-1252. */
  strays: number[]
  messages: Message[]
}

export interface DecodeOptions {
  /** Names the file in messages. */
  file: string
  /** Whether a meta tag or an XML declaration counts. */
  isHtml: boolean
  /** The configured label, for a file that declares none and is not UTF-8. */
  fallback?: string | undefined
}

const UTF8_SEQUENCE =
  /[\xC2-\xDF][\x80-\xBF]|\xE0[\xA0-\xBF][\x80-\xBF]|\xED[\x80-\x9F][\x80-\xBF]|[\xE1-\xEC\xEE\xEF][\x80-\xBF]{2}|\xF0[\x90-\xBF][\x80-\xBF]{2}|[\xF1-\xF3][\x80-\xBF]{3}|\xF4[\x80-\x8F][\x80-\xBF]{2}|([\x80-\xFF])/g
const MOST_STRAYS_NAMED = 10

/** The one place where bytes become text. */
export function decode(bytes: Buffer, options: DecodeOptions): Decoded {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf)
    return asUtf8(bytes.subarray(3), options, 3)
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return asLegacy(bytes.subarray(2), 'utf-16le', options, 2)
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return asLegacy(bytes.subarray(2), 'utf-16be', options, 2)
  const utf16 = guessUtf16(bytes)
  if (utf16) return asLegacy(bytes, utf16, options)

  const isValid = isUtf8(bytes)
  const latin1 = options.isHtml ? bytes.toString('latin1') : ''
  const declared = mayDeclareLegacy(latin1) ? declaredEncoding(latin1) : undefined
  if (declared && declared !== 'utf-8') return asLegacy(bytes, declared, options)
  const configured = options.fallback && encodingNamed(options.fallback)
  // Valid UTF-8 is never an accident, except in the encodings that use no high byte.
  if (isValid && !(configured === 'iso-2022-jp' && isAscii(bytes))) return asUtf8(bytes, options)

  const strays = strayOffsets(bytes)
  if (configured === 'utf-8' || (strays.sequences > 2 * strays.offsets.length && !configured))
    return asUtf8(bytes, options)
  if (configured) return asLegacy(bytes, configured, options)
  const guess = guessEncoding(bytes)
  if (strays.sequences >= strays.offsets.length && guess === 'windows-1252') return asUtf8(bytes, options)
  return asGuessed(bytes, guess, options)
}

function strayOffsets(bytes: Buffer): { offsets: number[]; sequences: number } {
  const offsets: number[] = []
  let sequences = 0
  for (const match of bytes.toString('latin1').matchAll(UTF8_SEQUENCE)) {
    if (match[1]) offsets.push(match.index)
    else sequences++
  }
  return { offsets, sequences }
}

function asUtf8(bytes: Buffer, { file }: DecodeOptions, bom = 0): Decoded {
  if (isUtf8(bytes)) return { text: bytes.toString(), encoding: 'utf-8', bom, strays: [], messages: [] }
  const windows = new (encodingLibrary().TextDecoder)('windows-1252')
  const strays: number[] = []
  let text = ''
  let done = 0
  for (const offset of strayOffsets(bytes).offsets) {
    text += bytes.toString('utf8', done, offset)
    strays.push(text.length)
    text += windows.decode(bytes.subarray(offset, offset + 1))
    done = offset + 1
  }
  text += bytes.toString('utf8', done)
  const messages = strays.slice(0, MOST_STRAYS_NAMED).map((offset) => {
    const message = `A byte here is not UTF-8. It was read as "${text[offset]}", as in windows-1252.`
    return warning('stray-byte', message, 'Retype the character.', placeOf(file, text, offset))
  })
  return { text, encoding: 'utf-8', bom, strays, messages }
}

function asLegacy(bytes: Buffer, encoding: string, { file }: DecodeOptions, bom = 0): Decoded {
  const text = new (encodingLibrary().TextDecoder)(encoding, { ignoreBOM: true }).decode(bytes)
  const lost = text.indexOf('\uFFFD')
  const message = `A byte here is not valid ${encoding}, and shows as U+FFFD.`
  const fix = 'Retype the character, or correct the encoding.'
  const messages = lost < 0 ? [] : [warning('stray-byte', message, fix, placeOf(file, text, lost))]
  return { text, encoding, bom, strays: [], messages }
}

function asGuessed(bytes: Buffer, encoding: string, options: DecodeOptions): Decoded {
  const decoded = asLegacy(bytes, encoding, options)
  const name = encoding === 'macintosh' ? 'macintosh (MacRoman)' : encoding
  const fix = `Set \`encoding: '${encoding}'\` in the config, or pass --encoding, to confirm or correct that.`
  const place = placeOf(options.file, decoded.text, Math.max(0, decoded.text.search(/[^\0-\x7F]/)))
  decoded.messages.unshift(
    warning('guessed-encoding', `This file is not UTF-8. It was read as ${name}.`, fix, place),
  )
  return decoded
}
