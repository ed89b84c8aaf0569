const LINE = /([a-z_]\w*): +(?:(\[)(.*)\]|"([^"\\]*)"|(.*))\n/iy
// Starts with a letter, or is a date; and has none of the signs that could give it another meaning.
const PLAIN = /^(?:\p{L}(?:[\p{L}\p{N} .,'’?!()/+-]*[\p{L}\p{N}.'’?!)/+])?|\d{4}-\d\d-\d\d)$/u
// Most words need none of Unicode's classes, which are slow to compile.
const ASCII_PLAIN = /^(?:[a-z](?:[a-z\d .,'-]*[a-z\d])?|\d{4}-\d\d-\d\d)$/i
const KEYWORD = /^(?:true|false|null|__proto__)$/i

/**
 * Reads front matter that is only `key: words` and `key: [words, words]`, as most is, in a tenth of the
 * time that the YAML parser takes. Undefined for anything else. A test holds it to that parser's results.
 */
export function readSimpleYaml(source: string): Record<string, unknown> | undefined {
  const data: Record<string, unknown> = {}
  for (LINE.lastIndex = 0; LINE.lastIndex < source.length; ) {
    const line = LINE.exec(source)
    const key = line?.[1]
    if (!key || KEYWORD.test(key) || Object.hasOwn(data, key)) return undefined
    const text = line[4] ?? line[5]
    const words = line[2] ? (line[3] as string).split(', ') : [text as string]
    const isBoolean = line[5] === 'true' || line[5] === 'false'
    const isSimple = (word: string) =>
      (ASCII_PLAIN.test(word) || PLAIN.test(word)) && !KEYWORD.test(word) && !(line[2] && word.includes(','))
    if (!isBoolean && !words.every(isSimple)) return undefined
    data[key] = isBoolean ? text === 'true' : (text ?? words)
  }
  return data
}
