import { existsSync, mkdirSync, readdirSync, rmdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { interruption } from '../modules/watchdog.ts'
import { ifDiskAllows } from '../system/state.ts'
import { claimName, lifeTester, showLife } from './signs-of-life.ts'

const CLAIMS = '.htmledit-tmp'

export interface Lock {
  /** A folder on the output's disk, for files that are still being written. */
  scratch: string
  release(): void
}

/**
 * Waits until no other build is writing to `out`. Each build claims a folder of its own and goes ahead if it
 * sees no other live one, so a killed build's claim can be cleared without any race. `onWait` gets the folder
 * of the claims.
 */
export async function lockOutput(
  out: string,
  onWait: (claims: string) => void,
  signal?: AbortSignal,
): Promise<Lock> {
  const claims = join(out, CLAIMS)
  const isLive = lifeTester()
  const areDead = async (some: string[]) => !(await Promise.all(some.map(isLive))).includes(true)

  for (let attempt = 0; ; attempt++) {
    if (await areDead(claimsIn(claims))) {
      const lock = claim(claims)
      const others = claimsIn(claims).filter((other) => other !== lock.scratch)
      // A claim can be taken for dead, and cleared, in the instant before it shows life.
      if ((await areDead(others)) && existsSync(lock.scratch)) {
        // A container's build may have left files that only root can remove.
        for (const other of others) ifDiskAllows(() => rmSync(other, { recursive: true, force: true }))
        return lock
      }
      lock.release()
    }
    if (attempt === 10) onWait(claims)
    await sleep(30 + Math.random() * 100)
    if (signal?.aborted) throw interruption()
  }
}

function claimsIn(claims: string): string[] {
  try {
    return readdirSync(claims).map((name) => join(claims, name))
  } catch (thrown) {
    if ((thrown as NodeJS.ErrnoException).code === 'ENOENT') return []
    throw thrown
  }
}

function claim(claims: string): Lock {
  const scratch = join(claims, claimName())
  for (let attempt = 0; ; attempt++) {
    try {
      mkdirSync(scratch, { recursive: true })
      break
    } catch (thrown) {
      // Another build may have removed the empty parent between the two steps.
      if ((thrown as NodeJS.ErrnoException).code !== 'ENOENT' || attempt === 1000) throw thrown
    }
  }
  const stopShowingLife = showLife(scratch)
  const release = () => {
    stopShowingLife()
    ifDiskAllows(() => {
      rmSync(scratch, { recursive: true, force: true })
      // This fails while another build has a claim in it.
      rmdirSync(claims)
    })
  }
  return { scratch, release }
}
