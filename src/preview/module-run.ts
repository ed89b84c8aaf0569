import type { Message } from '../messages/message.ts'
import { interruption } from '../modules/watchdog.ts'
import type { Project } from '../project/open-project.ts'
import { RunningProject } from '../project/running-project.ts'

/** A project's modules, from `init` to `exit`. No hook runs after that, whatever was under way. */
export class Run {
  readonly running: RunningProject
  readonly #stopper = new AbortController()
  readonly #pending = new Set<Promise<unknown>>()
  #lastInLine: Promise<unknown> = Promise.resolve()

  constructor(project: Project, onLog: (line: string) => void) {
    this.running = new RunningProject(project, { onLog, signal: this.#stopper.signal })
  }

  /** Does work that may call hooks. It fails as interrupted once the run has been told to stop. */
  async do<T>(work: () => Promise<T>): Promise<T> {
    if (this.#stopper.signal.aborted) throw interruption()
    const pending = work()
    this.#pending.add(pending)
    try {
      const result = await pending
      if (this.#stopper.signal.aborted) throw interruption()
      return result
    } finally {
      this.#pending.delete(pending)
    }
  }

  /** Like `do`, after the work that was queued before. A build never runs a `finish` hook twice at once. */
  queue<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#lastInLine.then(() => this.do(work))
    this.#lastInLine = result.catch(() => {})
    return result
  }

  /** Gives the faults of the exit hooks, and whatever the modules have logged. */
  async stop(): Promise<Message[]> {
    const { runtime } = this.running
    this.#stopper.abort()
    await Promise.allSettled(this.#pending)
    return [...(await runtime.close()), ...runtime.messages.splice(0)]
  }
}

export function isInterruption({ code }: Message): boolean {
  return code === 'interrupted'
}
