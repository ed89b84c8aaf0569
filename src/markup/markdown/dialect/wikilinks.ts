import type { Image, Link } from 'mdast'
import { isBackslashed } from '../../entity-spans.ts'
import type { Draft, Edit } from './draft.ts'
import { PROSE } from './regions.ts'

const WIKILINK = /(!?)\[\[([^[\]|\n\uFDD0]+?)(?:\\?\|([^[\]\n\uFDD0]*))?\]\](?!\()/g
const PICTURE = /\.(?:a?png|jpe?g|gif|webp|avif|svg|bmp)$/i

/** `[[Page#Part|text]]` and `![[picture.png|300]]`. A stage finds their files. */
export function wikilinks(draft: Draft): Edit[] {
  const { text } = draft
  const edits: Edit[] = []
  for (const { 0: typed, 1: bang, 2: name = '', 3: label, index } of text.matchAll(WIKILINK)) {
    const isEmbed = bang === '!' && !isBackslashed(text, index)
    const [start, end] = [index + Number(bang === '!' && !isEmbed), index + typed.length]
    const { kinds } = draft.regions
    const target = name.trim()
    if (!target || kinds[start] !== PROSE || kinds[end - 1] !== PROSE || isBackslashed(text, start)) continue
    const hProperties = { dataHtmleditWiki: (isEmbed ? '!' : '') + target, dataHtmleditAt: '' }
    let node: Image | Link
    if (isEmbed && PICTURE.test(target)) {
      const [size = '', width, height] = /(?:^|\|)\s*(\d+)(?:x(\d+))?\s*$/.exec(label ?? '') ?? []
      const alt = label?.slice(0, label.length - size.length).trim() || target.replace(/^.*\/|\.\w+$/g, '')
      node = { type: 'image', url: target, alt, data: { hProperties: { ...hProperties, width, height } } }
    } else {
      const value = label?.trim() || target.replace(/^#/, '').replaceAll('#', ' > ')
      node = { type: 'link', url: target, children: [{ type: 'text', value }], data: { hProperties } }
    }
    edits.push(draft.mask(start, end, { node }))
  }
  return edits
}
