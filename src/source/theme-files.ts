import type { ResolvedConfig } from '../config/settings.ts'
import { formatOf, withoutExtension } from '../markup/origin.ts'
import { type FoundFile, listFiles } from './discover.ts'
import { globMatcher, sourceGlobs } from './globs.ts'
import { languageOfPath, neutralPath } from './language-paths.ts'

const INDEX_NAME = /(?:^|\/)(?:_?index|readme)$/i

/** The theme's files that the project has none of its own for. Each language gets the theme's pages. */
export function themeFiles(own: readonly FoundFile[], config: ResolvedConfig): FoundFile[] {
  const { themeParts, languages } = config
  if (!themeParts) return []
  // `about.md` and `about/index.html` are one page.
  const nameOf = (path: string) => {
    if (!formatOf(path)) return path
    const code = languages ? languageOfPath(path, languages) : ''
    return `${code}:${withoutExtension(languages ? neutralPath(path, code, languages) : path).replace(INDEX_NAME, '')}`
  }
  const taken = new Set(own.map(({ path }) => nameOf(path)))
  const isIgnored = globMatcher(sourceGlobs(config.ignore, config))
  return listFiles(themeParts.files, config)
    .files.filter(({ path }) => !isIgnored(path))
    .flatMap(({ path, file }) => {
      const stem = withoutExtension(path)
      const isTranslated = languages && formatOf(path) && !/^404$/.test(stem)
      const paths = isTranslated
        ? Object.keys(languages).map((code) => `${stem}.${code}${path.slice(stem.length)}`)
        : [path]
      return paths.filter((each) => !taken.has(nameOf(each))).map((each) => ({ path: each, file }))
    })
}
