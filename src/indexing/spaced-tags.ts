import { type Message, note } from '../messages/message.ts'
import type { Entry } from '../site/entries.ts'
import type { KeyPlaces } from '../site/key-places.ts'
import { listOf } from '../text/list.ts'

/**
 * Reads `tags: ruby jekyll` as two tags, as Jekyll and Hugo do. In Eleventy it is one, and a site shows that it
 * means so by also having such a string as an item of a list.
 */
export function splitSpacedTags(entries: Entry[], places: KeyPlaces): Message[] {
  const isSpaced = (tags: unknown) => typeof tags === 'string' && /\S\s+\S/.test(tags) && !/[,，]/.test(tags)
  const spaced = entries.filter(({ page }) => isSpaced(page.data.tags))
  if (spaced.length === 0) return []
  const keysOf = ({ page }: Entry) => listOf(page.data.tags).map((tag) => tag.toLowerCase())
  const listed = new Set(entries.filter(({ page }) => !isSpaced(page.data.tags)).flatMap(keysOf))
  if (spaced.some((entry) => keysOf(entry).some((key) => listed.has(key)))) return []
  // Capitals suggest a name, which is the likeliest to be meant as one tag.
  const sample = spaced.find(({ page }) => /\s\p{Lu}/u.test(page.data.tags)) ?? (spaced[0] as Entry)
  const words: string[] = sample.page.data.tags.trim().split(/\s+/)
  const message = note(
    'foreign-syntax',
    `Tags with no commas are split at spaces, as in Jekyll, so "${words.join(' ')}" is ${words.length} tags.`,
    `For one tag, write [${words.join(' ')}]. For several, [${words.join(', ')}].`,
    places.of({ ...sample, source: sample.page.source }, 'tags'),
  )
  for (const entry of spaced) {
    const { page } = entry
    const tag: string = page.data.tags
    entry.page = {
      ...page,
      data: { ...page.data, tags: tag.trim().split(/\s+/) },
      formerly: { ...page.formerly, tag },
    }
    entry.isAdjusted = true
  }
  return [message]
}
