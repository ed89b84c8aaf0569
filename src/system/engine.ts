import { availableParallelism } from 'node:os'
import { setFlagsFromString } from 'node:v8'

const FOR_SHORT_BUILD = ['--interrupt-budget=200000', '--no-turbo-inlining']
const USUAL = ['--interrupt-budget=67584', '--turbo-inlining']
const FEWEST_PAGES_OF_LONG_BUILD = 10_000

let isTuned = false

/**
 * Node 20's one optimising compiler takes a third of a short build's CPU time, which with few cores is the build's
 * own. So it waits for hotter code, and does not inline. Later Nodes have a quicker tier below it, and other flags.
 */
export function tuneEngine(): void {
  if (!/^11\./.test(process.versions.v8) || process.versions.bun || availableParallelism() > 3) return
  // Code that is stored under other flags would fit no later run.
  if (process.env.HTMLEDIT_RECORD_CODE) return
  for (const flag of FOR_SHORT_BUILD) setFlagsFromString(flag)
  isTuned = true
}

/** A long build repays the compiler's work, and gets V8's own settings back. */
export function expectPages(count: number): void {
  if (!isTuned || count < FEWEST_PAGES_OF_LONG_BUILD) return
  for (const flag of USUAL) setFlagsFromString(flag)
  isTuned = false
}
