import { basename } from 'node:path'
import type { ResolvedConfig } from '../config/settings.ts'
import { globMatcher, sourceGlobs } from './globs.ts'

// Backups, locks and thumbnails. An ending that a real file may have counts only after another ending.
const LEFTOVER =
  /~$|^#.*#$|^~\$|\.(?:bak|sw[op]|lck|crswap)$|\.\w+\.(?:orig|rej|old|tmp|save|backup)(?:\.\d+)?$|___jb_(?:tmp|old)___$|^(?:(?:eh)?thumbs\.db|desktop\.ini|dwsync\.xml|__MACOSX|Icon\r)$/i

/** Whether an editor or the system left this file. */
export function isLeftover(name: string): boolean {
  return LEFTOVER.test(name)
}

/** Matches the leftovers that are meant: those that a `copy` glob names as such, and not only by their folder. */
export function wantedLeftovers(config: ResolvedConfig): (path: string) => boolean {
  return globMatcher(sourceGlobs(config.copy, config).filter((glob) => isLeftover(basename(glob))))
}
