import { mkdirSync, readdirSync, rmdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { threadId } from 'node:worker_threads'
import { interruption } from '../modules/watchdog.ts'
import { statOf } from '../system/fingerprint.ts'

const CLAIMS = '.htmledit-tmp'
// A process id can be reused, so a claim that has been idle this long is dead whatever its id says.
const LONGEST_IDLE_MS = 15 * 60_000
const held = new Set<string>()

export interface Lock {
  /** A folder on the output's disk, for files that are still being written. */
  scratch: string
  release(): void
}

/**
 * Waits until no other build is writing to `out`. Each build claims a folder of its own and goes ahead if it
 * sees no other live one, so a killed build's claim can be cleared without any race.
 */
export async function lockOutput(out: string, onWait: () => void, signal?: AbortSignal): Promise<Lock> {
  const claims = join(out, CLAIMS)
  const name = `${process.pid}-${threadId}-${Math.random().toString(36).slice(2)}`
  const scratch = join(claims, name)
  const release = () => {
    held.delete(name)
    rmSync(scratch, { recursive: true, force: true })
    try {
      rmdirSync(claims)
    } catch {
      // Another build has a claim in it.
    }
  }

  for (let attempt = 0; ; attempt++) {
    try {
      mkdirSync(scratch, { recursive: true })
    } catch (thrown) {
      // Another build removed the empty parent between the two steps.
      if ((thrown as NodeJS.ErrnoException).code === 'ENOENT' && attempt < 1000) continue
      throw thrown
    }
    held.add(name)
    const others = readdirSync(claims).filter((other) => other !== name)
    const dead = others.filter((other) => !isLive(claims, other))
    for (const other of dead) rmSync(join(claims, other), { recursive: true, force: true })
    if (dead.length === others.length) return { scratch, release }
    release()
    if (attempt === 10) onWait()
    await sleep(30 + Math.random() * 100)
    if (signal?.aborted) throw interruption()
  }
}

function isLive(claims: string, name: string): boolean {
  const [pid = 0, thread] = name.split('-').map(Number)
  if (pid === process.pid && thread === threadId) return held.has(name)
  if (!(pid > 0) || Date.now() - (statOf(join(claims, name))?.mtimeMs ?? 0) > LONGEST_IDLE_MS) return false
  try {
    return process.kill(pid, 0)
  } catch (thrown) {
    return (thrown as NodeJS.ErrnoException).code === 'EPERM'
  }
}
