import { readFileSync } from 'node:fs'
import type { ResolvedConfig } from '../config/settings.ts'
import { type Message, note, type Place, placeOf } from '../messages/message.ts'
import { didYouMean } from '../messages/suggest.ts'
import { pathFrom } from '../system/paths.ts'
import { globMatcher, sourceGlobs, unmatchedGlobs } from './globs.ts'

export interface Walk {
  /** Every file and folder that was met, from the source folder. */
  met: string[]
  /** Those of them that were left out, and so not looked into. */
  skipped: string[]
  /** Every file of the project, since `encoding` also serves templates and includes. */
  fromRoot(): string[]
}

const NEVER_MET = /(?:^!?|[\\/])(?:\.[^\\/.]|node_modules\b)/

/** A note for each glob of `copy`, `ignore` and `encoding` that matches nothing. */
export function idleGlobNotes(config: ResolvedConfig, walk: Walk, configFile: string | undefined): Message[] {
  const { copy = [], ignore = [], encoding } = config
  const isUnmatched = (glob: string) =>
    sourceGlobs(glob, config).every((reading) => unmatchedGlobs([reading], walk.met).length > 0)
  const isLeftOutAnyway = (glob: string) =>
    NEVER_MET.test(glob) ||
    (!glob.startsWith('!') && walk.skipped.some((path) => glob.startsWith(`${path}/`)))
  const encoded = Object.keys(typeof encoding === 'object' ? encoding : {}).filter(isUnmatched)
  const idle = {
    copy: [copy].flat().filter(isUnmatched),
    ignore: [ignore].flat().filter((glob) => isUnmatched(glob) && !isLeftOutAnyway(glob)),
    encoding: encoded.length > 0 ? unmatchedGlobs(encoded, walk.fromRoot()) : [],
  }
  return Object.entries(idle).flatMap(([key, globs]) =>
    globs.map((glob) =>
      note(
        'ignored-value',
        `\`${key}\` has "${glob}", which matches no file.`,
        fixFor(glob, walk.met, config),
        configFile ? placeOfGlob(key, glob, configFile, config.root) : {},
      ),
    ),
  )
}

function fixFor(glob: string, paths: string[], { root, source }: ResolvedConfig): string {
  const sign = glob.startsWith('!') ? '!' : ''
  const bare = glob.slice(sign.length).replace(/^\.?\//, '')
  if (bare && paths.some(globMatcher(`**/${bare}`)))
    return `It matches only at the top of the source folder. Did you mean "${sign}**/${bare}"?`
  const fitsInLowerCase = globMatcher(bare.toLowerCase())
  const inOtherCase = paths.find((path) => fitsInLowerCase(path.toLowerCase()))
  if (inOtherCase) return `Capitals count: there is "${inOtherCase}".`
  return (
    didYouMean(bare, paths, (path) => `"${sign}${path}"`) ??
    `Correct it or remove it. It counts from ${pathFrom(root, source) || '.'}/.`
  )
}

function placeOfGlob(key: string, glob: string, configFile: string, root: string): Place {
  const file = pathFrom(root, configFile)
  const text = readFileSync(configFile, 'utf8')
  const keyAt = text.search(new RegExp(`\\b${key}['"]?\\s*:`))
  const globAt = text.indexOf(glob, keyAt)
  if (globAt >= 0) return placeOf(file, text, globAt, glob.length)
  return keyAt >= 0 ? placeOf(file, text, keyAt, key.length) : { file }
}
