import { distance } from 'fastest-levenshtein'

const LONGEST_NAME = 200
// Comparing every slip with every name of a huge site would take quadratic time.
const MOST_CANDIDATES = 2000

/** The candidate that `typed` most likely stands for. Ties go to the first in code-point order. */
function closest(typed: string, candidates: Iterable<string>): string | undefined {
  if (typed.length > LONGEST_NAME) return undefined
  let best: string | undefined
  let bestDistance = Math.min(typed.length - 1, Math.max(2, Math.floor(typed.length / 4)))
  let count = 0
  for (const candidate of candidates) {
    if (++count > MOST_CANDIDATES) break
    if (candidate === typed || Math.abs(candidate.length - typed.length) > bestDistance) continue
    const found = distance(typed.toLowerCase(), candidate.toLowerCase())
    if (found < bestDistance || (found === bestDistance && (best === undefined || candidate < best))) {
      best = candidate
      bestDistance = found
    }
  }
  return best
}

/** "Did you mean …?", if a candidate is near enough to what was typed. `spell` shows the candidate. */
export function didYouMean(
  typed: string,
  candidates: Iterable<string>,
  spell: (name: string) => string = (name) => `"${name}"`,
): string | undefined {
  const match = closest(typed, candidates)
  return match === undefined ? undefined : `Did you mean ${spell(match)}?`
}
