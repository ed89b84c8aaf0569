import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { ResolvedConfig } from '../config/settings.ts'
import { formatOf } from '../markup/origin.ts'
import { limits } from '../messages/limits.ts'
import type { Entry, IndexData } from '../site/entries.ts'
import { isReachable } from '../source/discover.ts'
import { directivesIn } from '../stages/ssi/directives.ts'
import { statOf } from '../system/fingerprint.ts'
import { folderOf, realPath } from '../system/paths.ts'
import { decodePath, resolvePath, splitUrl, urlOfOutput } from '../text/url.ts'

const VARIABLE = /\$\{[^}]*\}|\$\w+/g

/** The paths that a text's server-side includes name, as they are typed. */
export function includesIn(text: string): string[] {
  return directivesIn(text).flatMap(({ name, attributes }) =>
    name === 'include'
      ? attributes.map(([key, value = '']) => (key === 'file' ? value : decodePath(splitUrl(value)[0])))
      : [],
  )
}

/**
 * Marks the pages that are there only to be included: a directive names them, they have no front matter, and
 * they do not both open and close a document. `includes` has those of each page, by its path.
 */
export function markFragments(
  index: IndexData,
  includes: Map<string, string[]>,
  config: ResolvedConfig,
): void {
  const textAt = (file: string) => {
    const stats = statOf(file)
    const isReadable =
      stats?.isFile() && stats.size <= limits.pageBytes && isReachable(realPath(file), config)
    try {
      return isReadable ? readFileSync(file, 'latin1') : ''
    } catch {
      // The page that includes it reports that.
      return ''
    }
  }
  const named = new Set<string>()
  const add = (folder: string, paths: string[]) => {
    for (const path of paths) named.add(resolvePath(folder, path))
  }
  for (const [path, paths] of includes) add(folderOf(path), paths)
  // A template's includes count from each page that uses it.
  const shared = [...index.templates.values()].flatMap((file) => includesIn(textAt(file)))
  if (shared.length > 0)
    for (const folder of new Set(index.entries.map((entry) => entry.folder))) add(folder, shared)
  for (const path of named)
    if (!includes.has(path)) add(folderOf(path), includesIn(textAt(join(config.source, path))))

  const patterns = [...named].map((path) => path.split(VARIABLE)).filter((parts) => parts.length > 1)
  // Text that is included is no page of its own.
  const isText = ({ page, hasMatter }: Entry) =>
    !hasMatter && formatOf(page.path) === 'text' && named.has(page.path)
  for (const { page, file } of index.entries.filter(isText))
    index.assets.push({ path: page.path, file, source: page.source })
  index.entries = index.entries.filter((entry) => !isText(entry))
  for (const entry of index.entries) {
    const { page, hasMatter, file } = entry
    if (hasMatter || formatOf(page.path) !== 'html') continue
    if (!named.has(page.path) && !patterns.some((parts) => fits(page.path, parts))) continue
    const text = textAt(file)
    if (/<(?:!doctype|html|head|body|title)[\s>]/i.test(text) && /<\/(?:body|html)/i.test(text)) continue
    // A page that starts by including its header is a page, even if a variable could name it.
    if (!named.has(page.path) && includes.get(page.path)?.length) continue
    const data = { ...page.data, entities: false, layout: false, listed: false, sitemap: false }
    Object.assign(entry, {
      page: { ...page, output: page.path, url: urlOfOutput(page.path), data, isFragment: true },
      isAdjusted: true,
    })
  }
}

/** Whether a path could be one with variables, which lie between the parts. `$name.html` says too little. */
function fits(path: string, parts: string[]): boolean {
  const [first = '', last = ''] = [parts[0], parts.at(-1)]
  return first + last.replace(/\.\w+$/, '') !== '' && path.startsWith(first) && path.endsWith(last)
}
