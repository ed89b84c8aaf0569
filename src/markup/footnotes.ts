import { hashOf } from '../system/fingerprint.ts'
import { elementAt } from './structure.ts'
import { isStartOf, type Node } from './tree.ts'

const FOOTNOTE_NAME = /^#?(?:user-content-fn(?:ref)?-|footnote-label$)/

/** Gives a Markdown file's footnotes ids of their own, so that they cannot clash with the page's. */
export function separateFootnotes(nodes: readonly Node[], file: string): void {
  let suffix: string | undefined
  for (const tag of nodes) {
    if (tag.type !== 'startTag') continue
    for (const name of ['id', 'href', 'aria-describedby']) {
      const value = tag.get(name)
      if (!value || !FOOTNOTE_NAME.test(value)) continue
      suffix ??= hashOf(file).slice(0, 4)
      tag.set(name, `${value}-${suffix}`)
    }
  }
}

/** A part of a document, and after it the notes to which it refers. */
export function withFootnotes(part: readonly Node[], whole: readonly Node[]): readonly Node[] {
  if (!part.some((node) => node.type === 'startTag' && /data-footnote/.test(node.value))) return part
  const start = whole.findIndex(
    (node) => isStartOf(node, 'section') && node.get('data-footnotes') !== undefined,
  )
  if (start < 0) return part
  const own = part.includes(whole[start] as Node) ? part.slice(0, part.indexOf(whole[start] as Node)) : part
  const wanted = new Set(own.flatMap((node) => (isStartOf(node, 'a') ? (node.get('href') ?? []) : [])))
  const notes: Node[] = []
  let number = 0
  let isNeeded = false
  for (let index = start, { end } = elementAt(whole, start); index < end; index++) {
    const node = whole[index] as Node
    if (!isStartOf(node, 'li') || !FOOTNOTE_NAME.test(node.get('id') ?? '')) {
      notes.push(node)
      continue
    }
    number++
    if (wanted.has(`#${node.get('id')}`)) {
      // It keeps the number that its mark shows.
      const item = node.copy()
      item.set('value', String(number))
      notes.push(item)
      isNeeded = true
    } else index = elementAt(whole, index).end - 1
  }
  return isNeeded ? [...own, ...notes] : own
}
