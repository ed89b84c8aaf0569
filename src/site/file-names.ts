import { basename, dirname } from 'node:path/posix'
import { withoutExtension } from '../markup/origin.ts'
import type { NamedFile } from '../modules/module.ts'
import type { Page } from '../source/page.ts'
import { folderOf } from '../system/paths.ts'

/** The site's files by each name that they go by, in lower case. */
export function filesByName(
  pages: readonly Page[],
  assets: readonly { path: string }[],
): Map<string, NamedFile[]> {
  const files = new Map<string, NamedFile[]>()
  const add = (typed: string, file: Omit<NamedFile, 'name'>) => {
    const name = typed.normalize().toLowerCase()
    const key = basename(name)
    if (!files.get(key)?.push({ ...file, name })) files.set(key, [{ ...file, name }])
  }
  for (const { path, localized, data } of pages) {
    const neutral = localized?.path ?? path
    const stem = withoutExtension(neutral)
    const language = localized?.code
    for (const name of new Set([stem, neutral])) add(name, { path, language, isAlias: false })
    if (basename(path) !== basename(neutral))
      for (const name of [withoutExtension(path), path]) add(name, { path, language, isAlias: false })
    if (/\/(?:_?index|readme)$/i.test(stem)) add(dirname(stem), { path, language, isAlias: true })
    for (const alias of new Set([data.aliases].flat()))
      if (typeof alias === 'string' && !alias.includes('/'))
        add(folderOf(neutral) + alias.trim(), { path, language, isAlias: true })
  }
  for (const { path } of assets) add(path, { path, isAlias: false })
  return files
}
