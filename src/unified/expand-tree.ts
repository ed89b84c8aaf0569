import { decodeHTML } from 'entities/decode'
import {
  type EntityNode,
  type EntitySpan,
  entityNode,
  findEntities,
  isAloneOnLine,
  placeOfEntity,
} from '../markup/entity-spans.ts'
import type { Origin } from '../markup/origin.ts'
import type { StartTag } from '../markup/start-tag.ts'
import { parse, tokenize } from '../markup/tokenize.ts'
import { type Node, rawNode, serialize, verbatimNode } from '../markup/tree.ts'
import { type Message, warning } from '../messages/message.ts'
import { escapeAttribute, escapeText } from '../text/escape.ts'
import { append } from '../text/list.ts'
import { withoutLinksInArguments } from './autolinks.ts'
import { runsIn, splitBody } from './bodies.ts'
import { isLone, lifted, type Part } from './lone-markup.ts'
import { type Found, type Source, spanOf } from './source.ts'
import { attributesOf, isRaw, NOT_TEXT, OpenElements, type TreeNode, tagNameOf } from './syntax-tree.ts'

/** How markup enters one kind of tree. */
export interface Landing {
  nodesOf(html: string, isInSvg: boolean): TreeNode[]
  /** Whether these may stand among blocks. Default: they may. */
  standAlone?(nodes: TreeNode[]): boolean
}

/** The file whose tree is expanded. */
export interface Subject {
  origin: Origin
  landing: Landing
  /** False for an entity that is to stay as it is. */
  takes(entity: EntityNode): boolean
  isKnown(name: string): boolean
  /** A message that has no place of its own is put at the entity, or else at the node. */
  expand(nodes: Node[], node: TreeNode, entity?: EntityNode): Promise<Node[]>
  report(message: Message): void
}

interface Surroundings {
  parent: TreeNode
  index: number
  isInSvg: boolean
}

// An annotation holds the TeX of a formula.
const NEVER_EXPANDED = new Set(['code', 'pre', 'annotation', ...NOT_TEXT])

/** Expands the entities of an mdast or hast tree, in the order in which they were written. */
export class TreeExpander {
  readonly #subject: Subject

  constructor(subject: Subject) {
    this.#subject = subject
  }

