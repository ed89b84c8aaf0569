import { hashOf } from '../system/fingerprint.ts'
import type { StartTag } from './start-tag.ts'
import { elementAt } from './structure.ts'
import { isStartOf, type Node } from './tree.ts'

/** Tells the ids of footnotes, and the links to them, whatever prefix they were given. */
export function footnoteNames(nodes: readonly Node[]): (name: string) => boolean {
  const mark = nodes.find((node) => isStartOf(node, 'a') && node.find('data-footnote-ref') !== undefined)
  const prefix = /^#(.*?)fn-/.exec((mark as StartTag | undefined)?.get('href') ?? '')?.[1] ?? 'user-content-'
  return (typed) => {
    const name = typed[0] === '#' ? typed.slice(1) : typed
    return name === 'footnote-label' || name.startsWith(`${prefix}fn-`) || name.startsWith(`${prefix}fnref-`)
  }
}

/** Gives a Markdown file's footnotes ids of their own, so that they cannot clash with the page's. */
export function separateFootnotes(nodes: readonly Node[], file: string): void {
  const isFootnote = footnoteNames(nodes)
  let suffix: string | undefined
  for (const tag of nodes) {
    if (tag.type !== 'startTag') continue
    for (const name of ['id', 'href', 'aria-describedby']) {
      const value = tag.get(name)
      if (!value || !isFootnote(value)) continue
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
  const isFootnote = footnoteNames(whole)
  const notes: Node[] = []
  let number = 0
  let isNeeded = false
  for (let index = start, { end } = elementAt(whole, start); index < end; index++) {
    const node = whole[index] as Node
    if (!isStartOf(node, 'li') || !isFootnote(node.get('id') ?? '')) {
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
