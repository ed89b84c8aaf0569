import { closeSync, openSync, readSync } from 'node:fs'
import type { ResolvedConfig } from '../../config/settings.ts'
import type { Asset } from '../../site/entries.ts'
import { globMatcher, sourceGlobs } from '../../source/globs.ts'
import { NEEDS_COMPILING } from '../../stages/links/uncompiled.ts'

const PACKET_LENGTH = 188
const PACKET_MARK = 0x47

export function copyMatcher(config: ResolvedConfig): (path: string) => boolean {
  return globMatcher(sourceGlobs(config.copy, config))
}

/** Whether a file is of use only to Vite, and is published only if `copy` names it or a page links to it. */
export function needsCompiling({ path, file, value }: Asset): boolean {
  return value === undefined && NEEDS_COMPILING.test(path) && !(/\.m?ts$/i.test(path) && isVideo(file))
}

/** The segments of a video stream end in .ts too. */
function isVideo(file: string): boolean {
  const start = Buffer.alloc(PACKET_LENGTH + 1)
  const descriptor = openSync(file, 'r')
  try {
    readSync(descriptor, start)
  } finally {
    closeSync(descriptor)
  }
  return start[0] === PACKET_MARK && start[PACKET_LENGTH] === PACKET_MARK && start.some((byte) => byte < 9)
}
