const INLINE =
  /[\\`*[\]~|]|<(?![\s\d=])|&(?=#?[\p{L}\p{N}_.-]{1,64}[;(])|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu
const OPENS_BLOCK = /^([ \t]*)(?:(\d{1,9})(?=[.)](?!\S))|(?=>|#{1,6}(?!\S)|\+(?!\S)|[-=]+(?!\S)))/gm

/** Text that Markdown will show as it is, with no more backslashes than that needs. */
export function escapeMarkdown(text: string, startsLine: boolean): string {
  return text
    .replace(INLINE, '\\$&')
    .replace(OPENS_BLOCK, (lead, _space, _number, at) => (at > 0 || startsLine ? `${lead}\\` : lead))
}
