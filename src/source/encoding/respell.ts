import type { Message } from '../../messages/message.ts'
import { decodeAs } from '../../system/encodings.ts'
import type { Decoded } from './decode.ts'
import { byteLocator, encoderFor } from './encoders.ts'

export type Original = Decoded & { bytes: Buffer }

const RUN = /[^\0-\x7F]+/g
const CONTEXT = 12
const SHIFTS_BACK = ['\x1B(B', '\x1B(J']

/** Writes text in one encoding, and spells each character as the original files in that encoding do. */
export class Speller {
  readonly encoding: string
  readonly #hasMark: boolean
  /** By a run of characters, and by that run with what comes before it. Empty when the encoder would do. */
  readonly #spellings = new Map<string, Uint8Array[]>()

  constructor(encoding: string, originals: readonly Original[], hasMark = false) {
    this.encoding = encoding
    this.#hasMark = hasMark
    // A guess gives way to the page's encoding, so those bytes are written as they are.
    const isLegacy = !encoding.startsWith('utf-')
    const own = originals.filter(
      (each) => each.encoding === encoding || (isLegacy && guessesOf(each).length > 0),
    )
    if (encoding.startsWith('utf-16') || own.every((each) => each.encoding === encoding && isRegular(each)))
      return
    for (const each of own) this.#learn(each)
  }

  /** The first character of the text that can be written only as a reference. */
  lacks(text: string): string | undefined {
    if (this.encoding.startsWith('utf-')) return undefined
    for (const [run] of text.matchAll(RUN))
      for (const character of run) if (!this.#has(character)) return character
    return undefined
  }

  encode(text: string): Buffer {
    const { encode, has } = encoderFor(this.encoding)
    const mark = this.#hasMark ? encode('\uFEFF') : new Uint8Array()
    const plainly = () => Buffer.concat([mark, encode(this.#withReferences(text, has))])
    if (this.#spellings.size === 0) return plainly()
    const writable = this.#withReferences(text, (character) => this.#has(character))
    const bytes = Buffer.concat([mark, ...this.#respelled(writable)])
    // Here a borrowed escape may change the meaning of what follows it.
    return this.encoding === 'iso-2022-jp' && decodeAs(bytes, this.encoding) !== writable ? plainly() : bytes
  }

  *#respelled(text: string): Generator<Uint8Array> {
    const { encode } = encoderFor(this.encoding)
    const used = new Map<string, number>()
    let done = 0
    for (const { 0: run, index } of text.matchAll(RUN)) {
      yield Buffer.from(text.slice(done, index), 'latin1')
      done = index + run.length
      const key = keysOf(text, index, run).find((each) => this.#spellings.has(each)) ?? run
      const spellings = this.#spellings.get(key)
      const count = used.get(key) ?? 0
      used.set(key, count + 1)
      if (spellings) yield spellings[count % spellings.length] as Uint8Array
      else if (this.encoding === 'iso-2022-jp')
        yield encode(this.#withReferences(run, encoderFor(this.encoding).has))
      else for (const character of run) yield this.#spellings.get(character)?.[0] ?? encode(character)
    }
    yield Buffer.from(text.slice(done), 'latin1')
  }

  #has(character: string): boolean {
    return encoderFor(this.encoding).has(character) || this.#spellings.has(character)
  }

  #withReferences(text: string, has: (character: string) => boolean): string {
    if (this.encoding.startsWith('utf-')) return text
    return text.replace(/[^\0-\x7F]/gu, (each) => (has(each) ? each : `&#${each.codePointAt(0)};`))
  }

  #learn(original: Original): void {
    const { text, bytes } = original
    const locate = byteLocator(original)
    for (const { 0: run, index } of text.matchAll(RUN)) {
      const start = locate(index)
      let [offset, end] = [index, start]
      for (const character of run) {
        offset += character.length
        const spelling = bytes.subarray(end, locate(offset))
        end += spelling.length
        const isWhole = this.encoding !== 'iso-2022-jp' && spelling.length > 0 && character !== run
        if (isWhole && !this.#spellings.has(character)) this.#spellings.set(character, [spelling])
      }
      if (this.encoding === 'iso-2022-jp' && SHIFTS_BACK.includes(bytes.toString('latin1', end, end + 3)))
        end += 3
      const spelling = bytes.subarray(start, end)
      for (const key of new Set(keysOf(text, index, run)))
        if (!this.#spellings.get(key)?.push(spelling)) this.#spellings.set(key, [spelling])
    }
  }
}

function keysOf(text: string, index: number, run: string): string[] {
  return [text.slice(Math.max(0, index - CONTEXT), index) + run, run]
}

/** False when the file has faulty bytes, or the rarer of a character's two spellings. */
function isRegular({ text, bytes, bom, encoding }: Original): boolean {
  try {
    return bytes.subarray(bom).equals(encoderFor(encoding).encode(text))
  } catch {
    return false
  }
}

export function guessesOf({ messages }: Original): Message[] {
  return messages.filter(({ code }) => code === 'guessed-encoding')
}