  /** What stands in the node's place: itself, unless it is a paragraph that markup splits. */
  async expand(node: TreeNode, source: Source, isInSvg = false): Promise<TreeNode[]> {
    node.children &&= withoutLinksInArguments(node.children, this.#subject.origin.text)
    const { own, children: sources } = source.split(node)
    await this.#expandAttributes(node, own)
    const name = tagNameOf(node) ?? ''
    const parent = node.content ?? node
    if (!parent.children || NEVER_EXPANDED.has(name)) return [node]

    const inSvg = name === 'svg' || (isInSvg && name !== 'foreignObject')
    const code = new OpenElements(NEVER_EXPANDED)
    const parts: Part[] = []
    for (const [index, child] of parent.children.entries()) {
      const from = sources[index] as Source
      if (isRaw(child)) parts.push(await this.#expandRaw(child, code))
      else if (code.isInside) parts.push(child)
      else if (child.type !== 'text') append(parts, await this.expand(child, from, inSvg))
      else append(parts, await this.#expandText(child, from, { parent, index, isInSvg: inSvg }))
    }
    if (parts.some(isLone)) return lifted(node, parts)
    parent.children = parts as TreeNode[]
    return [node]
  }

  async #expandText(node: TreeNode, source: Source, around: Surroundings): Promise<Part[]> {
    const { landing, origin } = this.#subject
    const text = node.value ?? ''
    const spans = this.#entitiesIn(text, source)
    if (spans.length === 0) return [node]
    const name = tagNameOf(around.parent)
    // In these, markup gives its text.
    const opening = name === 'title' || name === 'textarea' ? parse(`<${name}>`) : []
    const parts: Part[] = []
    let pending = ''
    let done = 0
    for (const { start, end, entity, nodes: run } of runsIn(text, spans, origin)) {
      pending += text.slice(done, start)
      done = end
      const light = (await this.#subject.expand([...opening, ...run], node, entity)).slice(opening.length)
      const isText = light.every((each) => each.type === 'raw' && each.origin === origin)
      const isAlone = (!isText || light.length === 0) && this.#isAlone(text, start, end, around)
      if (isText && !isAlone) {
        pending += decodeHTML(serialize(light))
        continue
      }
      if (pending) parts.push({ type: 'text', value: pending })
      pending = ''
      const nodes = isText ? [] : landing.nodesOf(serialize(light), around.isInSvg)
      append<Part>(parts, isAlone && landing.standAlone?.(nodes) !== false ? [{ light, nodes }] : nodes)
    }
    pending += text.slice(done)
    if (parts.length === 0) return [Object.assign(node, { value: pending })]
    return pending ? [...parts, { type: 'text', value: pending }] : parts
  }

  /** Whether the span has a line to itself, in a paragraph that was not written as a tag. */
  #isAlone(text: string, start: number, end: number, { parent, index }: Surroundings): boolean {
    const at = spanOf(parent)?.start
    const isTag = at !== undefined && /^<p[\s>]/i.test(this.#subject.origin.text.slice(at, at + 3))
    if (tagNameOf(parent) !== 'p' || isTag) return false
    const edge = (sibling: TreeNode | undefined, side: 0 | -1) =>
      !sibling || tagNameOf(sibling) === 'br'
        ? '\n'
        : (sibling.type === 'text' && sibling.value?.at(side)) || 'x'
    const line = edge(parent.children?.[index - 1], -1) + text + edge(parent.children?.[index + 1], 0)
    return isAloneOnLine(line, { start: start + 1, end: end + 1 })
  }

  /** The attributes are written as a tag, for the evaluator to treat URLs and scripts as it does in a page. */
  async #expandAttributes(node: TreeNode, source: Source): Promise<void> {
    this.#reportConditionInTag(node)
    const attributes = attributesOf(node).map((each) => ({
      ...each,
      found: this.#entitiesIn(each.value, source),
    }))
    if (attributes.every(({ found }) => found.length === 0)) return
    const spans: EntitySpan[] = []
    let html = `<${tagNameOf(node) ?? 'component'}`
    for (const { name, value, found } of attributes) {
      html += ` ${name.replace(/[^\w:-]/g, '_')}="`
      let done = 0
      for (const { start, end, entity } of found) {
        html += escapeAttribute(value.slice(done, start))
        const spelled = escapeAttribute(value.slice(start, end))
        spans.push({ start: html.length, end: html.length + spelled.length, entity })
        html += spelled
        done = end
      }
      html += `${escapeAttribute(value.slice(done))}"`
    }
    const written = tokenize(`${html}>`, this.#subject.origin, -1, spans)
    const [tag] = (await this.#subject.expand(written, node)) as [StartTag]
    for (const [index, attribute] of tag.attributes.entries())
      if (attributes[index]?.found.length) attributes[index].set(tag.read(attribute))
  }

  /** An HTML parser has made attributes of its words. */
  #reportConditionInTag(node: TreeNode): void {
    if (!Object.keys(node.properties ?? {}).some((key) => key.includes('&if('))) return
    const { origin, report } = this.#subject
    const from = spanOf(node)?.start
    const offset = from === undefined ? -1 : origin.text.indexOf('&if(', from)
    report(splitBody('if', placeOfEntity(entityNode('&if(', { origin, offset }))))
  }

  async #expandRaw(node: TreeNode, code: OpenElements): Promise<TreeNode> {
    const { origin } = this.#subject
    const html = node.value ?? ''
    const { start: from = 0, end: to = 0 } = spanOf(node) ?? {}
    // In a quote or a list, the file has marks between the node's lines.
    const written = origin.text.slice(from, to)
    let searched = 0
    const spans = findEntities(html).map(({ start, end }) => {
      const typed = html.slice(start, end)
      const at = written.indexOf(typed, searched)
      searched = at < 0 ? searched : at + 1
      return { start, end, entity: entityNode(typed, { origin, offset: at < 0 ? -1 : from + at }) }
    })
    const taken = spans.filter(({ entity }) => this.#subject.takes(entity))
    const nodes = tokenize(html, origin, -1, taken).map((light) => {
      if (code.pass(light)) return rawNode(light.value, origin)
      return light.type === 'verbatim' ? verbatimNode(light.value, origin) : light
    })
    if (taken.length > 0) node.value = serialize(await this.#subject.expand(nodes, node))
    return node
  }

  #entitiesIn(text: string, source: Source): EntitySpan[] {
    const { origin, takes } = this.#subject
    return source.entitiesIn(text).flatMap(({ start, end, typed, offset, isSplit }: Found) => {
      const entity = entityNode(typed, { origin, offset }, escapeText(text.slice(start, end)))
      if (!takes(entity)) return []
      if (isSplit) this.#reportSplit(entity)
      return isSplit ? [] : [{ start, end, entity }]
    })
  }

  #reportSplit(entity: EntityNode): void {
    if (!this.#subject.isKnown(entity.name)) return
    const message = `&${entity.name}; is not expanded, since the parser found markup in its arguments.`
    const fix = 'Write the character that starts the markup as a reference, such as &#42; for *.'
    this.#subject.report(warning('unexpanded-entity', message, fix, placeOfEntity(entity)))
  }
}
