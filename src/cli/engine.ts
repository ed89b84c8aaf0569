import { availableParallelism } from 'node:os'
import { setFlagsFromString } from 'node:v8'

/**
 * Node 20's one optimising compiler takes a third of a short build's CPU time, which with few cores is the build's
 * own. So it waits for hotter code, and inlines less. Later Nodes have a quicker tier below it, and other flags.
 */
export function tuneEngine(): void {
  if (!/^11\./.test(process.versions.v8) || process.versions.bun || availableParallelism() > 3) return
  // Code that is stored under other flags would fit no later run.
  if (process.env.HTMLEDIT_RECORD_CODE) return
  setFlagsFromString('--interrupt-budget=300000')
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=200')
}
