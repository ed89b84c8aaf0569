import type { Element, Nodes } from 'hast'
import { childrenOf } from './written.ts'

const OPENING = '\0<'

/** A text that two trees share only if a browser would get the same of them. The order of attributes is no part. */
export function readingOf(node: Nodes): string {
  if (node.type === 'text') return node.value.replaceAll('\0', '\0\0')
  if (node.type !== 'element' && node.type !== 'root')
    return `\0!${node.type} ${JSON.stringify('value' in node ? node.value : '')}`
  let inside = ''
  for (const child of childrenOf(node)) inside += readingOf(child)
  return node.type === 'root' ? inside : `${OPENING}${node.tagName}${attributesOf(node)}>${inside}\0/`
}

function attributesOf({ properties }: Element): string {
  let attributes = ''
  for (const key of Object.keys(properties ?? {}).sort()) {
    const value = properties[key] ?? false
    if (value === false) continue
    const text = Array.isArray(value) ? value.join(' ') : value === true ? '' : String(value)
    attributes += ` ${key}=${JSON.stringify(text)}`
  }
  return attributes
}

/** How many elements start before two readings part. They must differ. */
export function elementsBeforeDifference(one: string, other: string): number {
  let index = 0
  while (one[index] === other[index]) index++
  return one.slice(0, index).split(OPENING).length - 1
}
