import { type Place, placeOf } from '../messages/message.ts'

/** Where a nested key stands in a config's or a module's text, as far as that can be told. */
export function placeOfKey(keys: string[], { file, text }: { file: string; text: string }): Place {
  let found: { offset: number; key: string } | undefined
  for (const key of keys) {
    const pattern = new RegExp(`(?<![\\w/*-])${key.replace(/\W/g, '\\$&')}(?=['"]?\\s*[:,(}])`, 'g')
    pattern.lastIndex = found?.offset ?? Math.max(0, text.indexOf('export default'))
    const match = pattern.exec(text)
    if (match) found = { offset: match.index, key }
  }
  return found ? placeOf(file, text, found.offset, found.key.length) : { file }
}
