import type { Message } from './message.ts'

/** Whether the user has asked not to see this message, which was met while rendering `page`. */
export type Silencer = (message: Message, page?: string) => boolean

/** The same for messages that say the same. */
export function keyOf({ code, file, line, column, message, once }: Message): string {
  return (once ? [code, message] : [code, file, line, column, message]).join('\0')
}

/** Collects messages so that a fault met by many pages is listed once. */
export class MessageList {
  silencer: Silencer | undefined
  readonly #entries = new Map<string, { message: Message; pages: Set<string> }>()
  readonly #silenced = new Set<string>()

  constructor(silencer?: Silencer) {
    this.silencer = silencer
  }

  /** How many messages were hidden on every page that met them. */
  get silenced(): number {
    return [...this.#silenced].filter((key) => !this.#entries.has(key)).length
  }

  add(messages: readonly Message[], page?: string): void {
    for (const message of messages) {
      const key = keyOf(message)
      if (this.silencer?.(message, page)) {
        this.#silenced.add(key)
        continue
      }
      const entry = this.#entries.get(key) ?? { message, pages: new Set() }
      this.#entries.set(key, entry)
      if (page) entry.pages.add(page)
    }
  }

  toArray(): Message[] {
    return Array.from(this.#entries.values(), ({ message: { once, ...message }, pages }) => {
      // One of the user's own pages says more than a theme's.
      const all = [...pages]
      const firstPage = all.find((page) => !/^(?:\.\.|node_modules)\//.test(page)) ?? all[0]
      const isOwnFault = !firstPage || (pages.size === 1 && firstPage === message.file)
      return isOwnFault ? message : { ...message, pages: pages.size, firstPage }
    })
  }
}
