import { type EntityNode, type EntitySpan, entityNode, placeOfEntity } from '../markup/entity-spans.ts'
import type { Origin } from '../markup/origin.ts'
import type { StartTag } from '../markup/start-tag.ts'
import { append, copyOf, type Node, rawNode, type VerbatimNode, verbatimNode } from '../markup/tree.ts'
import { limits, pastLimit } from '../messages/limits.ts'
import { Failure } from '../messages/message.ts'
import { escapeAttribute } from '../text/escape.ts'
import { defined, type Expansion, evaluate } from './evaluate.ts'
import type { Host, Scope, Value } from './host.ts'
import { asJson, asNodes, asText, liftFromParagraphs } from './landing.ts'
import { masterOrDefinition } from './names.ts'

// These attributes hold script and markup, where HTML escaping alone does not keep text as text.
const NEVER_EXPANDED = /^(?:on|srcdoc$)/
// What a template's node counts for at the least, as it takes that much memory.
const NODE_COST = 48

/** Expands the entities of one page. */
export class Expander implements Expansion {
  readonly host: Host
  #spent = 0

  constructor(host: Host) {
    this.host = host
  }

  spend(bytes: number, entity: EntityNode): void {
    this.#spent += bytes
    if (this.#spent > limits.expansionBytes) throw pastLimit('expansionBytes', placeOfEntity(entity))
  }

  /** `isOwn` says that the nodes are the page's own, and need no copying. */
  async expand(nodes: readonly Node[], scope: Scope, isOwn = false): Promise<Node[]> {
    const items: (Node | Node[])[] = []
    let hasLoneMarkup = false
    let inside: string | undefined
    for (let index = 0; index < nodes.length; index++) {
      const shared = nodes[index] as Node
      const node = isOwn ? shared : copyOf(shared)
      if (!isOwn) this.#spent += Math.max(NODE_COST, node.value.length)
      if (node.type === 'entity') {
        const value = await this.#valueOf(node, scope)
        const landed = value ? asNodes(value, nodes, index, inside) : [rawNode(node.value, node.origin)]
        if (node.alone && (value?.nodes || landed.length === 0)) {
          hasLoneMarkup = true
          items.push(landed)
        } else append(items as Node[], landed)
        continue
      }
      if (node.type === 'startTag') {
        if (node.name === 'title' || node.name === 'textarea')
          inside = node.value.endsWith('/>') ? undefined : node.name
        if (node.entities) await this.#expandAttributes(node, scope)
      } else if (node.type === 'endTag') inside = undefined
      items.push(node.type === 'verbatim' && node.entities ? await this.#expandJson(node, scope) : node)
    }
    return hasLoneMarkup ? liftFromParagraphs(items) : (items as Node[])
  }

  /** A template, or a master header or footer, with `content` at its `&content;`. */
  async applyTemplate(
    name: string,
    content: readonly Node[] | undefined,
    origin: Origin,
  ): Promise<Node[] | undefined> {
    // Nearly always the content is used once, and then needs no copy.
    let uses = 0
    const scope = { content: content && (() => (uses++ ? content.map(copyOf) : [...content])), chain: [] }
    const definition = masterOrDefinition(name, scope, this.host)
    if (!definition) return undefined
    const outcome = await defined(
      definition,
      entityNode(`&${name};`, { origin, offset: -1 }),
      {},
      scope,
      this,
    )
    return 'missing' in outcome ? [] : asNodes(outcome, [], 0, undefined)
  }

  /** A fault is reported and the page goes on, so that one run shows them all. */
  async #valueOf(entity: EntityNode, scope: Scope): Promise<Value | undefined> {
    try {
      const value = await evaluate(entity, scope, this)
      const isContent = entity.name === 'content' && value?.nodes
      this.spend(
        isContent
          ? value.nodes.reduce((sum, node) => sum + node.value.length + 8, 0)
          : (value?.text?.length ?? 0),
        entity,
      )
      return value
    } catch (thrown) {
      const isFinal =
        !(thrown instanceof Failure) ||
        thrown.messages.some(({ code }) => code === 'limit-exceeded' || code === 'interrupted')
      if (isFinal) throw thrown
      for (const message of thrown.messages) {
        this.host.report(message.file ? message : { ...message, ...placeOfEntity(entity) })
      }
      return { text: '' }
    }
  }

  async #expandAttributes(tag: StartTag, scope: Scope): Promise<void> {
    const spans = tag.entities ?? []
    const { attributes, value: source } = tag
    tag.entities = undefined
    let next = 0
    for (const [index, { name, start, end, quote }] of attributes.entries()) {
      let spelled = ''
      let done = start
      let origin: Origin | undefined
      for (; next < spans.length && (spans[next] as EntitySpan).end <= end; next++) {
        const span = spans[next] as EntitySpan
        if (span.start < start || NEVER_EXPANDED.test(name)) continue
        const value = await this.#valueOf(span.entity, scope)
        if (!value) continue
        // A relative URL means what it meant where its value was written.
        if (span.start === start && !value.nodes) origin = value.origin
        spelled += source.slice(done, span.start) + escapeAttribute(asText(value), quote || '"')
        done = span.end
      }
      const attribute = tag.attributes[index]
      if (attribute && done > start) tag.write(attribute, spelled + source.slice(done, end), origin)
    }
  }

  async #expandJson({ value: source, entities = [], origin }: VerbatimNode, scope: Scope): Promise<Node> {
    let json = ''
    let done = 0
    let inString = false
    for (const { start, end, entity } of entities) {
      const before = source.slice(done, start)
      for (const [mark] of before.matchAll(/\\.|"/g)) if (mark === '"') inString = !inString
      const value = await this.#valueOf(entity, scope)
      json += before + (value ? asJson(value, inString) : source.slice(start, end))
      done = end
    }
    return verbatimNode(json + source.slice(done), origin)
  }
}
