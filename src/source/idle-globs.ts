import { readFileSync } from 'node:fs'
import type { ResolvedConfig } from '../config/settings.ts'
import { formatOf } from '../markup/origin.ts'
import { type Message, note, type Place, placeOf } from '../messages/message.ts'
import { didYouMean } from '../messages/suggest.ts'
import { pathFrom } from '../system/paths.ts'
import { placeInConfig } from './config-place.ts'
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

/** A note for each glob of `copy`, `ignore`, `defaults` and `encoding` that matches nothing. */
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
  const notes = Object.entries(idle).flatMap(([key, globs]) =>
    globs.map((glob) =>
      note(
        'ignored-value',
        `\`${key}\` has "${glob}", which matches no file.`,
        fixFor(glob, walk.met, config),
        configFile ? placeOfGlob(key, glob, configFile, config.root) : {},
      ),
    ),
  )
  return [...notes, ...defaultsNotes(config, walk.met, configFile)]
}

function defaultsNotes(config: ResolvedConfig, met: string[], configFile: string | undefined): Message[] {
  const globs = Object.keys(config.defaults ?? {}).filter((glob) => !config.themeParts?.globs.includes(glob))
  const pages = globs.length > 0 ? met.filter((path) => formatOf(path)) : []
  return globs.flatMap((glob) => {
    const say = (problem: string, fix: string) =>
      note(
        'ignored-value',
        `\`defaults\` has "${glob}", ${problem}.`,
        fix,
        configFile ? placeInConfig(['defaults', glob], configFile, config.root) : {},
      )
    if (!pages.some(globMatcher(sourceGlobs(glob, config)))) {
      const exception = `To make an exception, put "${glob.slice(1)}" last, with null for each key.`
      return say('which matches no page', glob.startsWith('!') ? exception : fixFor(glob, pages, config))
    }
    const isMoved = /^[1-9]\d*$/.test(glob) && globs.length > 1
    return isMoved ? say('which JavaScript puts before the other globs', `Write "${glob}/**".`) : []
  })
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
