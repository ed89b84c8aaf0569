import type { ResolvedConfig, ResolvedFeed } from '../config/settings.ts'
import { phraseOf } from '../entities/arguments.ts'
import { conditionOf } from '../entities/conditions/parse.ts'
import { entityNode } from '../markup/entity-spans.ts'
import { NO_ORIGIN } from '../markup/origin.ts'
import { error, type Message, messagesOf, Refusal } from '../messages/message.ts'
import { placeInConfig } from '../source/config-place.ts'
import { safeOutputPath } from '../text/url.ts'

type Fault = Pick<Message, 'message' | 'fix'>

/** Refuses the feeds that cannot be written, each at its line. */
export function checkFeeds(config: ResolvedConfig, configFile: string | undefined): void {
  const { feed, feeds, root } = config
  const faults = feeds.flatMap((each, index) => {
    const given = Array.isArray(feed) ? feed[index] : feed
    const at = (key: 'path' | 'where', fault: Fault | undefined) => {
      if (!fault) return []
      const keys = ['feed', ...(Array.isArray(feed) ? [String(index)] : [])]
      if (typeof given === 'object' && given[key] !== undefined) keys.push(key)
      return [
        error(
          'bad-config',
          fault.message,
          fault.fix,
          configFile ? placeInConfig(keys, configFile, root) : {},
        ),
      ]
    }
    return [
      ...at('path', faultOfPath(each, feeds.slice(0, index), config)),
      ...at('where', faultOfWhere(each)),
    ]
  })
  if (faults.length > 0) throw new Refusal(faults)
}

function faultOfPath(
  { path }: ResolvedFeed,
  earlier: ResolvedFeed[],
  { languages }: ResolvedConfig,
): Fault | undefined {
  if (!safeOutputPath(path) || path.endsWith('/'))
    return {
      message: `A feed cannot be at ${JSON.stringify(path)}: that is not a file inside the output folder.`,
      fix: 'Give a path such as blog/feed.xml.',
    }
  const folders = [
    '',
    ...Object.keys(languages ?? {})
      .slice(1)
      .map((code) => `${code}/`),
  ]
  // Some disks ignore case.
  const isAt = (one: string, other: string) =>
    folders.some((folder) => one.toLowerCase() === (folder + other).toLowerCase())
  for (const other of earlier) {
    const shared = isAt(path, other.path) ? path : isAt(other.path, path) && other.path
    if (shared)
      return { message: `Two feeds would be written to ${shared}.`, fix: 'Give each its own `path`.' }
  }
  return undefined
}

function faultOfWhere({ where }: ResolvedFeed): Fault | undefined {
  if (where === undefined) return undefined
  const nowhere = { origin: NO_ORIGIN, offset: -1 }
  try {
    const tests = conditionOf(phraseOf(where, nowhere), entityNode('&feed;', nowhere)).flat()
    const name = tests
      .map(({ name }) => name[0])
      .find((each) => typeof each === 'string' && each.startsWith('page.'))
    if (typeof name !== 'string') return undefined
    return {
      message: `A feed is no page, so its \`where\` cannot read ${name}.`,
      fix: `Write ${name.replace('page', 'item')}.`,
    }
  } catch (thrown) {
    return messagesOf(thrown)[0]
  }
}
