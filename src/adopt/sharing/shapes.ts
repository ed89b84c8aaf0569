import { collapseSpace } from '../../text/list.ts'
import type { Doc, Token } from '../tokens.ts'
import { targetOf } from '../urls.ts'

const NAMES_A_PART = new Set(['name', 'rel', 'property', 'http-equiv', 'charset', 'type'])

/** Numbers the shapes of a site's tokens. */
export class Shapes {
  /** On how many pages a thing must stand to count as shared. */
  readonly fewest: number
  /** The shape of any text that is its page's own. */
  readonly ownText: number
  readonly #numbers = new Map<string, number>()

  constructor(docs: readonly Doc[], pages: number) {
    this.fewest = pages < 8 ? 2 : Math.min(10, Math.max(3, Math.ceil(pages / 40)))
    this.ownText = this.numberOf('?')
    const exact = docs.map((doc) => doc.tokens.map((token) => keyOf(token, doc, true)))
    const counts = new Map<string, number>()
    for (const keys of exact) for (const key of new Set(keys)) counts.set(key, (counts.get(key) ?? 0) + 1)
    for (const [at, doc] of docs.entries()) {
      const keys = exact[at] as string[]
      const isOwn = keys.map((key) => (counts.get(key) as number) < this.fewest)
      for (const [index, token] of doc.tokens.entries()) {
        // A title or a description may be the same on two pages by chance, or be the page's name in the menu.
        const isValue = doc.tokens[index - 1]?.kind === 'start' && doc.tokens[index - 1]?.name === 'title'
        const isLoose =
          (isOwn[index] && token.kind === 'start') ||
          token.name === 'body' ||
          /^(?:description|keywords)$/i.test(token.tag?.get('name') ?? '')
        token.shape =
          token.kind === 'text' && (isOwn[index] || isValue)
            ? this.ownText
            : this.numberOf(isLoose ? keyOf(token, doc, false) : (keys[index] as string))
      }
      doc.core = coreOf(doc.tokens, isOwn)
    }
  }

  numberOf(key: string): number {
    if (!this.#numbers.has(key)) this.#numbers.set(key, this.#numbers.size)
    return this.#numbers.get(key) as number
  }
}

/** Leaves out white space, a tag's state, and how far down its page lies. Without `isExact`, its values too. */
function keyOf({ kind, name, raw, tag, rest = '' }: Token, doc: Doc, isExact: boolean): string {
  if (kind === 'end') return `/${name}`
  if (!tag)
    return `${kind} ${collapseSpace(raw)
      .replace(/\s*-->$/, '')
      .replace(/\b(?:19|20)\d\d\b/g, '0')}`
  const attributes = tag.attributes
    .filter(
      ({ name: each }) => !/^(?:class|aria-(?:current|expanded|selected))$/.test(each) && name !== 'body',
    )
    .map((attribute) => {
      const value = tag.read(attribute)
      if (!isExact && !NAMES_A_PART.has(attribute.name)) return attribute.name
      return `${attribute.name}=${/^(?:href|src|action|background)$/.test(attribute.name) ? targetOf(value.trim(), doc) : value}`
    })
  return `<${name} ${attributes.sort().join(' ')}>${collapseSpace(rest)}`
}

/** The stretch of the body in which the page's own bytes most outweigh the shared ones. */
function coreOf(tokens: readonly Token[], isOwn: readonly boolean[]): Doc['core'] {
  const afterHead = tokens.findIndex(
    ({ kind, name }) => name === 'body' || (kind === 'end' && name === 'head'),
  )
  const first =
    afterHead >= 0 ? afterHead : tokens.findIndex(({ kind, name }) => kind === 'end' && name === 'title')
  let best = { start: -1, end: -1, weight: 0 }
  let start = -1
  let weight = 0
  for (let index = first + 1; index < tokens.length; index++) {
    const { raw, offset, name, kind } = tokens[index] as Token
    if (weight <= 0) [start, weight] = [offset, 0]
    const isCounted = isOwn[index] && name !== 'script' && name !== 'style'
    // A page's words are set in tags that every page has.
    weight += isCounted ? raw.length : kind === 'text' ? -raw.length : -Math.min(raw.length, 12) / 4
    if (weight > best.weight) best = { start, end: offset + raw.length, weight }
  }
  return { start: best.start, end: best.end }
}
