import { unlessBlank } from 'htmledit/module'
import type { Node, StartTag } from 'htmledit/tree'
import { saysNoindex } from './search-engines.ts'

/** What a page and its layout already tell search engines and sharing cards. */
export class OwnTags {
  hasJsonLd = false
  hasNoindex = false
  isXhtml = false
  /** By a META's name or property, `rel canonical`, or `hreflang` and a language. */
  readonly #values = new Map<string, string>()

  constructor(nodes: readonly Node[]) {
    for (const node of nodes) if (node.type === 'startTag') this.#read(node)
  }

  has(key: string): boolean {
    return this.#values.has(key.toLowerCase())
  }

  get(key: string): string | undefined {
    return unlessBlank(this.#values.get(key))
  }

  #read(tag: StartTag): void {
    const wordsOf = (name: string): string[] => tag.get(name)?.toLowerCase().match(/\S+/g) ?? []
    const add = (key: string, from: string) =>
      this.#values.set(key, this.#values.get(key) ?? tag.get(from) ?? '')
    if (tag.name === 'html') this.isXhtml = tag.get('xmlns') !== undefined
    else if (tag.name === 'script') this.hasJsonLd ||= wordsOf('type')[0] === 'application/ld+json'
    else if (tag.name === 'meta') {
      this.hasNoindex ||= saysNoindex(tag)
      for (const key of [...wordsOf('name'), ...wordsOf('property')]) add(key, 'content')
    } else if (tag.name === 'link') {
      const rel = wordsOf('rel')
      if (rel.includes('canonical')) add('rel canonical', 'href')
      // A link to a feed may name its language too.
      if (rel.includes('alternate') && /html/i.test(tag.get('type') ?? 'html'))
        for (const lang of wordsOf('hreflang')) add(`hreflang ${lang}`, 'href')
    }
  }
}
