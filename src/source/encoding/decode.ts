import { isAscii, isUtf8 } from 'node:buffer'
import { mayDeclareLegacy } from '../../markup/charset.ts'
import { type Message, placeOf, warning } from '../../messages/message.ts'
import { decodeAs, encodingNamed } from '../../system/encodings.ts'
import { type Choice, chooseEncoding } from './choose.ts'
import { type Claims, claimsOf, languageOf } from './claims.ts'
import { guessUtf16 } from './guess.ts'
import { mismatchesOf } from './mismatches.ts'
import { surveyUtf8 } from './utf8.ts'

export interface Decoded {
  /** Without the byte-order mark. */
  text: string
  /** The WHATWG name, in lower case. */
  encoding: string
  /** The length of the byte-order mark. */
  bom: number
  /** Where in `text` a byte that is not UTF-8 was read in a legacy encoding. */
  strays: number[]
  /** Whether a browser would misread the bytes, or they are not what they declare. */
  needsRecoding: boolean
  messages: Message[]
}

export interface DecodeOptions {
  /** Names the file in messages. */
  file: string
  /** Whether a meta tag or an XML declaration counts. */
  isHtml: boolean
  /** The configured label, for a file that declares none and is not UTF-8. */
  fallback?: string | undefined
  /** The site's language, which guides a guess where the file names none. */
  locale?: string | undefined
}

type Reading = Pick<Decoded, 'text' | 'strays' | 'messages'>

const NO_CLAIMS: Claims = { real: [] }
const MOST_STRAYS_NAMED = 10

/** The one place where bytes become text. */
export function decode(bytes: Buffer, options: DecodeOptions): Decoded {
  const { isHtml, fallback, locale } = options
  const marked = markedEncoding(bytes)
  const bom = marked === undefined ? 0 : marked === 'utf-8' ? 3 : 2
  const body = bom > 0 ? bytes.subarray(bom) : bytes
  const unicode = marked ?? guessUtf16(bytes)
  if (unicode && unicode !== 'utf-8') {
    const claims = isHtml ? claimsOf(decodeAs(body, unicode)) : NO_CLAIMS
    return decodeBy({ encoding: unicode, by: 'mark' }, body, bom, claims, options)
  }

  const configured = fallback ? encodingNamed(fallback) : undefined
  if (configured !== 'iso-2022-jp' && isUtf8(body)) {
    const text = body.toString()
    if (!isHtml || !mayDeclareLegacy(text))
      return { text, encoding: 'utf-8', bom, strays: [], needsRecoding: false, messages: [] }
  }
  const latin1 = body.toString('latin1')
  const claims = isHtml ? claimsOf(latin1) : NO_CLAIMS
  const language = languageOf(latin1, isHtml) ?? locale
  const choice = chooseEncoding(body, { ...claims, hasUtf8Mark: bom > 0, configured, language })
  return decodeBy(choice, body, bom, claims, options)
}

/** Whether the text is just what the bytes spell in UTF-8, with nothing to say about it. */
export function isCleanUtf8({
  encoding,
  bom,
  messages,
}: Pick<Decoded, 'encoding' | 'bom' | 'messages'>): boolean {
  return encoding === 'utf-8' && bom === 0 && messages.length === 0
}

function markedEncoding(bytes: Buffer): string | undefined {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return 'utf-8'
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le'
  return bytes[0] === 0xfe && bytes[1] === 0xff ? 'utf-16be' : undefined
}

function decodeBy(
  choice: Choice,
  body: Buffer,
  bom: number,
  claims: Claims,
  { file }: DecodeOptions,
): Decoded {
  const { encoding, by, straysIn = 'windows-1252' } = choice
  const reading = encoding === 'utf-8' ? asUtf8(body, straysIn, file) : asLegacy(body, encoding, file)
  const { text, strays } = reading
  const faults = [...mismatchesOf(claims, choice, text, file), ...reading.messages]
  if (bom === 3 && encoding !== 'utf-8') {
    const message = `This file starts with UTF-8's byte-order mark, but is ${encoding}, and was read as that.`
    faults.unshift(warning('encoding-mismatch', message, 'Save the file as UTF-8.', placeOf(file, text, 0)))
  }
  const needsRecoding = faults.length > 0 && (by === 'mark' || !isAscii(body))
  const messages = by === 'guess' ? [guessWarning(encoding, text, file), ...faults] : faults
  return { text, encoding, bom, strays, needsRecoding, messages }
}

function asUtf8(bytes: Buffer, straysIn: string, file: string): Reading {
  const strays: number[] = []
  let text = ''
  let done = 0
  for (const offset of isUtf8(bytes) ? [] : surveyUtf8(bytes).strays) {
    text += bytes.toString('utf8', done, offset)
    strays.push(text.length)
    text += decodeAs(bytes.subarray(offset, offset + 1), straysIn)
    done = offset + 1
  }
  text += bytes.toString('utf8', done)
  const messages = strays.slice(0, MOST_STRAYS_NAMED).map((offset) => {
    const message = `A byte here is not UTF-8. It was read as "${text[offset]}", as in ${straysIn}.`
    return warning('stray-byte', message, 'Retype the character.', placeOf(file, text, offset))
  })
  return { text, strays, messages }
}

function asLegacy(bytes: Buffer, encoding: string, file: string): Reading {
  const text = decodeAs(bytes, encoding)
  const lost = text.indexOf('\uFFFD')
  const message = `A byte here is not valid ${encoding}, and shows as U+FFFD.`
  const fix = 'Retype the character, or correct the encoding.'
  const messages = lost < 0 ? [] : [warning('stray-byte', message, fix, placeOf(file, text, lost))]
  return { text, strays: [], messages }
}

function guessWarning(encoding: string, text: string, file: string): Message {
  const name = encoding === 'macintosh' ? 'macintosh (MacRoman)' : encoding
  const fix = `Set \`encoding: '${encoding}'\` in the config, or pass --encoding, to confirm or correct that.`
  const place = placeOf(file, text, Math.max(0, text.search(/[^\0-\x7F]/)))
  return warning('guessed-encoding', `This file is not UTF-8. It was read as ${name}.`, fix, place)
}
