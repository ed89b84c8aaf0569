import { lazy } from './lazy.ts'

/** Node 20's own TextDecoder misreads windows-1252. */
export const encodingLibrary: () => typeof import('@exodus/bytes/encoding.js') =
  lazy('@exodus/bytes/encoding.js')

/** The WHATWG name for a label, in lower case. */
export function encodingNamed(label: string): string | undefined {
  if (/^\s*utf-?8\s*$/i.test(label)) return 'utf-8'
  if (/^mac[-_ ]?roman$/i.test(label)) return 'macintosh'
  const name = encodingLibrary().normalizeEncoding(label.replace(/^latin-/i, 'latin'))
  return name && name !== 'replacement' ? name : undefined
}

/** A byte that the encoding lacks becomes U+FFFD. */
export function decodeAs(bytes: Uint8Array, encoding: string): string {
  return new (encodingLibrary().TextDecoder)(encoding, { ignoreBOM: true }).decode(bytes)
}

/** Whether a legacy encoding takes several bytes for a character. */
export function isMultiByte(encoding: string): boolean {
  return /^(?:gbk|gb18030|big5|euc-jp|euc-kr|iso-2022-jp|shift_jis)$/.test(encoding)
}
