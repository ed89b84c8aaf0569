import {
  chmodSync,
  closeSync,
  constants,
  copyFileSync,
  fstatSync,
  lstatSync,
  mkdirSync,
  openSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs'
import { sep } from 'node:path'
import { threadId } from 'node:worker_threads'
import { error, Failure, type Message, messagesOf } from '../messages/message.ts'
import { signatureOf } from '../system/fingerprint.ts'
import { folderOf, isWithin, realPath } from '../system/paths.ts'

export interface Written {
  /** False when the file already had these bytes and permissions. */
  didWrite: boolean
  signature: string
}

/** A list says why the file could not be written. */
export type WriteResult = Written | Message[]

type Comparison = (target: string, existing: Stats) => boolean

const CHUNK_BYTES = 1024 * 1024
const OWNER_WRITES = 0o200

/** Puts whole files into the output folder: each is written aside, and then renamed into place. */
export class Writer {
  readonly #out: string
  readonly #temporary: string
  /** The folders known to be sound, and whether this writer made them. */
  readonly #folders = new Map<string, boolean>([['', false]])
  #newFileMode: number | undefined

  constructor(out: string, scratch: string) {
    this.#out = out + sep
    mkdirSync(`${scratch}${sep}${threadId}`, { recursive: true })
    this.#temporary = `${scratch}${sep}${threadId}${sep}file`
  }

  /** `owner` names the source or module in messages. */
  write(path: string, content: string | Uint8Array, owner: string): WriteResult {
    const isSame = (target: string, { size, mode }: Stats) =>
      size === Buffer.byteLength(content) &&
      mode === this.#modeOfNewFile() &&
      readFileSync(target).equals(Buffer.from(content))
    return this.#attempt(path, owner, isSame, () => writeFileSync(this.#temporary, content))
  }

  copy(path: string, source: string, owner: string): WriteResult {
    const isSame = (target: string, existing: Stats) => {
      const { size, mode } = statSync(source)
      return (
        size === existing.size && (mode | OWNER_WRITES) === existing.mode && haveSameBytes(source, target)
      )
    }
    return this.#attempt(path, owner, isSame, () => {
      copyFileSync(source, this.#temporary, constants.COPYFILE_FICLONE)
      const { mode } = statSync(this.#temporary)
      if (!(mode & OWNER_WRITES)) chmodSync(this.#temporary, mode | OWNER_WRITES)
    })
  }

  /** Found by trying, since the umask, the folder's ACL and the kind of disk all have a say. */
  #modeOfNewFile(): number {
    if (this.#newFileMode === undefined) {
      const descriptor = openSync(`${this.#temporary}-mode`, 'w')
      this.#newFileMode = fstatSync(descriptor).mode
      closeSync(descriptor)
    }
    return this.#newFileMode
  }

  #attempt(path: string, owner: string, isSame: Comparison, fill: () => void): WriteResult {
    try {
      return this.#put(path, isSame, fill)
    } catch (thrown) {
      return messagesOf(thrown, owner)
    }
  }

  #put(path: string, isSame: Comparison, fill: () => void): Written {
    const target = this.#out + path
    const isNewFolder = this.#ensureFolder(folderOf(path))
    const existing = isNewFolder ? undefined : lstatSync(target, { throwIfNoEntry: false })
    if (existing?.isFile() && isSame(target, existing))
      return { didWrite: false, signature: signatureOf(existing) }
    try {
      fill()
      renameSync(this.#temporary, target)
    } catch (thrown) {
      rmSync(this.#temporary, { force: true })
      throw thrown
    }
    return { didWrite: true, signature: signatureOf(lstatSync(target)) }
  }

  /** One step at a time, since a symlink on the way could lead out of the output folder. */
  #ensureFolder(folder: string): boolean {
    let isNew = this.#folders.get(folder)
    if (isNew !== undefined) return isNew
    const path = this.#out + folder.slice(0, -1)
    const isParentNew = this.#ensureFolder(folderOf(folder.slice(0, -1)))
    const existing = isParentNew ? undefined : lstatSync(path, { throwIfNoEntry: false })
    if (existing?.isSymbolicLink() && !isWithin(this.#out, realPath(path))) {
      throw new Failure(
        error(
          'unsafe-output',
          `${folder} in the output folder is a symlink that leads out of it.`,
          'Remove the symlink.',
        ),
      )
    }
    // `recursive` lets another thread get there first.
    isNew = !existing?.isDirectory() && mkdirSync(path, { recursive: true }) !== undefined
    this.#folders.set(folder, isNew)
    return isNew
  }
}

function haveSameBytes(first: string, second: string): boolean {
  const opened: number[] = []
  try {
    for (const file of [first, second]) opened.push(openSync(file, 'r'))
    const buffers = opened.map(() => Buffer.allocUnsafeSlow(CHUNK_BYTES))
    for (;;) {
      const [a, b] = buffers.map((buffer, index) =>
        buffer.subarray(0, readSync(opened[index] as number, buffer)),
      ) as [Buffer, Buffer]
      if (!a.equals(b)) return false
      if (a.length === 0) return true
    }
  } finally {
    for (const descriptor of opened) closeSync(descriptor)
  }
}
