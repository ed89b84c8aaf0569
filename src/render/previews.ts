import type { EntityResult } from '../entities/context.ts'
import { evaluate } from '../entities/evaluate.ts'
import { Expander } from '../entities/expand.ts'
import type { Host, Scope } from '../entities/host.ts'
import { isDataName } from '../entities/look-up.ts'
import { clockEntities } from '../entities/names.ts'
import type { EntityNode } from '../markup/entity-spans.ts'
import { Failure, type Message } from '../messages/message.ts'

type Result = EntityResult | Promise<EntityResult>

interface Kept {
  result: Result
  /** The page's data at the time. Undefined after a fault, which only a second call will report. */
  data: unknown[] | undefined
}

/** Tells remark plugins the text of entities, before the stage that expands them has run. */
export class Previews {
  readonly #host: Host & { messages: Message[] }
  /** What functions gave for a preview, in order, so that each use still calls its function once. */
  readonly #results = new Map<string, Kept[]>()
  /** The results of the preview that is under way. */
  #peeking: Kept[] | undefined

  constructor(host: Host & { messages: Message[] }) {
    this.#host = host
  }

  /** Undefined for markup, and for a value with a fault, which the entities stage will report. */
  async textOf(entity: EntityNode, scope: Scope): Promise<string | undefined> {
    // A template that is met on the way could lead back to this entity.
    if (this.#peeking) return undefined
    const host = this.#host
    const definition = host.definitionOf(entity.name)
    const isMarkup = typeof definition?.entity === 'object' || definition?.owner?.startsWith('htmledit:')
    if (definition ? isMarkup : !isDataName(entity.name) && !clockEntities.has(entity.name)) return undefined
    const said = host.messages.length

    const peeking: Kept[] = []
    this.#peeking = peeking
    try {
      const value = await evaluate(entity, scope, new Expander(host))
      return host.messages.length === said ? value?.text : undefined
    } catch (thrown) {
      if (thrown instanceof Failure) return undefined
      throw thrown
    } finally {
      this.#peeking = undefined
      if (host.messages.length > said) for (const kept of peeking) kept.data = undefined
      host.messages.length = said
    }
  }

  /** A function's result: that of its preview, unless a plugin has changed the page's data since. */
  result(key: string, call: () => Result): Result {
    const data = Object.values(this.#host.page.data)
    const kept = this.#results.get(key) ?? []
    if (this.#peeking) {
      const fresh = { result: call(), data }
      kept.push(fresh)
      this.#peeking.push(fresh)
      this.#results.set(key, kept)
      return fresh.result
    }
    const known = kept.shift()
    const isFresh = known?.data?.length === data.length && known.data.every((value, at) => value === data[at])
    return isFresh ? known.result : call()
  }
}
