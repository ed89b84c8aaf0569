import { formatOf } from '../markup/origin.ts'
import { isLeftover } from '../source/leftovers.ts'
import type { SiteFile } from './read-folder.ts'

// Up to this many are named one by one, so that a new Markdown file beside them is a page.
const MOST_NAMED = 20

/** For `copy`: what a build would take for a page, or leave out, although it must stay as it is. */
export function copiesOf(files: readonly SiteFile[], mustBeCopied: (page: SiteFile) => boolean): Set<string> {
  const copies = new Set<string>()
  const byEnding = new Map<string, string[]>()
  for (const file of files) {
    const path = file.path.normalize()
    const format = formatOf(path)
    const ending = path.slice(path.lastIndexOf('.') + 1).toLowerCase()
    if (format === 'html' && mustBeCopied(file)) copies.add(path)
    else if (format && format !== 'html' && !byEnding.get(ending)?.push(path)) byEnding.set(ending, [path])
    const steps = path.split('/')
    for (const [at, step] of steps.entries())
      if (isLeftover(step)) copies.add(steps.slice(0, at + 1).join('/'))
  }
  for (const [ending, paths] of byEnding)
    for (const each of paths.length > MOST_NAMED ? [`**/*.${ending}`] : paths) copies.add(each)
  return copies
}
