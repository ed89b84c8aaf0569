import { isAscii } from 'node:buffer'
import type { ResolvedConfig } from '../config/settings.ts'
import { declaredEncoding } from '../markup/charset.ts'
import type { Node } from '../markup/tree.ts'
import { type Message, placeOf, warning } from '../messages/message.ts'
import { Speller } from '../source/encoding/respell.ts'
import { configuredEncoding, type SourceFile } from '../source/read-source.ts'
import { encodingNamed } from '../system/encodings.ts'

/**
 * Writes a page in the encoding that it came in. No declaration is changed, so a page that has none of its own
 * follows the one that a template gives it.
 */
export function spellerFor(
  html: string,
  read: SourceFile | undefined,
  path: string,
  config: ResolvedConfig,
): Speller {
  if (!read) return new Speller(declaredEncoding(html) ?? 'utf-8', [])
  const isSettled =
    read.bom > 0 || read.encoding.startsWith('utf-16') || declaredEncoding(read.text) !== undefined
  const configured = isAscii(read.bytes) ? encodingNamed(configuredEncoding(path, config) ?? '') : undefined
  const otherwise = configured && !configured.startsWith('utf-16') ? configured : read.encoding
  const encoding = isSettled ? read.encoding : (declaredEncoding(html) ?? otherwise)
  return new Speller(encoding, [read], read.bom > 0 && encoding.startsWith('utf-'))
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
