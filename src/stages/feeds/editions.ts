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
  const path = startsWithCode(feed.path, code) && language ? feed.path : folder + feed.path
  const name = String(site.title ?? site.name ?? new URL(config.url as string).host)
  return {
    path,
    format: FORMATS[feed.format],
    address: addressOf(encodePath(`/${path}`), config),
    lang: code.replaceAll('_', '-'),
    title: feed.title ?? (feed.tag ? `${name}: ${feed.tag}` : name),
    description: typeof site.description === 'string' ? unlessBlank(site.description) : undefined,
    author: feed.author ?? namesOf(site.author)[0],
  }
}

/** A feed whose `path`, or else whose `from`, starts with a language's folder is that language's alone. */
export function isFor(feed: Feed, language: Language | undefined, all: readonly Language[]): boolean {
  const namedIn = (path: string) => all.find(({ code }) => startsWithCode(path, code))
  const only = namedIn(feed.path) ?? namedIn(`${feed.from ?? ''}/`)
  return !only || only.code === language?.code
}

function startsWithCode(path: string, code: string): boolean {
  const normal = (text: string) => text.toLowerCase().replaceAll('_', '-')
  return normal(path.replace(/^\.?\//, '')).startsWith(`${normal(code)}/`)
}

/** A person may be a name, or a group of values that has one. */
export function namesOf(people: unknown): string[] {
  return listOf([people].flat().map((person) => (person as { name?: unknown } | undefined)?.name ?? person))
}
