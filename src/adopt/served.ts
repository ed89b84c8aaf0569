import { readFileSync } from 'node:fs'
import { basename } from 'node:path'
import { type Message, warning } from '../messages/message.ts'
import { MessageList } from '../messages/message-list.ts'
import { expandSsi } from '../render/ssi/expand-ssi.ts'
import { directivesIn } from '../stages/ssi/directives.ts'
import type { SiteFile } from './read-folder.ts'

const KNOWN = /^(?:include|echo|set|config|flastmod|fsize|if|exec|printenv)$/

/** What the old server gave for each file, which is what the project must build. */
export class Served {
  readonly hasSsi: boolean
  readonly #expanded = new Map<SiteFile, Buffer>()
  readonly #withDirectives = new Set<SiteFile>()
  /** The last steps of the paths that directives have. */
  readonly #named = new Set<string>()
  readonly #messages = new MessageList()

  constructor(folder: string, texts: ReadonlyMap<SiteFile, string>) {
    const found = Array.from(texts, ([file, text]) => ({ file, directives: directivesIn(text) }))
    this.hasSsi = found.some(
      ({ file, directives }) =>
        /\.shtml?$/i.test(file.path) || directives.some(({ name }) => KNOWN.test(name)),
    )
    for (const { file, directives } of this.hasSsi ? found : []) {
      if (directives.length === 0) continue
      this.#withDirectives.add(file)
      for (const [, value = ''] of directives.flatMap(({ attributes }) => attributes))
        this.#named.add(basename(value.replace(/\?.*/s, '')))
      const { bytes, messages } = expandSsi(folder, file.path)
      if (bytes) this.#expanded.set(file, bytes)
      else this.giveUp(file, messages[messages.length - 1]?.message)
      if (bytes) this.#messages.add(messages, file.path)
    }
  }

  get messages(): Message[] {
    return this.#messages.toArray()
  }

  bytesOf(file: SiteFile): Buffer {
    return this.#expanded.get(file) ?? readFileSync(file.file)
  }

  isExpanded(file: SiteFile): boolean {
    return this.#expanded.has(file)
  }

  /** Its directives are not expanded, although it has some. */
  isGivenUp(file: SiteFile): boolean {
    return this.#withDirectives.has(file) && !this.#expanded.has(file)
  }

  /** Includes already say what such a page shares, and an included file is spliced with no entity expanded. */
  mayBeCut(file: SiteFile): boolean {
    return !this.#withDirectives.has(file) && !this.#named.has(basename(file.path))
  }

  giveUp(file: SiteFile, why = 'A build would not give what a server gives.'): void {
    this.#expanded.delete(file)
    const message = `This page is copied with its directives as they are typed. ${why}`
    this.#messages.add([
      warning('needs-server', message, 'Mend it, and take it out of `copy`.', { file: file.path }),
    ])
  }
}
