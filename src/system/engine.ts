import { availableParallelism } from 'node:os'
import { setFlagsFromString } from 'node:v8'

/** Each flag with its value for a short build, and V8's own. */
const FLAGS = [
  ['interrupt-budget', 300_000, 67_584],
  ['max-inlined-bytecode-size-cumulative', 200, 920],
] as const
const FEWEST_PAGES_OF_LONG_BUILD = 2000

let isTuned = false

/**
 * Node 20's one optimising compiler takes a third of a short build's CPU time, which with few cores is the build's
 * own. So it waits for hotter code, and inlines less. Later Nodes have a quicker tier below it, and other flags.
 */
export function tuneEngine(): void {
  if (!/^11\./.test(process.versions.v8) || process.versions.bun || availableParallelism() > 3) return
  // Code that is stored under other flags would fit no later run.
  if (process.env.HTMLEDIT_RECORD_CODE) return
  for (const [name, short] of FLAGS) setFlagsFromString(`--${name}=${short}`)
  isTuned = true
}

/** A long build repays the compiler's work, and gets V8's own settings back. */
export function expectPages(count: number): void {
  if (!isTuned || count < FEWEST_PAGES_OF_LONG_BUILD) return
  for (const [name, , usual] of FLAGS) setFlagsFromString(`--${name}=${usual}`)
  isTuned = false
}
