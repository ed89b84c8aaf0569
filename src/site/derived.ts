import { createHash, hash, randomUUID } from 'node:crypto'
import {
  closeSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import { settledSignatureOf, signatureAt, statOf } from '../system/fingerprint.ts'
import { gate } from '../system/gate.ts'
import { ifDiskAllows, ignoreStateInGit, statePath } from '../system/state.ts'

const FOLDER = 'derived-1'
const HASH_LENGTH = 40
const CHUNK_BYTES = 1024 * 1024

/** The content of an emitted file that is made only when it is needed. */
export interface Later {
  make(): Promise<string | Uint8Array>
  /** Its name in the store. Undefined if it must be made each time. */
  key: string | undefined
}

export function derivedKey(...parts: string[]): string {
  return hash('sha1', JSON.stringify(parts))
}

/**
 * What is slow to work out, kept in .htmledit/ under a name that says what it was made from. Each value is a
 * file with a checksum, so threads and processes share them with no lock, and a damaged one is made again.
 */
export class Derived {
  isReadOnly = false
  readonly #root: string
  readonly #folder: string
  readonly #findings = new Map<string, Promise<unknown>>()
  readonly #making = new Map<Later | string, Promise<string | Uint8Array>>()
  // Two, since what is being made may render a page, which examines a file.
  readonly #examiners = gate(availableParallelism())
  readonly #makers = gate(availableParallelism())

  constructor(root: string) {
    this.#root = root
    this.#folder = statePath(root, FOLDER)
  }

  /** A file's SHA-1, which is worked out again only once the file has been touched. Empty if it cannot be read. */
  hashOf(file: string): string {
    const stats = statOf(file)
    if (!stats?.isFile()) return ''
    const signature = settledSignatureOf(stats)
    const key = derivedKey(file, signature)
    const known = signature && this.#read(key)?.toString()
    if (known) return known
    const digest = hashInChunks(file)
    if (digest && signature === signatureAt(file)) this.#write(key, digest)
    return digest
  }

  /** What `look` finds in the file that has this hash, as JSON. */
  finding(file: string, digest: string, purpose: string, look: () => unknown): Promise<unknown> {
    const key = `${digest}.${derivedKey(purpose)}`
    const find = async () => {
      const known = this.#read(key)
      if (known) return JSON.parse(known.toString())[0]
      const json = JSON.stringify([await this.#examiners(async () => look())])
      if (this.hashOf(file) === digest) this.#write(key, json)
      return JSON.parse(json)[0]
    }
    const finding = this.#findings.get(key) ?? find()
    this.#findings.set(key, finding)
    return finding
  }

  async contentOf(content: string | Uint8Array | Later): Promise<string | Uint8Array> {
    if (!isLater(content)) return content
    const { key, make } = content
    const id = key ?? content
    const obtain = async () => {
      // The first byte tells text from bytes, since a server says which it sends.
      const known = key && this.#read(key)
      if (known) return known[0] ? known.toString('utf8', 1) : known.subarray(1)
      const made = await make()
      if (key)
        this.#write(key, Buffer.concat([Buffer.of(Number(typeof made === 'string')), Buffer.from(made)]))
      return made
    }
    const making = this.#making.get(id) ?? this.#makers(obtain).finally(() => this.#making.delete(id))
    this.#making.set(id, making)
    return making
  }

  /** Removes all but the contents of these files, and what is known of the files that have these hashes. */
  prune(emitted: Iterable<{ content: string | Uint8Array | Later }>, hashes: Map<string, string>): void {
    ifDiskAllows(() => {
      const names = readdirSync(this.#folder)
      const used = new Set<string | undefined>(hashes.values())
      for (const file of hashes.keys()) used.add(derivedKey(file, signatureAt(file)))
      for (const { content } of emitted) if (isLater(content)) used.add(content.key)
      for (const name of names)
        if (!used.has(name.slice(0, HASH_LENGTH)))
          rmSync(join(this.#folder, name), { recursive: true, force: true })
    })
  }

  #read(key: string): Buffer | undefined {
    try {
      const stored = readFileSync(join(this.#folder, key))
      const value = stored.subarray(HASH_LENGTH)
      return stored.toString('latin1', 0, HASH_LENGTH) === checksumOf(key, value) ? value : undefined
    } catch {
      return undefined
    }
  }

  #write(key: string, value: string | Uint8Array): void {
    if (this.isReadOnly) return
    ifDiskAllows(() => {
      if (mkdirSync(this.#folder, { recursive: true })) ignoreStateInGit(this.#root)
      const temporary = join(this.#folder, `${randomUUID()}.tmp`)
      writeFileSync(temporary, Buffer.concat([Buffer.from(checksumOf(key, value)), Buffer.from(value)]))
      renameSync(temporary, join(this.#folder, key))
    })
  }
}

export function isLater(content: string | Uint8Array | Later): content is Later {
  return typeof content === 'object' && 'make' in content
}

function checksumOf(key: string, value: string | Uint8Array): string {
  return createHash('sha1').update(key).update(value).digest('hex')
}

function hashInChunks(file: string): string {
  let digest = ''
  ifDiskAllows(() => {
    const descriptor = openSync(file, 'r')
    try {
      const sum = createHash('sha1')
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES)
      for (let size = readSync(descriptor, chunk); size > 0; size = readSync(descriptor, chunk))
        sum.update(chunk.subarray(0, size))
      digest = sum.digest('hex')
    } finally {
      closeSync(descriptor)
    }
  })
  return digest
}
