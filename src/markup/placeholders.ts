import { escapeAttribute } from '../text/escape.ts'
import { type EntityNode, type EntitySpan, entityNode, findEntities, type Span } from './entity-spans.ts'
import type { Origin } from './origin.ts'
import { type Splitter, tokenize } from './tokenize.ts'
import type { Node } from './tree.ts'

/** As much of mdast and hast as is needed here. */
export interface SyntaxNode {
  type: string
  value?: string
  tagName?: string
  children?: SyntaxNode[]
}

export function walk<T extends { children?: T[] }>(root: T, visit: (node: T) => boolean | undefined): void {
  const pending = [root]
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (visit(node) === false || !node.children) continue
    for (let index = node.children.length - 1; index >= 0; index--) pending.push(node.children[index] as T)
  }
}

export function replaceSpans<T extends Span>(
  text: string,
  spans: readonly T[],
  by: (span: T) => string,
): string {
  let replaced = ''
  let done = 0
  for (const span of spans) {
    replaced += text.slice(done, span.start) + by(span)
    done = span.end
  }
  return replaced + text.slice(done)
}

/**
 * Carries entities through a parser that would decode or split them. A placeholder is a digit and then
 * letters and digits: no syntax starts with that, and neither URL encoding nor smart quotes alter it.
 */
export class Placeholders {
  readonly #origin: Origin
  /** A string is markup to put back as it is. */
  readonly #held: (EntityNode | string)[] = []
  #prefix = '0hte'

  constructor(origin: Origin, text: string) {
    this.#origin = origin
    for (let count = 0; text.includes(this.#prefix); count++) this.#prefix = `0hte${count.toString(36)}q`
  }

  hold(item: EntityNode | string): string {
    return `${this.#prefix}${this.#held.push(item) - 1}x`
  }

  /** For where an HTML parser allows no text, as between a table's rows. */
  holdAsComment(item: EntityNode | string): string {
    return `<!--${this.hold(item)}c-->`
  }

  /** Runs plugins on a tree. The entities that they add will be expanded; escaped ones will not. */
  async around<T extends SyntaxNode>(tree: T, run: (tree: T) => Promise<T>): Promise<T> {
    this.#rewrite(tree, ['text'], (typed) => typed.replaceAll('&', () => this.hold('&amp;')))
    return this.holdAdded(await run(tree))
  }

  /** Holds the entities that a plugin has written into a tree's text. */
  holdAdded<T extends SyntaxNode>(result: T): T {
    const at = { origin: this.#origin, offset: -1 }
    this.#rewrite(result, ['text'], (typed) => this.hold(entityNode(typed, at, escapeAttribute(typed))))
    this.#rewrite(result, ['html', 'raw'], (typed) => this.hold(entityNode(typed, at)))
    return result
  }

  /** The light tree of the parser's HTML, with the entities back in their places. */
  tokenize(html: string, split: Splitter = tokenize): Node[] {
    if (this.#held.length === 0) return split(html, this.#origin)
    const spans: EntitySpan[] = []
    let shift = 0
    const pattern = new RegExp(`<!--${this.#prefix}(\\d+)xc-->|${this.#prefix}(\\d+)x`, 'gi')
    const restored = html.replace(
      pattern,
      (placeholder, inComment: string | undefined, number: string, index: number) => {
        const item = this.#held[Number(inComment ?? number)] ?? placeholder
        const value = typeof item === 'string' ? item : item.value
        const start = index + shift
        if (typeof item !== 'string') spans.push({ start, end: start + value.length, entity: item })
        shift += value.length - placeholder.length
        return value
      },
    )
    return split(restored, this.#origin, -1, spans)
  }

  #rewrite(tree: SyntaxNode, types: string[], by: (typed: string) => string): void {
    walk(tree, (node) => {
      const { value } = node
      if (value && types.includes(node.type)) {
        node.value = replaceSpans(value, findEntities(value), ({ start, end }) => by(value.slice(start, end)))
      }
      return node.tagName !== 'script' && node.tagName !== 'style'
    })
  }
}
