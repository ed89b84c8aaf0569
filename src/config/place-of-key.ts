import { type Place, placeOf } from '../messages/message.ts'

const LIST_OPENING = /['"]?\s*:\s*\[/y
const TOKEN = /\/\/.*|\/\*[\s\S]*?\*\/|(["'`])(?:\\[\s\S]|(?!\1)[^\\])*\1|\w+|\S/g

/** Where a nested key stands in a config's or a module's text, as far as that can be told. */
export function placeOfKey(keys: string[], { file, text }: { file: string; text: string }): Place {
  let found: { offset: number; key: string } | undefined
  for (const key of keys) {
    const item =
      found && /^\d+$/.test(key) ? itemAt(text, found.offset + found.key.length, Number(key)) : undefined
    if (item) {
      found = item
      continue
    }
    const pattern = new RegExp(`(?<![\\w/*-])${key.replace(/\W/g, '\\$&')}(?=['"]?\\s*[:,(}])`, 'g')
    pattern.lastIndex = found?.offset ?? Math.max(0, text.indexOf('export default'))
    const match = pattern.exec(text)
    if (match) found = { offset: match.index, key }
  }
  return found ? placeOf(file, text, found.offset, found.key.length) : { file }
}

/** The first token of an item, if a list is written out after the key that ends at `from`. */
function itemAt(text: string, from: number, index: number): { offset: number; key: string } | undefined {
  LIST_OPENING.lastIndex = from
  if (!LIST_OPENING.test(text)) return undefined
  const start = LIST_OPENING.lastIndex
  let depth = 0
  let passed = 0
  for (const { 0: token, index: offset } of text.slice(start).matchAll(TOKEN)) {
    if (/^\/[/*]/.test(token)) continue
    if (/^[)\]}]$/.test(token) && --depth < 0) break
    if (passed === index) return { offset: start + offset, key: token }
    if (/^[([{]$/.test(token)) depth++
    else if (token === ',' && depth === 0) passed++
  }
  return undefined
}
