import { escapeAttribute } from '../text/escape.ts'
import { type EntityNode, entityNode, findEntities } from './entity-spans.ts'
import { type Held, type Placeholders, replaceSpans, type SyntaxNode, walk } from './placeholders.ts'
import { tokenize } from './tokenize.ts'

type Fields = Record<string, unknown>

interface Revealed {
  holder: Fields
  key: string
  shown: string
  held: string
}

// PHP, and the marks that stages leave for later.
const HELD_MARKUP = /<\?[\s\S]*?\?>|<(\w+) data-htmledit-[^>]*><\/\1>/g
const NOT_FIELDS = new Set(['type', 'children', 'content', 'position'])
const DEEPEST_FIELD = 6
// Wider than the entities stage's own test, which has the last word.
const MAY_RUN = /^(?:\w*script|data):/i

/**
 * Shows plugins what the placeholders in a tree stand for: an entity's text where that is known, and else what
 * was typed. Afterwards it puts back the placeholders of all that is still recognisable.
 */
export class StandIns {
  readonly #placeholders: Placeholders
  readonly #findsEntities: boolean
  readonly #values: ReadonlyMap<Held, string>
  readonly #revealed: Revealed[] = []
  /** The nodes that each stand for one placeholder, which was parsed as a comment. */
  readonly #wholes = new Map<SyntaxNode | number | undefined, Omit<Revealed, 'holder' | 'key'>>()
  /** The placeholders of what is shown as it was typed. */
  readonly #byTyped = new Map<string, string>()
  /** Text that only looks like an entity or like PHP, and the nodes that held it, by its lower case. */
  readonly #inert = new Map<string, { node: SyntaxNode; value: string }[]>()

  /** With `findsEntities`, the entities that plugins write will be expanded. */
  constructor(
    placeholders: Placeholders,
    findsEntities: boolean,
    values: ReadonlyMap<Held, string> = new Map(),
  ) {
    this.#placeholders = placeholders
    this.#findsEntities = findsEntities
    this.#values = values
  }

