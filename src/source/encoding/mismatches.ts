import { type Message, note, placeOf, warning } from '../../messages/message.ts'
import type { Choice } from './choose.ts'
import type { Claim, Claims } from './claims.ts'

/** A message for each declaration that is unknown, or is not the encoding in which the file was read. */
export function mismatchesOf(
  { real, quoted }: Claims,
  choice: Choice,
  text: string,
  file: string,
): Message[] {
  const { encoding, by } = choice
  const isUtf16 = encoding.startsWith('utf-16')
  const matters = isUtf16 || /[^\0-\x7F]/.test(text)
  const heeded = real.find((claim) => claim.encoding)
  const fix = isUtf16 ? 'Save the file as UTF-8, and declare that.' : `Declare ${encoding} instead.`
  const placeOfClaim = ({ typed, offset }: Claim) => {
    // The offset counted bytes, of which a character may take several.
    const at = Math.max(0, text.lastIndexOf(typed, offset))
    return placeOf(file, text, at, typed.length)
  }

  const messages = real.flatMap((claim) => {
    if (!claim.encoding) {
      const isHarmful = matters && !heeded && by !== 'mark' && !/^utf-?8/i.test(claim.label)
      const message = `"${claim.label}" is not a known encoding. The file was read as ${encoding}.`
      return (isHarmful ? warning : note)('encoding-mismatch', message, fix, placeOfClaim(claim))
    }
    const agrees = isUtf16 ? claim.encoding.startsWith('utf-16') : claim.encoding === encoding
    if (agrees || !matters) return []
    // Where a mark, the config or another declaration has settled it, the page reads as its author meant.
    const isHarmful =
      claim === heeded && (by === 'bytes' || by === 'guess') && !claim.encoding.startsWith('utf-16')
    const message = `This declares ${claim.label}, but the file is ${encoding}, and was read as that.`
    return (isHarmful ? warning : note)('encoding-mismatch', message, fix, placeOfClaim(claim))
  })
  if (!matters || !quoted || quoted === encoding || by === 'mark') return messages
  const message = `A browser may take the ${quoted} of a quoted meta tag for this file's encoding, which is ${encoding}.`
  const place = placeOf(file, text, Math.max(0, text.search(/<meta\s[^<>]*charset/i)))
  return [...messages, note('encoding-mismatch', message, `Declare ${encoding} in the head.`, place)]
}
