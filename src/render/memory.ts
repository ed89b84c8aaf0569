import type { Message } from '../messages/message.ts'
import type { Facts } from '../site/facts.ts'
import { hashOf } from '../system/fingerprint.ts'

/** A result, the facts that it was made from with their values, and what was said meanwhile. */
type Memo = [value: unknown, reads: [key: string, value: string][], messages: Message[]]

/** The page that is being rendered. */
interface Rememberer {
  note(key: string): void
  readonly messages: Message[]
  readonly isVolatile: boolean
  /** Records what the modules that have run so far depend on. */
  close(): void
}

/** The slow work that went into one page, which the next build takes up if it must render the page again. */
export class Memory {
  readonly #page: Rememberer
  readonly #facts: Facts
  readonly #stored: () => string | undefined
  readonly #after: Record<string, Memo> = {}
  /** What each piece of work that is under way has read. */
  readonly #working = new Set<Set<string>>()
  #before: Record<string, Memo | undefined> | undefined

  constructor(page: Rememberer, facts: Facts, stored: () => string | undefined) {
    this.#page = page
    this.#facts = facts
    this.#stored = stored
  }

  note(fact: string): void {
    for (const reads of this.#working) reads.add(fact)
  }

  /** `work` gives JSON, or undefined for a result that is not to be kept. */
  async recall<Value>(key: string, work: () => Value | Promise<Value>): Promise<Value> {
    const page = this.#page
    const id = hashOf(key)
    this.#before ??= JSON.parse(this.#stored() ?? '{}') as Record<string, Memo>
    const known = this.#before[id]
    if (known?.[1].every(([fact, value]) => this.#facts.get(fact) === value)) {
      for (const [fact] of known[1]) page.note(fact)
      page.messages.push(...known[2])
      this.#after[id] = known
      return structuredClone(known[0]) as Value
    }
    const said = page.messages.length
    const reads = new Set<string>()
    this.#working.add(reads)
    try {
      const value = await work()
      page.close()
      if (value !== undefined && !page.isVolatile)
        this.#after[id] = [
          structuredClone(value),
          Array.from(reads, (fact) => [fact, this.#facts.get(fact)]),
          page.messages.slice(said),
        ]
      return value
    } finally {
      this.#working.delete(reads)
    }
  }

  /** Undefined when there is nothing to keep. */
  toText(): string | undefined {
    return this.#before && Object.keys(this.#after).length > 0 ? JSON.stringify(this.#after) : undefined
  }
}
