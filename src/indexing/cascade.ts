import type { Data, ResolvedConfig } from '../config/settings.ts'
import { draftFoldersOf, draftScopeOf } from '../source/language-paths.ts'
import { isIndexPage, isYes, unlessBlank } from '../source/page.ts'
import { folderOf } from '../system/paths.ts'
import type { Scan, SourcePage } from './scan-page.ts'

/** Tells whether Hugo's `cascade`, in the nearest index whose cascade has a `draft`, makes a page one. */
export function cascadedDrafts(
  sources: SourcePage[],
  scans: Scan[],
  config: ResolvedConfig,
  readmes: ReadonlySet<string>,
): (path: string) => boolean {
  const folders = new Map<string, boolean>()
  for (const [index, { path }] of sources.entries()) {
    const matter = scans[index]?.matter
    if (!matter?.includes('"cascade"') || !(readmes.has(path) || isIndexPage({ path }, config))) continue
    const rule = [JSON.parse(matter).cascade]
      .flat()
      .find(
        (each: Data | undefined) =>
          unlessBlank(each?.draft) !== undefined && !(each?.target ?? each?._target),
      )
    if (rule) folders.set(folderOf(draftScopeOf(path, config)).slice(0, -1), isYes(rule.draft))
  }
  return (path) =>
    folders.size > 0 &&
    folders.get(draftFoldersOf(path, config).findLast((folder) => folders.has(folder)) ?? '') === true
}
