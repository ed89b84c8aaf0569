import { type EntityNode, entityNode, placeOfEntity } from '../markup/entity-spans.ts'
import { joinLists } from '../markup/markdown/markers.ts'
import type { Origin } from '../markup/origin.ts'
import { isCloser } from '../markup/pairs.ts'
import type { StartTag } from '../markup/start-tag.ts'
import { copyOf, type Node, rawNode, type VerbatimNode, verbatimNode } from '../markup/tree.ts'
import { limits, pastLimit } from '../messages/limits.ts'
import { Failure } from '../messages/message.ts'
import { append } from '../text/list.ts'
import { unrollPhrase, unrollSpans, unrollTag } from './bodies/in-tags.ts'
import { endLine, liftMarkers } from './bodies/lines.ts'
import { LINE_END, LINE_START, NODE_COST, unroll } from './bodies/unroll.ts'
import { defined } from './definitions/defined.ts'
import { evaluate } from './evaluate.ts'
import { expandAttributes } from './expand-attributes.ts'
import type { BoundEntity, Expansion, Host, Phrase, Scope, Value } from './host.ts'
import { asNodes, asText, liftFromParagraphs } from './landing/markup.ts'
import { separatorNode } from './landing/separator.ts'
import { asCdata, isXmlOutput, json, StringTracker, type Syntax, syntaxOf } from './landing/syntaxes.ts'
import { masterOrDefinition, roleOf } from './names.ts'

const FINAL_FAULT = /^(?:limit-exceeded|listing-cycle|interrupted)$/

/** Expands the entities of one page. */
export class Expander implements Expansion {
  readonly host: Host
  readonly tainted: Set<string> = new Set()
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
    const syntax = scope.isText ? undefined : syntaxOf(this.host.page.output)
    const literal = (text: string) => separatorNode(text, scope, this.host)
    const unrolled =
      nodes.some(isCloser) && (await unroll(liftMarkers(nodes), scope, this, { literal, marksLines: true }))
    if (syntax) return this.#expandInSyntax(unrolled || nodes, scope, syntax)
    if (!unrolled) return this.#expandMarkup(nodes, scope, isOwn)
    if (!isOwn) this.#spent += NODE_COST * nodes.length
    return joinLists(await this.#expandMarkup(unrolled, scope, true))
  }

  async say(phrase: Phrase, outer: Scope): Promise<Value> {
    const scope = outer.isText ? outer : { ...outer, isText: true }
    const values: Value[] = []
    for (const part of phrase.length > 1 ? await unrollPhrase(phrase, scope, this) : phrase) {
      const value =
        typeof part === 'string'
          ? { text: part }
          : ((await evaluate(part, scope, this)) ?? { text: part.typed })
      if (typeof part !== 'string') this.spend(value.text?.length ?? 0, part)
      values.push(value)
    }
    if (values.every((value) => !value.nodes?.length)) return { text: values.map(asText).join('') }
    return { nodes: values.flatMap((value) => asNodes(value, [], 0, undefined)) }
  }

  async #expandMarkup(nodes: readonly Node[], scope: Scope, isOwn: boolean): Promise<Node[]> {
    const items: (Node | Node[])[] = []
    const lineStarts: number[] = []
    let hasLoneMarkup = false
    let inside: string | undefined
    for (let index = 0; index < nodes.length; index++) {
      const shared = nodes[index] as Node
      let node = isOwn ? shared : copyOf(shared)
      if (node === LINE_START) lineStarts.push(items.length)
      else if (node === LINE_END) hasLoneMarkup = endLine(items, lineStarts.pop() ?? 0) || hasLoneMarkup
      if (node === LINE_START || node === LINE_END) continue
      if (!isOwn) this.#spent += Math.max(NODE_COST, node.value.length)
      if (node.type === 'entity') {
        const value = await this.valueOf(node, scope)
        const landed = value ? asNodes(value, nodes, index, inside) : [rawNode(node.value, node.origin)]
        if (node.alone && (value?.nodes || landed.length === 0)) {
          hasLoneMarkup = true
          items.push(landed)
        } else append(items as Node[], landed)
        continue
      }
      if (node.type === 'startTag') {
        if (node.entities?.some(({ entity }) => isCloser(entity)))
          node = await unrollTag(node, { ...scope, isText: true }, this)
        if (node.name === 'title' || node.name === 'textarea')
          inside = node.value.endsWith('/>') && isXmlOutput(this.host.page.output) ? undefined : node.name
        if (node.entities) await this.#expandAttributes(node, scope)
      } else if (node.type === 'endTag') inside = undefined
      items.push(node.type === 'verbatim' && node.entities ? await this.#expandVerbatim(node, scope) : node)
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
    const scope = {
      content: content && (() => ({ nodes: uses++ ? content.map(copyOf) : [...content] })),
      chain: [],
    }
    const definition = masterOrDefinition(name, scope, this.host)
    if (!definition) return undefined
    const entity = entityNode(`&${name};`, { origin, offset: -1 })
    const outcome = await defined(definition, { entity, args: {}, scope }, this)
    return 'missing' in outcome ? [] : asNodes(outcome, [], 0, undefined)
  }

  /** A fault is reported and the page goes on, so that one run shows them all. */
  async valueOf(entity: EntityNode, scope: Scope): Promise<Value | undefined> {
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
        !(thrown instanceof Failure) || thrown.messages.some(({ code }) => FINAL_FAULT.test(code))
      if (isFinal) throw thrown
      for (const message of thrown.messages) {
        this.host.report(message.file ? message : { ...message, ...placeOfEntity(entity) })
      }
      return { text: '' }
    }
  }

