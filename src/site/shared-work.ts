import type { Origin } from '../markup/origin.ts'
import { tokenize } from '../markup/tokenize.ts'
import { copyOf, isStartOf, type Node } from '../markup/tree.ts'
import { foldLinks } from '../markup/urls/folds.ts'
import { fail, type Message } from '../messages/message.ts'
import type { Facts } from './facts.ts'

/** The page that work is done for, which notes what it reads and says. */
export interface Worker {
  reads: Set<string>
  note(key: string): void
  readonly messages: Message[]
}

interface Done {
  value: unknown
  reads: string[]
  messages: Message[]
}

const FEWEST_LINKS = 16
// These bound the memory that work which is not the same after all can take.
const MOST_KEYS = 256
const MOST_PART_BYTES = 8 * 2 ** 20

/** What is the same for many pages, and so is worked out once in each thread. */
export class SharedWork {
  readonly #facts: Facts
  readonly #done = new WeakMap<object, Map<string, Done>>()
  readonly #folded = new WeakMap<readonly Node[], readonly Node[]>()
  /** By the file that uses the entity, and then by the part. */
  readonly #parts = new Map<string, Map<string, Node[]>>()
  #partBytes = 0

  constructor(facts: Facts) {
    this.#facts = facts
  }

  /** Each page that asks is held to have read and said what the first did. */
  once<Value>(subject: object, key: string, work: () => Value, page: Worker): Value {
    const known = this.#done.get(subject) ?? new Map<string, Done>()
    let done = known.get(key)
    if (!done) {
      done = this.#do(work, page)
      if (known.size < MOST_KEYS) this.#done.set(subject, known.set(key, done))
    }
    for (const read of done.reads) page.note(read)
    for (const message of done.messages) page.messages.push(message)
    return done.value as Value
  }

  /** A template's nodes, with its long lists of links folded. How an entity lands depends on the tags beside it. */
  folded(nodes: readonly Node[]): readonly Node[] {
    let folded = this.#folded.get(nodes)
    if (!folded) {
      const isClear = (...places: number[]) =>
        places.every((at) => (nodes[at]?.type ?? 'entity') !== 'entity')
      folded =
        nodes.filter((node) => isStartOf(node, 'a')).length < FEWEST_LINKS
          ? nodes
          : foldLinks(nodes, FEWEST_LINKS, (start, end) => isClear(start - 2, start - 1, end, end + 1))
      this.#folded.set(nodes, folded)
    }
    return folded
  }

  /** The nodes of a part of what a function gives. One that comes again is parsed and folded once. */
  part(html: string, origin: Origin): Node[] {
    if (this.#partBytes > MOST_PART_BYTES) return tokenize(html, origin)
    const known = this.#parts.get(origin.file) ?? new Map<string, Node[]>()
    let nodes = known.get(html)
    if (!nodes) {
      nodes = foldLinks(tokenize(html, origin), 1)
      this.#parts.set(origin.file, known.set(html, nodes))
      this.#partBytes += html.length
    }
    return nodes.map(copyOf)
  }

  #do(work: () => unknown, page: Worker): Done {
    const { reads: before, messages } = page
    const said = messages.length
    page.reads = new Set()
    try {
      const value = work()
      // What it reads after an `await` would be noted for the first page alone, and the others would go stale.
      if (value instanceof Promise) {
        value.catch(() => {})
        fail('The work given to `once` returned a promise.', {
          fix: 'Await what it needs before calling `once`, or use `remember`.',
        })
      }
      // A menu asks for a thousand addresses, which no page's record should list.
      const isAddress = (key: string) => /^(?:url|source) /.test(key)
      const addresses = [...page.reads].filter(isAddress)
      const reads = [...page.reads].filter((key) => !isAddress(key))
      if (addresses.length > 0) reads.push(this.#facts.keyFor('all', JSON.stringify(addresses)))
      return { value, reads, messages: messages.splice(said) }
    } finally {
      page.reads = before
    }
  }
}
