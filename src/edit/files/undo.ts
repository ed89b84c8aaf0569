import { hash } from 'node:crypto'
import { existsSync, readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { error, Failure, type Message, messagesOf, note, warning } from '../../messages/message.ts'
import { realPath } from '../../system/paths.ts'
import { ifDiskAllows } from '../../system/state.ts'
import { replaceFile } from './edit-file.ts'
import { leftoverRemover } from './temporary.ts'
import { readRecord, removeRecord, type UndoEntry, type UndoRecord, writeRecord } from './undo-record.ts'

interface Change {
  file: string
  before: Buffer
  after: Buffer
}

type State = 'original' | 'replaced' | 'other'

/** Keeps the undo record for one `replace`. A run that was cut short is carried on, so one undo takes back both. */
export class UndoLog {
  readonly #root: string
  readonly #request: string
  readonly #isRerun: boolean
  /** The files of a run that was cut short, by real path, since this run may name them otherwise. */
  readonly #unfinished = new Map<string, { entry: UndoEntry; state: State }>()
  #files: UndoEntry[] = []

  constructor(root: string, request: string) {
    this.#root = root
    this.#request = request
    const record = readRecord(root)
    this.#isRerun = !(record instanceof Failure) && record.request === request
    if (record instanceof Failure || record.finished) return
    const files = record.files.map((entry) => {
      let state: State = 'other'
      ifDiskAllows(() => {
        state = stateOf(entry, readFileSync(resolve(root, entry.file)))
      })
      return { entry, state: state as State }
    })
    if (record.finished === undefined && !files.some(({ state }) => state === 'original')) return
    if (record.finished === undefined && !files.some(({ state }) => state === 'replaced')) return
    for (const each of files) this.#unfinished.set(this.#realPathOf(each.entry.file), each)
  }

  /** What the user must know of a run that was cut short. */
  get messages(): Message[] {
    if (![...this.#unfinished.values()].some(({ state }) => state === 'replaced')) return []
    const fix = this.#isRerun
      ? 'This one finishes it, and --undo then takes back the whole.'
      : 'After a --write, --undo takes back both.'
    return [note('interrupted', 'The last replace or undo was cut short.', fix)]
  }

  /** Whether this very replacement reached a file before it was cut short. Twice, "cat" to "cats" is wrong. */
  isDone(file: string, bytes: Buffer): boolean {
    if (!this.#isRerun || this.#unfinished.size === 0) return false
    return this.#unfinished.get(this.#realPathOf(file))?.entry.after === hash('sha256', bytes)
  }

  /** To be called before any file is changed, so that a run which is cut short can be undone too. */
  begin(changes: Change[]): Message[] {
    const messages: Message[] = []
    const earlier = new Map(this.#unfinished)
    const entries = changes.map(({ file, before, after }): UndoEntry => {
      const own = { file, before: before.toString('base64'), after: hash('sha256', after) }
      const key = earlier.size > 0 ? this.#realPathOf(file) : ''
      const { entry, state } = earlier.get(key) ?? {}
      earlier.delete(key)
      if (state === 'other') {
        const message =
          'This file was edited after a replace was cut short, so --undo goes back only to that edit.'
        messages.push(warning('undo-refused', message, 'Check it after an undo.', { file }))
      }
      return entry && state === 'replaced'
        ? { ...own, before: entry.before, between: [hash('sha256', before)] }
        : own
    })
    const carried = [...earlier.values()].flatMap(({ entry, state }) => (state === 'original' ? [] : entry))
    this.#files = [...carried, ...entries]

    const removeLeftovers = leftoverRemover()
    for (const path of this.#unfinished.keys()) removeLeftovers(path)
    for (const { file } of changes) removeLeftovers(resolve(this.#root, file))
    if (changes.length > 0)
      writeRecord(this.#root, { files: this.#files, finished: false, request: this.#request })
    else if (!this.#isRerun) this.#files = []
    return messages
  }

  /** To be called once every file is changed. */
  finish(): void {
    if (this.#files.length > 0)
      ifDiskAllows(() => writeRecord(this.#root, { files: this.#files, finished: true }))
  }

  #realPathOf(file: string): string {
    return realPath(resolve(this.#root, file))
  }
}

/** Restores the files of the last run. Those that it must refuse stay in the record. */
export function undoReplace(root: string): { restored: string[]; messages: Message[] } {
  const record = readRecord(root)
  if (record instanceof Failure) throw record
  // A full disk must not stand in the way: with the record as it is, the undo can still be run again.
  const save = (changed: UndoRecord) => ifDiskAllows(() => writeRecord(root, changed))
  save({ files: record.files, finished: false })

  const restored: string[] = []
  const messages: Message[] = []
  const refused: UndoEntry[] = []
  const removeLeftovers = leftoverRemover()
  for (const entry of record.files) {
    try {
      removeLeftovers(resolve(root, entry.file))
      if (restore(root, entry)) restored.push(entry.file)
    } catch (thrown) {
      messages.push(...messagesOf(thrown, entry.file))
      refused.push(entry)
    }
  }
  if (refused.length === 0) removeRecord(root)
  else save({ files: refused, finished: messages.every(({ code }) => code === 'undo-refused') })
  return { restored, messages }
}

function stateOf({ before, after, between = [] }: UndoEntry, bytes: Buffer): State {
  if (bytes.equals(Buffer.from(before, 'base64'))) return 'original'
  return [after, ...between].includes(hash('sha256', bytes)) ? 'replaced' : 'other'
}

/** False for a file that is already as it was. */
function restore(root: string, entry: UndoEntry): boolean {
  const { file, before } = entry
  const path = resolve(root, file)
  const bytes = existsSync(path) ? readFileSync(path) : undefined
  const state = bytes && stateOf(entry, bytes)
  if (state === 'original') return false
  if (!bytes || state === 'other') {
    const message = `This file was ${bytes ? 'edited' : 'moved or deleted'} after the replacement, and is not restored.`
    throw new Failure(error('undo-refused', message, 'Take that change back, then undo again.', { file }))
  }
  replaceFile({ path, file, bytes }, Buffer.from(before, 'base64'))
  return true
}
