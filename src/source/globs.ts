import { lazy } from '../system/lazy.ts'

const picomatch = lazy<typeof import('picomatch')>('picomatch')
const matchers = new Map<string, (path: string) => boolean>()

/** Matches a path that fits a glob, or lies in a folder that does. */
export function globMatcher(globs: string | string[] = []): (path: string) => boolean {
  const list = [globs].flat().map((glob) => glob.replace(/^(!?)\.?\/|\/$/g, '$1').normalize())
  const key = list.join('\0')
  const known = matchers.get(key)
  if (known) return known
  const withContents = (patterns: string[]) => patterns.flatMap((glob) => (glob ? [glob, `${glob}/**`] : []))
  const ignore = withContents(list.filter((glob) => glob.startsWith('!')).map((glob) => glob.slice(1)))
  const wanted = withContents(list.filter((glob) => !glob.startsWith('!')))
  const matches = wanted.length > 0 ? picomatch()(wanted, { dot: true, ignore }) : () => false
  const matcher = (path: string) => matches(path)
  matchers.set(key, matcher)
  return matcher
}
