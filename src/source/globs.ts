import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { ResolvedConfig } from '../config/settings.ts'
import { lazy } from '../system/lazy.ts'
import { pathFrom } from '../system/paths.ts'

type Matcher = (path: string) => boolean

const picomatch = lazy<typeof import('picomatch')>('picomatch')
const matchers = new Map<string, Matcher>()

/** Each of these is glob syntax, and is also found in the names of files. */
const SYNTAX_IN_NAMES = [/[()|+@!"]/g, /[[\]]/g, /[{}]/g]

/** Matches a path that fits a glob, or lies in a folder that does. A name always matches itself. */
export function globMatcher(globs: string | string[] = []): Matcher {
  const list = [globs].flat()
  const key = list.join('\0')
  let matcher = matchers.get(key)
  if (!matcher) {
    // `!old` is an exception, and is the name of a folder too.
    const isWanted = anyOf(list)
    const isExcepted = anyOf(list.filter((glob) => glob.startsWith('!')).map((glob) => glob.slice(1)))
    const matches = (path: string) => isWanted(path) && !isExcepted(path)
    matcher = list.length > 0 ? (path) => matches(path.normalize()) : () => false
    matchers.set(key, matcher)
  }
  return matcher
}

/** Adds the meaning of globs that start with the source folder, although they count from within it. */
export function sourceGlobs(
  globs: string | string[] | undefined,
  { root, source }: ResolvedConfig,
): string[] {
  return [globs ?? []].flat().flatMap((glob) => {
    const sign = glob.startsWith('!') ? '!' : ''
    const path = tidy(withSlashes(glob.slice(sign.length)))
    const folder = [pathFrom(root, source), source]
      .map((name) => tidy(withSlashes(name)))
      .find((name) => name && path.startsWith(`${name}/`))
    if (!folder || existsSync(join(source, folder))) return [glob]
    const rest = path.slice(folder.length + 1)
    // Nobody means the whole site.
    return /^[*/]*$/.test(rest) ? [glob] : [glob, `${sign}./${rest}`]
  })
}

/** The globs that match none of the paths. An exception counts as matching what it excepts. */
export function unmatchedGlobs(globs: string[], paths: string[]): string[] {
  return globs.filter((glob) => !paths.some(anyOf([glob, glob.replace(/^!/, '')])))
}

function anyOf(globs: string[]): Matcher {
  const spellings = new Set(globs.flatMap((glob) => [tidy(glob), tidy(withSlashes(glob))]).filter(Boolean))
  const patterns = [...spellings].flatMap(readingsOf).flatMap((glob) => [glob, `${glob}/**`])
  if (patterns.length === 0) return () => false
  const fits = picomatch()([...new Set(patterns)], { dot: true })
  const folders = [...spellings].map((name) => `${name}/`)
  return (path) => spellings.has(path) || folders.some((folder) => path.startsWith(folder)) || fits(path)
}

function tidy(glob: string): string {
  return glob.replace(/^(?:\.?\/)+|\/+$/g, '').normalize()
}

/** Takes backslashes for Windows's separators, unless they are plainly escapes. */
function withSlashes(glob: string): string {
  return /^\\[*?]|\\[)\]}]/.test(glob) ? glob : glob.replace(/\\+/g, '/')
}

/** The glob with each kind of bracket taken as syntax or as text, and with its ending in any case. */
function readingsOf(glob: string): string[] {
  let readings = [glob.replace(/^!/, '\\!')]
  for (const syntax of SYNTAX_IN_NAMES) {
    const asText = (reading: string) =>
      reading.replace(syntax, (sign, at: number) => (reading[at - 1] === '\\' ? sign : `\\${sign}`))
    readings = [...new Set([...readings, ...readings.map(asText)])]
  }
  const inAnyCase = (ending: string) =>
    ending.replace(/[a-z]/gi, (letter) => `[${letter.toLowerCase()}${letter.toUpperCase()}]`)
  return readings.flatMap((reading) => [
    reading,
    reading.replace(/(?<=\*[^/]*\.)(?:\w+|\{[\w,]+\})$/, inAnyCase),
  ])
}
