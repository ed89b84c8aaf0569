import { detached } from '../system/fingerprint.ts'

/** Everything that a page can read. */
export type FactKind =
  | 'file'
  | 'hash'
  | 'exists'
  | 'data'
  | 'template'
  | 'templates'
  | 'url'
  | 'source'
  | 'named'
  | 'body'
  | 'pages'
  | 'list'
  | 'previous'
  | 'next'
  | 'languages'
  | 'translations'
  | 'modified'
  | 'instant'
  | 'zone'
  | 'now'

type Reader = (kind: FactKind, subject: string) => string

/** What each fact is in this build. A page is rendered again when one that it read was different last time. */
export class Facts {
  readonly #read: Reader
  readonly #keys = new Map<FactKind, Map<string, string>>()
  readonly #values = new Map<string, string>()

  constructor(read: Reader) {
    this.#read = read
  }

  /** The same string each time, so that the pages which share a key neither build nor hash it again. */
  keyFor(kind: FactKind, subject = ''): string {
    const keys = this.#keys.get(kind) ?? new Map<string, string>()
    let key = keys.get(subject)
    if (key === undefined) {
      key = detached(`${kind} ${subject}`)
      this.#keys.set(kind, keys.set(key.slice(kind.length + 1), key))
    }
    return key
  }

  get(key: string): string {
    let value = this.#values.get(key)
    if (value === undefined) {
      const space = key.indexOf(' ')
      value = this.#read(key.slice(0, space) as FactKind, key.slice(space + 1))
      this.#values.set(key, value)
    }
    return value
  }

  /** Notes what a read really saw. A file that changed during the build gets a value that nothing can match. */
  saw(key: string, value: string): void {
    this.#values.set(key, (this.#values.get(key) ?? value) === value ? value : 'changed')
  }

  /** The hash of each file that a page has examined. */
  hashes(): Map<string, string> {
    const hashes = new Map<string, string>()
    for (const [key, value] of this.#values)
      if (key.startsWith('hash ')) hashes.set(key.slice('hash '.length), value)
    return hashes
  }

  /** The facts that another thread could see differently. */
  fromDisk(): [key: string, value: string][] {
    return [...this.#values].filter(([key]) => /^(?:file|hash|exists|data|modified) /.test(key))
  }
}
