import type { ResolvedConfig } from '../../config/settings.ts'
import { formatOf } from '../../markup/origin.ts'
import { type Message, messagesOf, placeOf } from '../../messages/message.ts'
import { openTargets } from '../files/targets.ts'
import { type Passage, passageOf } from '../passage/passage.ts'
import type { Mode } from './modes.ts'
import { Query } from './query.ts'

export interface FindOptions {
  /** Default: `any`. */
  mode?: Mode
  caseSensitive?: boolean
  /** Tell accented letters from plain ones. */
  international?: boolean
  /** Search the text as it is written, markup and front matter included. */
  source?: boolean
}

/** A match, by its place in the source. Lines and columns count from 1. */
export interface Hit {
  line: number
  column: number
  /** The source of the match, with any markup inside it. */
  match: string
  /** Its first line, cut to the part around it when that is long. */
  excerpt: string
  /** Where it starts and ends within `excerpt`. */
  span: [start: number, end: number]
}

/** @internal */
export function findQuery(
  text: string,
  { mode = 'any', caseSensitive, international, source }: FindOptions,
): Query {
  return new Query(text, { mode, ignoreCase: !caseSensitive, ignoreAccents: !international, source })
}

/** @internal */
export function hitsIn(passage: Passage, query: Query, asSource?: boolean): Hit[] {
  const { reading, matches } = query.search(passage, asSource)
  return matches.map((match) => {
    const { start, end } = reading.sourceOf(match)
    const {
      line = 1,
      column = 1,
      excerpt = '',
      span = [0, 0],
    } = placeOf(passage.file, passage.text, start, end - start)
    // A cut may have halved a surrogate pair.
    const cut = Math.min(span[0], excerpt.search(/[^\s\uDC00-\uDFFF]|$/))
    const shown = excerpt.slice(cut).replace(/[\uD800-\uDBFF]$/, '')
    return {
      line,
      column,
      match: passage.text.slice(start, end),
      excerpt: shown,
      span: [span[0] - cut, span[1] - cut],
    }
  })
}

/** @internal The files that match, each by its absolute path, as they are found. */
export function* findInFiles(
  config: ResolvedConfig,
  { text, paths, ...options }: FindOptions & { text: string; paths: string[] },
  messages: Message[],
): Generator<{ path: string; hits: Hit[] }> {
  const query = findQuery(text, options)
  for (const source of openTargets(config, { paths, asSource: options.source }, messages)) {
    if (!query.mayMatch(source.text)) continue
    let hits: Hit[] = []
    try {
      hits = hitsIn(
        passageOf(source.text, source.format, source.file, config.markdown),
        query,
        options.source || !formatOf(source.path),
      )
    } catch (thrown) {
      messages.push(...messagesOf(thrown, source.file))
    }
    if (hits.length === 0) continue
    messages.push(...source.messages)
    yield { path: source.path, hits }
  }
}
