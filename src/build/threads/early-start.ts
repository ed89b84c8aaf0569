import { existsSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { Worker } from 'node:worker_threads'
import { entryUrl } from '../../system/own-files.ts'
import { STATE_FOLDER } from '../../system/paths.ts'

let early: Worker | undefined

export function startDiskWorker(isEarly = false): Worker {
  const worker = early ?? new Worker(entryUrl('disk-worker'), { execArgv: [], workerData: { isEarly } })
  early = undefined
  return worker
}

/** For a first build, starts the disk thread on the core that is idle while the rest of htmledit loads. */
export function startEarly(words: string[]): void {
  const isSteered = words.some((word) => word.startsWith('--jobs'))
  if (words[0] !== 'build' || isSteered || availableParallelism() < 2 || existsSync(STATE_FOLDER)) return
  const worker = startDiskWorker(true)
  worker.unref()
  worker.on('error', () => {
    early = undefined
  })
  early = worker
}

export function hasStartedEarly(): boolean {
  return early !== undefined
}