  async around<Tree extends SyntaxNode>(tree: Tree, run: (tree: Tree) => Promise<Tree>): Promise<Tree> {
    if (this.#placeholders.isEmpty && !this.#findsEntities) return run(tree)
    walk<SyntaxNode>(tree, (node) => void this.#reveal(node))
    return this.conceal(await run(tree))
  }

  conceal<Tree extends SyntaxNode>(tree: Tree): Tree {
    const changed = this.#changedInert(tree)
    const restored = new Set<unknown>()
    for (const { holder, key, shown, held } of this.#revealed) {
      const now = holder[key]
      if (now !== shown) {
        if (key === 'url' && typeof now === 'string') holder[key] = this.#holdQuery(now, held)
        continue
      }
      holder[key] = held
      if (key === 'value') restored.add(holder)
    }
    const inScript = new Set<SyntaxNode>()
    walk<SyntaxNode>(tree, (node) => {
      if (node.tagName === 'script' || node.tagName === 'style')
        for (const child of node.children ?? []) inScript.add(child)
      if (this.#restoreWhole(node)) return false
      const isProse = /^(?:text|html|raw)$/.test(node.type) && !inScript.has(node)
      if (isProse && node.value && !restored.has(node)) node.value = this.#holdInProse(node, changed)
      if (this.#byTyped.size > 0)
        eachString(node, (holder, key, text) => {
          // In Markdown's code, an entity is only text. Math keeps a copy of its code in its data.
          const isCode = key === 'value' && text === node.value && !inScript.has(node)
          if (!isCode) holder[key] = this.#holdKnown(text, () => true)
        })
      // An entity is not raw HTML, which remark-rehype may be told to drop.
      if (node.type === 'html' && node.value && !this.#placeholders.replace(node.value, () => '').trim())
        Object.assign(node, { type: 'text', value: this.#placeholders.asWords(node.value) })
      return true
    })
    return tree
  }

  /** The names of the look-alikes whose nodes a plugin has rewritten or split. */
  #changedInert(tree: SyntaxNode): Set<string> {
    const changed = new Set<string>()
    if (this.#inert.size === 0) return changed
    const present = new Set<SyntaxNode>()
    walk(tree, (node) => void present.add(node))
    for (const [typed, places] of this.#inert)
      if (places.some(({ node, value }) => node.value !== value || !present.has(node)))
        changed.add(nameOf(typed))
    return changed
  }

  /** A value in a query has yet to be percent-encoded, so it is held again if the plugin has kept the query. */
  #holdQuery(url: string, held: string): string {
    const query = /^[^#?]*\?([^#]+)/.exec(held)?.[1]
    const from = url.indexOf('?') + 1
    if (!query || from === 0) return url
    return url.slice(0, from) + url.slice(from).replace(this.#withValues(query), () => query)
  }

  #reveal(node: SyntaxNode): void {
    const placeholders = this.#placeholders
    if (node.type === 'text' && node.value) this.#noteInert(node, node.value)
    if (placeholders.isEmpty) return
    const item = node.type === 'comment' ? placeholders.heldAsComment(node.value ?? '') : undefined
    if (item !== undefined) {
      const held = node.value as string
      const whole = { held, shown: this.#typed(item, held.slice(0, -1)) }
      Object.assign(node, { type: 'text', value: whole.shown })
      this.#wholes.set(node, whole).set(node.position?.start.offset, whole)
      return
    }
    eachString(node, (holder, key, held) => {
      const shown = this.#show(held, key === 'value' ? node.type : undefined)
      if (shown === held) return
      holder[key] = shown
      this.#revealed.push({ holder, key, shown, held })
      const values = placeholders.replace(held, (each) => this.#values.get(each) ?? '')
      if (node.type === 'text') this.#noteInert(node, values)
    })
  }

  /**
   * What a plugin changes is written as the plugin leaves it. So a value is withheld where only the entities
   * stage can land it safely: in a tag, a script or a comment, and in a URL that could run.
   */
  #show(held: string, type: string | undefined): string {
    if (this.#values.size === 0) return this.#asTyped(held)
    if (type === 'html')
      return tokenize(held, this.#placeholders.origin)
        .map(({ type, value }) =>
          type === 'raw' ? this.#withValues(value, escapeAttribute) : this.#asTyped(value),
        )
        .join('')
    const shown = this.#withValues(held)
    const mayRun = type !== 'text' && shown !== held && MAY_RUN.test(shown.replace(/[\0- ]/g, ''))
    return mayRun ? this.#asTyped(held) : shown
  }

  #withValues(held: string, spell = (value: string) => value): string {
    return this.#placeholders.replace(held, (item, placeholder) => {
      const value = this.#values.get(item)
      return value === undefined ? this.#typed(item, placeholder) : spell(value)
    })
  }

  #asTyped(held: string): string {
    return this.#placeholders.replace(held, (item, placeholder) => this.#typed(item, placeholder))
  }

  #typed(item: Held, placeholder: string): string {
    const typed = typeof item === 'string' ? item : item.typed
    if (!this.#byTyped.has(typed)) this.#byTyped.set(typed, placeholder)
    return typed
  }

  #noteInert(node: SyntaxNode, text: string): void {
    const entities = findEntities(text).map(({ start, end }) => text.slice(start, end))
    for (const typed of [...entities, ...(text.match(HELD_MARKUP) ?? [])]) {
      const places = this.#inert.get(typed.toLowerCase()) ?? []
      places.push({ node, value: node.value as string })
      this.#inert.set(typed.toLowerCase(), places)
    }
  }

  /** The node itself is restored whatever was done to it, and a copy if it is faithful. */
  #restoreWhole(node: SyntaxNode): boolean {
    if (node.type !== 'text' || this.#wholes.size === 0) return false
    const copied = node.position && this.#wholes.get(node.position.start.offset)
    const whole = this.#wholes.get(node) ?? (copied?.shown === node.value ? copied : undefined)
    if (whole) Object.assign(node, { type: 'comment', value: whole.held })
    return whole !== undefined
  }

  #holdInProse(node: SyntaxNode, changed: Set<string>): string {
    const isText = node.type === 'text'
    const isLive = (typed: string) => {
      if (!isText) return true
      // A plugin may respell an escaped entity's case or arguments, which must not bring it to life.
      const lower = typed.toLowerCase()
      if (changed.has(nameOf(lower))) return false
      const places = this.#inert.get(lower)
      const isAdded = node.value === typed && !node.position && typed[0] === '&'
      return !places || (isAdded && places.every(({ value }) => value.toLowerCase() !== lower))
    }
    const text = this.#holdKnown(node.value as string, isLive)
    if (!this.#findsEntities) return text
    return replaceSpans(text, findEntities(text), ({ start, end }) => {
      const typed = text.slice(start, end)
      return isLive(typed) ? this.#placeholders.hold(this.#added(typed, isText)) : typed
    })
  }

  #added(typed: string, isText: boolean): EntityNode {
    const at = { origin: this.#placeholders.origin, offset: -1 }
    return entityNode(typed, at, isText ? escapeAttribute(typed) : typed)
  }

  #holdKnown(text: string, isLive: (typed: string) => boolean): string {
    if (this.#byTyped.size === 0) return text
    const hold = (typed: string) => (isLive(typed) && this.#byTyped.get(typed)) || typed
    const rest = text.replace(HELD_MARKUP, hold)
    return replaceSpans(rest, findEntities(rest), ({ start, end }) => hold(rest.slice(start, end)))
  }
}

function nameOf(typed: string): string {
  return typed[0] === '&' ? (typed.split(/[(;]/, 1)[0] as string) : typed
}

/** Visits a node's own strings, such as its URL, its properties and what a syntax plugin has stored on it. */
function eachString(
  holder: object,
  visit: (holder: Fields, key: string, text: string) => void,
  depth = 0,
): void {
  for (const [key, value] of Object.entries(holder)) {
    if (depth === 0 && NOT_FIELDS.has(key)) continue
    if (typeof value === 'string') {
      if (!Object.isFrozen(holder)) visit(holder as Fields, key, value)
    } else if (value && typeof value === 'object' && depth < DEEPEST_FIELD)
      eachString(value, visit, depth + 1)
  }
}
