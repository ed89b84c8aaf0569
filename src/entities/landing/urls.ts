import { escapeJson } from '../../text/escape.ts'

// A browser drops these before it looks at a scheme.
const IGNORED = /^[\0- ]+|[\t\n\r]/g
const SCRIPT_SCHEME =
  /^(?:javascript:|vbscript:|data:\s*(?:text\/html|(?:text|application)\/(?:xhtml\+xml|xml|\w*script)))/i
const ALREADY_ENCODED = /^(?=.*%)(?:[\w.~!*'()+-]|%[\dA-F]{2})*$/

export const NEUTRAL_URL = 'about:invalid'

export function isScriptUrl(url: string): boolean {
  return url.includes(':') && SCRIPT_SCHEME.test(url.slice(0, 2000).replace(IGNORED, ''))
}

/** A value as it must be written in a URL, after the part that is `before` it. */
export function inUrl(text: string, before: string, name: string): string {
  if (isScriptUrl(before)) return encoded(escapeJson(text).replace(/['`$]/g, '\\$&'))
  if (!/^[^#]*\?[^#]*$/.test(before)) return text
  // Where a parameter's name belongs, a value with `=` in it is a whole query.
  const isQuery = /[?&]$/.test(before) && /^[\w.[\]%-]+=\S*$/.test(text)
  return isQuery || (ALREADY_ENCODED.test(text) && !name.endsWith('.url')) ? text : encoded(text)
}

function encoded(text: string): string {
  return encodeURIComponent(Buffer.from(text).toString())
}
