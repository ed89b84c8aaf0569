import { type EntityNode, type EntitySpan, isAloneOnLine } from '../../markup/entity-spans.ts'
import { type Pair, pairsOf } from '../../markup/pairs.ts'
import { copyOf, isBlank, type Node, rawNode, verbatimNode } from '../../markup/tree.ts'
import { append } from '../../text/list.ts'
import type { Body, BoundEntity, Expansion, Rounds, Scope } from '../host.ts'
import { roleOf } from '../names.ts'
import { checkBody } from './slips.ts'

/** How bodies are unrolled in one kind of place. */
export interface Setting {
  /** A list's separator, as it must be written there. */
  literal(text: string): Node
  /** Whether a pair that is not a condition may stand there. Default: any may. */
  allows?(pair: Pair): boolean
  /** Put `LINE_START` and `LINE_END` around what comes of a pair that has a line of prose to itself. */
  marksLines?: boolean
}

export const LINE_START: Node = rawNode('', undefined)
export const LINE_END: Node = rawNode('', undefined)

// What a node counts for at the least, as it takes that much memory.
export const NODE_COST = 48

/**
 * Copies of the nodes, with no pair left: a condition gives way to its branch, and a list to its body for each item.
 * The entities in those keep their scopes, and so land as if they had been typed there. Undefined if there is no pair.
 */
export function unroll(
  nodes: readonly Node[],
  scope: Scope,
  expansion: Expansion,
  setting: Setting,
): Promise<Node[]> | undefined {
  const pairs = pairsOf(nodes)
  if (!pairs) return undefined
  const [first] = pairs.keys()
  // In a tag that a body has repeated, every entity has that round's scope.
  const { bound } = nodes[first as number] as BoundEntity
  return new Unroller(nodes, pairs, expansion, setting).range(0, nodes.length, bound?.scope ?? scope, [])
}

function bind(
  node: BoundEntity,
  scope: Scope,
  more?: Pick<NonNullable<BoundEntity['bound']>, 'body' | 'value'>,
): BoundEntity {
  return { ...node, bound: { entity: node.bound?.entity ?? node, scope, ...more } }
}

function boundCopy(node: Node, scope: Scope): Node {
  if (node.type === 'entity') return bind(node, scope)
  const rebound = (spans: readonly EntitySpan[]) =>
    spans.map((span) => ({ ...span, entity: bind(span.entity, scope) }))
  if (node.type === 'verbatim' && node.entities)
    return verbatimNode(node.value, node.origin, rebound(node.entities))
  const copy = copyOf(node)
  if (copy.type === 'startTag' && copy.entities) copy.entities = rebound(copy.entities)
  return copy
}

class Unroller {
  readonly #nodes: readonly Node[]
  readonly #pairs: ReadonlyMap<number, Pair>
  readonly #expansion: Expansion
  readonly #setting: Setting
  readonly #bodies = new Map<Pair, Body>()

  constructor(
    nodes: readonly Node[],
    pairs: ReadonlyMap<number, Pair>,
    expansion: Expansion,
    setting: Setting,
  ) {
    this.#nodes = nodes
    this.#pairs = pairs
    this.#expansion = expansion
    this.#setting = setting
  }

  async range(from: number, to: number, scope: Scope, out: Node[]): Promise<Node[]> {
    for (let index = from; index < to; index++) {
      const pair = this.#pairs.get(index)
      if (pair && (await this.#pair(pair, scope, out))) index = pair.close
      else out.push(boundCopy(this.#nodes[index] as Node, scope))
    }
    return out
  }

  /** False for one that cannot stand here. */
  async #pair(pair: Pair, scope: Scope, out: Node[]): Promise<boolean> {
    const { host } = this.#expansion
    const { open, close } = pair
    const opener = this.#nodes[open] as EntityNode
    const role = roleOf(opener.name, scope, host)
    if (role !== 'condition' && this.#setting.allows?.(pair) === false) return false
    if (!role) {
      // It will be reported, and stays as it was typed.
      out.push(bind(opener, scope))
      await this.range(open + 1, close, scope, out)
      out.push(rawNode((this.#nodes[close] as Node).value, opener.origin))
      return true
    }
    const turn = pair.turn !== undefined && !host.definitionOf('else') ? pair.turn : close
    const body = this.#bodyOf(pair, turn)
    const alone = this.#hasOwnLine(opener, this.#nodes[close] as EntityNode)
    if (role === 'wrapper') {
      out.push({ ...bind(opener, scope, { body }), alone })
      return true
    }
    const value = (await this.#expansion.valueOf(bind(opener, scope, { body }), scope)) ?? { text: '' }
    const rounds = value.nodes && value.rounds
    if (!rounds && (value.text ?? value.nodes).length > 0) {
      out.push({ ...bind(opener, scope, { value }), alone })
      return true
    }
    const marks = alone && this.#setting.marksLines
    if (marks) out.push(LINE_START)
    if (rounds?.scopes.length) await this.#repeat(rounds, open, turn, out)
    else await this.range(turn + 1, close, scope, out)
    if (marks) out.push(LINE_END)
    return true
  }

  async #repeat({ scopes, separator }: Rounds, open: number, end: number, out: Node[]): Promise<void> {
    let cost = NODE_COST
    for (let index = open + 1; index < end; index++)
      cost += Math.max(NODE_COST, (this.#nodes[index] as Node).value.length)
    let isFirst = true
    for (const scope of scopes) {
      this.#expansion.spend(cost + (separator?.length ?? 0), this.#nodes[open] as EntityNode)
      if (!separator) {
        await this.range(open + 1, end, scope, out)
        continue
      }
      const round = await this.range(open + 1, end, scope, [])
      if (round.every(isBlank)) continue
      if (!isFirst) out.push(this.#setting.literal(separator))
      isFirst = false
      // The line end before the closer would stand between the item and its comma.
      const last = round.at(-1)
      if (
        last?.type === 'raw' &&
        last !== LINE_END &&
        last.value.slice(last.value.trimEnd().length).includes('\n')
      )
        round[round.length - 1] = rawNode(last.value.trimEnd(), last.origin)
      append(out, round)
    }
  }

  #hasOwnLine({ origin, offset }: EntityNode, closer: EntityNode): boolean {
    if (origin.format === 'html' || offset < 0 || closer.offset < 0) return false
    return isAloneOnLine(origin.text, { start: offset, end: closer.offset + closer.typed.length })
  }

  #bodyOf(pair: Pair, turn: number): Body {
    let body = this.#bodies.get(pair)
    if (body) return body
    const { open, close } = pair
    body = {
      nodes: this.#nodes.slice(open + 1, turn),
      otherwise: turn < close ? this.#nodes.slice(turn + 1, close) : undefined,
    }
    this.#bodies.set(pair, body)
    checkBody(this.#nodes, this.#pairs, { open, turn, close }, this.#expansion.host)
    return body
  }
}
