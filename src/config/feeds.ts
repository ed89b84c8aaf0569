import { safeOutputPath } from '../text/url.ts'
import type { ResolvedFeed, Settings } from './settings.ts'

const USUAL_PATHS = { atom: 'feed.xml', rss: 'rss.xml', json: 'feed.json' }

/** Each feed, with its format and its path. A path that leaves the output stays as typed, to be refused. */
export function feedsOf(feed: Settings['feed']): ResolvedFeed[] {
  return (feed ? [feed === true ? {} : feed].flat() : []).map((given) => {
    const format = given.format ?? formatNamedBy(given.path ?? '')
    const path = given.path?.trim() ?? USUAL_PATHS[format]
    return { ...given, format, path: safeOutputPath(path) ?? path }
  })
}

/** By the ending, or by a word of the file's name, for which `index` lets its folder speak. */
function formatNamedBy(path: string): ResolvedFeed['format'] {
  const name = path
    .trim()
    .toLowerCase()
    .replace(/[/\\]index\./, '.')
    .replace(/^.*[/\\]/, '')
  if (name.endsWith('.json')) return 'json'
  return name.split(/[^a-z]+/).findLast((word) => word === 'rss' || word === 'atom') ?? 'atom'
}
