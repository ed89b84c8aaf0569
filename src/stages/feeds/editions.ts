import { type Language, listOf, type ResolvedConfig, unlessBlank } from 'htmledit/module'
import { addressOf, encodePath } from 'htmledit/url'
import { atom } from './atom.ts'
import type { Channel, Format } from './format.ts'
import { jsonFeed } from './json-feed.ts'
import { rss } from './rss.ts'

export type Feed = ResolvedConfig['feeds'][number]

export const FORMATS: Record<Feed['format'], Format> = { atom, rss, json: jsonFeed }

/** A feed as one language has it. */
export interface Edition extends Pick<Channel, 'title' | 'description' | 'author' | 'lang' | 'address'> {
  /** From the output folder. */
  path: string
  format: Format
}

/** `language` is undefined on a site that has no `languages`. */
export function editionOf(feed: Feed, language: Language | undefined, config: ResolvedConfig): Edition {
  const { site, folder, code } = language ?? { site: config.site, folder: '', code: config.locale }
  const path = folder + feed.path
  return {
    path,
    format: FORMATS[feed.format],
    address: addressOf(encodePath(`/${path}`), config),
    lang: code.replaceAll('_', '-'),
    title: feed.title ?? String(site.title ?? site.name ?? new URL(config.url as string).host),
    description: typeof site.description === 'string' ? unlessBlank(site.description) : undefined,
    author: feed.author ?? namesOf(site.author)[0],
  }
}

/** A person may be a name, or a group of values that has one. */
export function namesOf(people: unknown): string[] {
  return listOf([people].flat().map((person) => (person as { name?: unknown } | undefined)?.name ?? person))
}
