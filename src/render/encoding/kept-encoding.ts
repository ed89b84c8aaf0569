import type { ResolvedConfig } from '../../config/settings.ts'
import { declaredEncoding } from '../../markup/charset.ts'
import type { Node } from '../../markup/tree.ts'
import { type Message, placeOf, warning } from '../../messages/message.ts'
import type { StageContext } from '../../modules/module.ts'
import { type Original, Speller } from '../../source/encoding/respell.ts'
import { configuredEncoding } from '../../source/read-source.ts'
import { decodeAs, encodingNamed } from '../../system/encodings.ts'

/**
 * Writes a page in the encoding that it came in. No declaration is changed, so a page that has none of its own
 * follows the one that a template gives it. `originals` are the page, then the files that are spliced into it.
 */
export function spellerFor(
  html: string,
  originals: readonly Original[],
  path: string,
  config: ResolvedConfig,
): Speller {
  const [page = asUtf8('')] = originals
  if (page.bom > 0 || page.encoding.startsWith('utf-16') || declaredEncoding(page.text))
    return new Speller(page.encoding, originals, page.bom > 0 && page.encoding.startsWith('utf-'))
  const telling = originals.find(({ text }) => /[^\0-\x7F]/.test(text))
  const otherwise = telling?.encoding ?? encodingNamed(configuredEncoding(path, config) ?? 'utf-8')
  const encoding = declaredEncoding(html) ?? otherwise
  return new Speller(encoding && !encoding.startsWith('utf-16') ? encoding : 'utf-8', originals)
}

/** Text that stands in for a page's file. */
export function asUtf8(text: string): Original {
  return new GivenText(text)
}

// Every page makes one, and an object literal with a getter is slow to make.
class GivenText implements Original {
  readonly text: string
  readonly encoding = 'utf-8'
  readonly bom = 0
  readonly strays = []
  readonly needsRecoding = false
  readonly messages = []

  constructor(text: string) {
    this.text = text
  }

  get bytes(): Buffer {
    return Buffer.from(this.text)
  }
}

/** A server copies a byte-order mark too, which only a page in UTF-8 can hold. */
export function splicedText({ text, bom }: Original, page: Original | undefined): string {
  return bom === 3 && page?.encoding === 'utf-8' ? `\uFEFF${text}` : text
}

export function charsetOf(page: Original | undefined): StageContext['charset'] {
  const encoding = page && !page.encoding.startsWith('utf-') ? page.encoding : 'utf-8'
  const speller = new Speller(encoding, [])
  return { encode: (text) => speller.encode(text), decode: (bytes) => decodeAs(bytes, encoding) }
}

/** Warns of each script, style or other code in which a character had to become a reference. */
export function unreadReferences(nodes: readonly Node[], speller: Speller, page: string): Message[] {
  return nodes.flatMap(({ type, value, origin }) => {
    const character = type === 'verbatim' && !/^<!--(?!\[if)/.test(value) && speller.lacks(value)
    if (!character) return []
    const start = origin?.text.indexOf(value) ?? -1
    const offset = origin?.text.indexOf(character, start) ?? -1
    return warning(
      'unencodable',
      `${speller.encoding} has no "${character}", and the reference that stands for it means nothing in a script or style.`,
      'Write it as an escape of that language, or save the page as UTF-8.',
      origin && offset >= 0 ? placeOf(origin.file, origin.text, offset, character.length) : { file: page },
    )
  })
}
