const references: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
}

// Most text has none, and a test is much cheaper than a replace.
const MARKUP = /[&<>"']/
const toReference = (character: string): string => references[character] ?? character

export function escapeText(text: string): string {
  return MARKUP.test(text) ? text.replace(/[&<>]/g, toReference) : text
}

export function escapeAttribute(text: string, quote = '"'): string {
  return MARKUP.test(text) ? text.replace(quote === "'" ? /[&<>']/g : /[&<>"]/g, toReference) : text
}

/** For the inside of a JSON string in a script element, which `</script>` or `<!--` would derail. */
export function escapeJson(text: string): string {
  return JSON.stringify(text)
    .slice(1, -1)
    .replace(
      /[<>&\u2028\u2029]/g,
      (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
    )
}

// XML 1.0 has no way to write control characters or lone surrogates, not even as references.
const NOT_XML = /[^\t\n\r\u0020-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu

export function withoutNonXml(text: string): string {
  return text.replace(NOT_XML, '')
}

export function escapeXml(text: string): string {
  return escapeAttribute(withoutNonXml(text))
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&')
}
