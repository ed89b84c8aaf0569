import { decodeHTML } from 'entities/decode'
import { isBlank, isEndOf, isStartOf } from '../../markup/tree.ts'
import type { Token } from '../passage/passage.ts'

interface Item {
  /** The places of its `<p>` and `</p>` among the tokens. */
  first: number
  last: number
  level: number
  list: 'ol' | 'ul'
}

const LEVEL = /mso-list:\s*l\d+\s+level(\d)/i

/**
 * Word writes a list as paragraphs that start with a typed bullet. This gives, by their places among the
 * tokens, the tags that make real lists of them, and nothing for the bullets.
 */
export function wordListTags(tokens: readonly Token[]): Map<number, string> {
  const tags = new Map<number, string>()
  const items = findItems(tokens, tags)
  const open: Item[] = []
  for (const [index, item] of items.entries()) {
    const isNewList = (open.at(-1)?.level ?? 0) < item.level
    if (isNewList) open.push(item)
    tags.set(item.first, isNewList ? `<${item.list}><li>` : '<li>')

    const following = items[index + 1]
    const between = following ? tokens.slice(item.last + 1, following.first) : []
    const next = between.every(({ node }) => isBlank(node)) ? following : undefined
    const ends = ({ level, list }: Item) =>
      !next || level > next.level || (level === next.level && list !== next.list)
    let closing = ''
    while (open.length > 0 && ends(open.at(-1) as Item)) closing += `</li></${open.pop()?.list}>`
    tags.set(item.last, next && open.at(-1)?.level === next.level ? `${closing}</li>` : closing)
  }
  return tags
}

function findItems(tokens: readonly Token[], tags: Map<number, string>): Item[] {
  const items: Item[] = []
  let item: Omit<Item, 'last' | 'list'> | undefined
  let bullet = ''
  let isInBullet = false
  for (const [index, { node }] of tokens.entries()) {
    if (isStartOf(node, 'p')) {
      const level = LEVEL.exec(node.get('style') ?? '')?.[1]
      item = level ? { first: index, level: Number(level) } : undefined
      bullet = ''
      isInBullet = false
    } else if (item && isEndOf(node, 'p')) {
      items.push({ ...item, last: index, list: /^\(?\w+[.)]/.test(decodeHTML(bullet).trim()) ? 'ol' : 'ul' })
      item = undefined
    } else if (item && node.type === 'verbatim') isInBullet = /^<!(?:--)?\[if !supportLists/i.test(node.value)
    else if (item && isInBullet) {
      if (node.type === 'raw') bullet += node.value
      tags.set(index, '')
    }
  }
  return items
}
