import { readdirSync, rmSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { realPath } from '../../system/paths.ts'
import { ifDiskAllows } from '../../system/state.ts'

const stemOf = (target: string) => Buffer.from(basename(target).slice(0, 40)).toString()

/** Where a file's new bytes go first: a dot-file, so that neither a build nor a search takes it for a page. */
export function temporaryFor(target: string): string {
  return join(dirname(target), `.${stemOf(target)}.${process.pid}.tmp`)
}

/** Removes the temporary files that killed runs left beside a file. Each folder is listed once. */
export function leftoverRemover(): (path: string) => void {
  const folders = new Map<string, Map<string, string[]>>()
  return (path) =>
    ifDiskAllows(() => {
      const target = realPath(path)
      const folder = dirname(target)
      const leftovers = folders.get(folder) ?? leftoversIn(folder)
      folders.set(folder, leftovers)
      for (const name of leftovers.get(stemOf(target))?.splice(0) ?? [])
        rmSync(join(folder, name), { force: true })
    })
}

function leftoversIn(folder: string): Map<string, string[]> {
  const byStem = new Map<string, string[]>()
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const stem = /^\.(.+)\.\d+\.tmp$/s.exec(entry.name)?.[1]
    if (stem && entry.isFile()) byStem.set(stem, [...(byStem.get(stem) ?? []), entry.name])
  }
  return byStem
}
