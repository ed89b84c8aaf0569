import type { ResolvedConfig } from '../../config/settings.ts'
import { formatOf } from '../../markup/origin.ts'
import { type Message, messagesOf } from '../../messages/message.ts'
import { fingerprint } from '../../system/fingerprint.ts'
import type { Edit } from '../../text/edits.ts'
import { editedBytes, fitEdits, type OpenFile, replaceFile, writableTarget } from '../files/edit-file.ts'
import { openTargets } from '../files/targets.ts'
import { UndoLog } from '../files/undo.ts'
import { passageOf } from '../passage/passage.ts'
import { type ReplaceOptions, Replacer } from './replace.ts'

export interface ReplaceRequest extends ReplaceOptions {
  text: string
  replacement: string
  paths: string[]
  write?: boolean
}

export interface FileChange {
  source: OpenFile
  /** As they are written. */
  edits: Edit[]
  bytes: Buffer
}

export interface ReplaceReport {
  changes: FileChange[]
  /** Those of `changes` that were made. */
  written: FileChange[]
  messages: Message[]
}

/** Works out every change first, and with `write` makes them, unless any file has an error. */
export function replaceInFiles(config: ResolvedConfig, request: ReplaceRequest): ReplaceReport {
  const {
    text,
    replacement,
    paths,
    mode,
    ignoreCase,
    ignoreAccents,
    regex,
    lines,
    source: asSource,
  } = request
  const replacer = new Replacer(text, replacement, request)
  const undoLog = new UndoLog(
    config.root,
    fingerprint([text, replacement, mode ?? 'string', ignoreCase, ignoreAccents, regex, lines, asSource]),
  )
  const report: ReplaceReport = { changes: [], written: [], messages: undoLog.messages }
  const { changes, written, messages } = report
  const attempt = ({ file }: OpenFile, work: () => void) => {
    try {
      work()
    } catch (thrown) {
      messages.push(...messagesOf(thrown, file))
    }
  }

  for (const source of openTargets(config, { paths, asSource, lines }, messages)) {
    if (!replacer.query.mayMatch(source.text) || undoLog.isDone(source.file, source.bytes)) continue
    attempt(source, () => {
      const plan = replacer.plan(
        passageOf(source.text, source.format, source.file, config.markdown),
        asSource || !formatOf(source.path),
      )
      for (const message of plan.messages) messages.push(message)
      if (plan.edits.length === 0) return
      messages.push(...source.messages)
      if (request.write) writableTarget(source)
      const edits = fitEdits(source, plan.edits)
      changes.push({ source, edits, bytes: editedBytes(source, edits) })
    })
  }
  if (!request.write || messages.some(({ severity }) => severity === 'error')) return report

  const doubts = undoLog.begin(
    changes.map(({ source, bytes }) => ({ file: source.file, before: source.bytes, after: bytes })),
  )
  for (const message of doubts) messages.push(message)
  for (const change of changes) {
    attempt(change.source, () => {
      replaceFile(change.source, change.bytes)
      written.push(change)
    })
  }
  if (written.length === changes.length) undoLog.finish()
  return report
}