  #expandAttributes(tag: StartTag, outer: Scope): Promise<void> {
    const { host, tainted } = this
    const scope = outer.isText ? outer : { ...outer, isText: true }
    return expandAttributes(tag, {
      valueOf: (entity) => this.valueOf(entity, scope),
      isKnown: ({ name, bound, typed }: BoundEntity) =>
        name[0] === '/' ||
        (name === 'if' ? /^&if\(\s*(?:not )?\w+\./.test(typed) : !!roleOf(name, bound?.scope ?? scope, host)),
      report: (message) => host.report(message),
      tainted,
    })
  }

  /** A JSON-LD script, or a CDATA section, which only XML has. */
  async #expandVerbatim(node: VerbatimNode, scope: Scope): Promise<Node> {
    const { origin } = node
    const isCdata = node.value.startsWith('<![CDATA[')
    if (isCdata && !isXmlOutput(this.host.page.output)) return verbatimNode(node.value, origin)
    const literal = (text: string) =>
      rawNode(isCdata ? asCdata({ text }) : text.replaceAll('<', '\\u003c'), origin)
    const { source, spans: entities } = await unrollSpans(node, { ...scope, isText: true }, this, { literal })
    const tracker = new StringTracker(json)
    let text = ''
    let done = 0
    for (const { start, end, entity } of entities) {
      const before = source.slice(done, start)
      tracker.pass(before)
      const value = await this.valueOf(entity, { ...scope, isText: true })
      const spell = isCdata
        ? asCdata
        : tracker.isInString
          ? (each: Value) => json.inString(asText(each))
          : json.bare
      text += before + (value ? spell(value) : source.slice(start, end))
      done = end
    }
    return verbatimNode(text + source.slice(done), origin)
  }

  /** For a page that is written as JSON or the like. Its templates are written so too, unless a string holds them. */
  async #expandInSyntax(nodes: readonly Node[], scope: Scope, syntax: Syntax): Promise<Node[]> {
    const tracker = new StringTracker(syntax)
    const out: Node[] = []
    for (const [index, node] of nodes.entries()) {
      if (node.type !== 'entity') {
        this.#spent += Math.max(NODE_COST, node.value.length)
        if ((node.type === 'startTag' || node.type === 'verbatim') && node.entities)
          append(out, await this.#expandTagAsText(node, scope, tracker))
        else {
          tracker.pass(node.value)
          out.push(copyOf(node))
        }
        continue
      }
      const isInBrackets = /\[\s*$/.test(nodes[index - 1]?.value.slice(-8) ?? '')
      append(out, await this.#landInSyntax(node, scope, tracker, isInBrackets))
    }
    return out
  }

  /** What looks like a tag there is only text. */
  async #expandTagAsText(
    node: StartTag | VerbatimNode,
    scope: Scope,
    tracker: StringTracker,
  ): Promise<Node[]> {
    const { source, spans } = await unrollSpans(node, scope, this, {
      literal: (text) => rawNode(text, undefined),
    })
    const out: Node[] = []
    let done = 0
    for (const span of [...spans, undefined]) {
      const text = source.slice(done, span?.start)
      tracker.pass(text)
      out.push(rawNode(text, undefined))
      if (span) append(out, await this.#landInSyntax(span.entity, scope, tracker, false))
      done = span?.end ?? done
    }
    return out
  }

  async #landInSyntax(
    entity: EntityNode,
    scope: Scope,
    { syntax, isInString }: StringTracker,
    isInBrackets: boolean,
  ): Promise<Node[]> {
    const value = await this.valueOf(entity, { ...scope, isText: isInString })
    if (value?.nodes && (!isInString || value.isFromCode)) return value.nodes
    let text = value ? asText(value) : entity.value
    if (value && (isInString || !syntax.marks)) text = syntax.inString(text)
    // Outside a string, only data is quoted: what a function or the config gives is the author's own JSON.
    else if (value && !value.nodes && value.data !== undefined) {
      if (value.isLookedUp) text = syntax.bare(value)
      if (isInBrackets && syntax === json && Array.isArray(value.data)) text = text.slice(1, -1)
    }
    return [rawNode(text, entity.origin)]
  }
}
