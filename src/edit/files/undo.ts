import { hash } from 'node:crypto'
import { existsSync, readFileSync, rmSync } from 'node:fs'
import { resolve } from 'node:path'
import { error, Failure, type Message, messagesOf } from '../../messages/message.ts'
import { STATE_FOLDER } from '../../system/paths.ts'
import { readState, statePath, writeState } from '../../system/state.ts'
import { replaceFile } from './edit-file.ts'

interface Entry {
  /** From the project root. */
  file: string
  /** The whole file, in base64. */
  before: string
  /** The SHA-256 of what was written, in hex. */
  after: string
}

const NAME = 'undo.json'
const FORMAT = 1

/** To be called before any file is changed, so that a run which is cut short can be undone too. */
export function recordUndo(root: string, changes: { file: string; before: Buffer; after: Buffer }[]): void {
  const files = changes.map(
    ({ file, before, after }): Entry => ({
      file,
      before: before.toString('base64'),
      after: hash('sha256', after),
    }),
  )
  writeState(root, NAME, { version: FORMAT, files })
}

/** Restores the files of the last run. Those that it must refuse stay in the record. */
export function undoReplace(root: string): { restored: string[]; messages: Message[] } {
  const restored: string[] = []
  const messages: Message[] = []
  const refused: Entry[] = []
  for (const entry of readRecord(root)) {
    try {
      if (restore(root, entry)) restored.push(entry.file)
    } catch (thrown) {
      messages.push(...messagesOf(thrown, entry.file))
      refused.push(entry)
    }
  }
  if (refused.length > 0) writeState(root, NAME, { version: FORMAT, files: refused })
  else rmSync(statePath(root, NAME))
  return { restored, messages }
}

/** False for a file that is already as it was. */
function restore(root: string, { file, before, after }: Entry): boolean {
  const path = resolve(root, file)
  const original = Buffer.from(before, 'base64')
  const bytes = existsSync(path) ? readFileSync(path) : undefined
  if (bytes?.equals(original)) return false
  if (!bytes || hash('sha256', bytes) !== after) {
    const message = `This file was ${bytes ? 'edited' : 'moved or deleted'} after the replacement, and is not restored.`
    throw new Failure(error('undo-refused', message, 'Take that change back, then undo again.', { file }))
  }
  replaceFile({ path, file, bytes }, original)
  return true
}

function readRecord(root: string): Entry[] {
  if (!existsSync(statePath(root, NAME)))
    throw new Failure(
      error(
        'undo-refused',
        'There is nothing to undo.',
        'Only `replace --write` can be undone, from the same project.',
      ),
    )
  const { version, files } = (readState(root, NAME) ?? {}) as { version?: unknown; files?: Partial<Entry>[] }
  const isEntry = (entry: Partial<Entry>) =>
    [entry?.file, entry?.before, entry?.after].every((value) => typeof value === 'string')
  if (version === FORMAT && Array.isArray(files) && files.every(isEntry)) return files as Entry[]
  const [message, fix] =
    typeof version === 'number' && version > FORMAT
      ? ['A newer htmledit wrote this undo record.', 'Upgrade htmledit.']
      : ['The undo record is damaged.', 'Restore the files from version control.']
  throw new Failure(error('undo-refused', message, fix, { file: `${STATE_FOLDER}/${NAME}` }))
}
