import { createRequire } from 'node:module'
import { encodingLibrary } from '../../system/encodings.ts'
import type { Decoded } from './decode.ts'

export interface Encoder {
  encode(text: string): Uint8Array
  /** Whether a code point, once written, reads back as itself. */
  has(character: string): boolean
}

const MULTI_BYTE = /^(?:gbk|gb18030|big5|euc-jp|euc-kr|iso-2022-jp|shift_jis)$/
const encoders = new Map<string, Encoder>()

export function encoderFor(encoding: string): Encoder {
  const encoder = encoders.get(encoding) ?? (encoding.startsWith('utf-') ? unicode : legacy)(encoding)
  encoders.set(encoding, encoder)
  return encoder
}

function unicode(encoding: string): Encoder {
  return {
    has: (character) => !/\p{Cs}/u.test(character),
    encode(text) {
      const bytes = Buffer.from(text, encoding === 'utf-8' ? 'utf8' : 'utf16le')
      return encoding === 'utf-16be' ? bytes.swap16() : bytes
    },
  }
}

function legacy(encoding: string): Encoder {
  const require = createRequire(import.meta.url)
  const encode: Encoder['encode'] = MULTI_BYTE.test(encoding)
    ? require('@exodus/bytes/multi-byte.js').createMultibyteEncoder(encoding)
    : require('@exodus/bytes/single-byte.js').createSinglebyteEncoder(encoding)
  const decoder = new (encodingLibrary().TextDecoder)(encoding)
  const known = new Map<string, boolean>()
  const readsBack = (character: string) => {
    try {
      // Shift_JIS takes ¥, and gives back a backslash.
      return decoder.decode(encode(character)) === character
    } catch {
      return false
    }
  }
  return {
    encode,
    has(character) {
      if (!known.has(character)) known.set(character, readsBack(character))
      return known.get(character) === true
    },
  }
}

/** Turns offsets in a file's text into offsets in its bytes. They must be asked for in order. */
export function byteLocator({
  bytes,
  text,
  encoding,
  bom,
  strays,
}: Decoded & { bytes: Buffer }): (offset: number) => number {
  if (encoding.startsWith('utf-16')) return (offset) => bom + 2 * offset
  let byte = bom
  let done = 0
  if (encoding === 'utf-8') {
    let stray = 0
    return (offset) => {
      byte += Buffer.byteLength(text.slice(done, offset))
      for (; (strays[stray] ?? offset) < offset; stray++)
        byte -= Buffer.byteLength(text.charAt(strays[stray] as number)) - 1
      done = offset
      return byte
    }
  }
  if (!MULTI_BYTE.test(encoding)) return (offset) => bom + offset
  // Some characters have two spellings, and faulty bytes have none, so only the decoder can count them.
  const decoder = new (encodingLibrary().TextDecoder)(encoding)
  return (offset) => {
    while (done < offset && byte < bytes.length)
      done += decoder.decode(bytes.subarray(byte, ++byte), { stream: true }).length
    // A faulty lead byte shows only together with the ASCII that follows it.
    return byte - Math.max(0, done - offset)
  }
}
