import { setImmediate } from 'node:timers/promises'

const LONGEST_TURN_MS = 20
let turnStart = 0

/** Lets requests and signals in during long work, which otherwise never leaves the microtask queue. */
export async function breathe(): Promise<void> {
  if (performance.now() - turnStart < LONGEST_TURN_MS) return
  await setImmediate()
  turnStart = performance.now()
}
