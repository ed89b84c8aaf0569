import { withoutExtension } from '../markup/origin.ts'
import { error, type Message, type Place } from '../messages/message.ts'
import type { Entry, Item } from '../site/entries.ts'
import type { KeyPlaces } from '../site/key-places.ts'
import { urlOfOutput } from '../text/url.ts'

/** Keeps the pages of one `each` apart, and their faults few. */
export class ItemPages {
  readonly #path: string
  readonly #source: string
  readonly #places: KeyPlaces
  readonly #paths = new Map<string, number>()
  readonly #owners = new Map<string, Item>()
  readonly #faults = new Map<string, { message: Message; count: number }>()

  constructor(path: string, source: string, places: KeyPlaces) {
    this.#path = path
    this.#source = source
    this.#places = places
  }

  /** A path beside the file's. It comes from the address, so that a new row changes no other page. */
  pathFor(output: string): string {
    const stem = withoutExtension(this.#path)
    const name = output.replace(/(?:^|\/)index\.html$/, '').replaceAll('/', '~')
    const count = (this.#paths.get(name) ?? 0) + 1
    this.#paths.set(name, count)
    return `${stem}.~${name}${count > 1 ? `~~${count}` : ''}${this.#path.slice(stem.length)}`
  }

  /** False when an earlier item has this address. */
  claim({ page }: Entry, item: Item): boolean {
    const first = this.#owners.get(page.output)
    if (!first) this.#owners.set(page.output, item)
    else
      this.#note('clash', () => {
        const message = `${this.#source} would put this item and ${this.#describe(first)} both at ${urlOfOutput(page.output)}.`
        const fix = 'Make them differ, or add a token that tells them apart to the `permalink`.'
        return error('output-clash', message, fix, this.#placeOf(item))
      })
    return !first
  }

  fail(messages: Message[]): void {
    for (const message of messages) this.#note(`${message.code} ${message.fix}`, () => message)
  }

  /** The first fault of each kind. */
  faults(): Message[] {
    return Array.from(this.#faults.values(), ({ message, count }) =>
      count > 1 ? { ...message, message: `${message.message} ${count} items have such a fault.` } : message,
    )
  }

  #note(kind: string, make: () => Message): void {
    const known = this.#faults.get(kind) ?? { message: make(), count: 0 }
    known.count++
    this.#faults.set(kind, known)
  }

  #placeOf(item: Item): Place {
    return this.#places.ofItem(item) ?? { file: this.#source }
  }

  #describe(item: Item): string {
    const { file, line } = this.#placeOf(item)
    return item.steps[0] === 'data' && line ? `the one at ${file}:${line}` : item.steps.join('.')
  }
}
