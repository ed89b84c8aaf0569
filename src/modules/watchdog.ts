import { error, Failure } from '../messages/message.ts'

const PATIENCE_MINUTES = 10

interface Pending {
  reject(failure: Failure): void
  describe(): string
  since: number
  signal: AbortSignal | undefined
}

const pending = new Set<Pending>()
let timer: NodeJS.Timeout | undefined

export function interruption(): Failure {
  return new Failure(error('interrupted', 'The build was interrupted.'))
}

/** Fails a hook that can no longer settle, which would otherwise let the process end without a word. */
export function watch<T>(work: PromiseLike<T>, describe: () => string, signal?: AbortSignal): Promise<T> {
  if (!timer) {
    process.on('beforeExit', () => abandonNewest('never finished', Date.now()))
    // A timer or a socket can keep the process alive, and then only time tells.
    const overdue = () =>
      abandonNewest(`did not finish in ${PATIENCE_MINUTES} minutes`, Date.now() - PATIENCE_MINUTES * 60_000)
    timer = setInterval(overdue, 5000).unref()
  }
  return new Promise<T>((resolve, reject) => {
    const entry = { reject, describe, since: Date.now(), signal }
    pending.add(entry)
    work.then(
      (value) => pending.delete(entry) && resolve(value),
      (thrown) => pending.delete(entry) && reject(thrown),
    )
  })
}

/** Stops waiting for the hooks of a build that was interrupted. */
export function abandon(signal: AbortSignal): void {
  for (const entry of pending)
    if (entry.signal === signal && pending.delete(entry)) entry.reject(interruption())
}

/** The newest is the one that the others are waiting for. */
function abandonNewest(what: string, startedBy: number): void {
  const entry = [...pending].at(-1)
  if (!entry || entry.since > startedBy) return
  pending.delete(entry)
  const fix = 'Make sure that its promise is always resolved or rejected.'
  entry.reject(new Failure(error('hook-unsettled', `${entry.describe()} ${what}.`, fix)))
  // Node asks again only if the loop has had more to do.
  setImmediate(() => {})
}
