import { existsSync, rmSync, writeFileSync } from 'node:fs'
import { error, Failure } from '../../messages/message.ts'
import { STATE_FOLDER } from '../../system/paths.ts'
import { readState, replaceState, statePath } from '../../system/state.ts'

export interface UndoEntry {
  /** From the project root. */
  file: string
  /** The whole file, in base64. */
  before: string
  /** The SHA-256 of what was written, in hex. */
  after: string
  /** The same, for what runs that were cut short wrote before that. */
  between?: string[]
}

export interface UndoRecord {
  files: UndoEntry[]
  /** False until every file is changed, and again during an undo. The first release does not say. */
  finished?: boolean | undefined
  /** Tells whether a later run asks for the same replacement. */
  request?: string | undefined
}

const NAME = 'undo.json'
const FORMAT = 1

/** It is on the disk when this returns, as the files that it guards will be. */
export function writeRecord(root: string, record: UndoRecord): void {
  const json = JSON.stringify({ version: FORMAT, ...record })
  replaceState(root, NAME, (file) => writeFileSync(file, json, { flush: true }))
}

export function removeRecord(root: string): void {
  rmSync(statePath(root, NAME), { force: true })
}

/** The record, or why there is none to use. */
export function readRecord(root: string): UndoRecord | Failure {
  if (!existsSync(statePath(root, NAME))) {
    const fix = 'Only `replace --write` can be undone, from the same project.'
    return new Failure(error('undo-refused', 'There is nothing to undo.', fix))
  }
  const { version, files, finished, request } = (readState(root, NAME) ?? {}) as Partial<UndoRecord> & {
    version?: unknown
  }
  const isEntry = (entry: Partial<UndoEntry> | null) =>
    [entry?.file, entry?.before, entry?.after].every((value) => typeof value === 'string') &&
    Array.isArray(entry?.between ?? [])
  if (version === FORMAT && Array.isArray(files) && files.every(isEntry)) return { files, finished, request }
  const [message, fix] =
    typeof version === 'number' && version > FORMAT
      ? ['A newer htmledit wrote this undo record.', 'Upgrade htmledit.']
      : ['The undo record is damaged.', 'Restore the files from version control.']
  return new Failure(error('undo-refused', message, fix, { file: `${STATE_FOLDER}/${NAME}` }))
}
