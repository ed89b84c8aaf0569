import { closeSync, fstatSync, openSync, readFileSync, readSync, type Stats } from 'node:fs'
import type { ResolvedConfig } from '../config/settings.ts'
import { parseMarkdown } from '../markup/markdown/parse.ts'
import { type Format, formatOf, type Origin } from '../markup/origin.ts'
import { parsePlainText } from '../markup/plain-text.ts'
import { type Splitter, tokenize, tokenizeWithEntities } from '../markup/tokenize.ts'
import type { Node } from '../markup/tree.ts'
import { limits, pastLimit } from '../messages/limits.ts'
import type { Place } from '../messages/message.ts'
import { signatureAt } from '../system/fingerprint.ts'
import { isWithin, pathFrom } from '../system/paths.ts'
import { type Decoded, decode } from './encoding/decode.ts'
import { placeOfMatter } from './front-matter.ts'
import { globMatcher } from './globs.ts'

export interface SourceFile extends Decoded {
  bytes: Buffer
  stats: Stats
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what is being removed.
const UNTIDY = /[\u0300-\u036F\u3099-\u309A\0-\x08\x0B-\x1F\x7F\u1100-\u11FF\uFEFF]/
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what is being removed.
const CONTROLS = /\x1B\[[\d;]*m|[\0-\x08\x0E-\x1F\x7F\uFEFF]/g
const MARKUP_ENDING = /\.(?:[sx]html|svg|xml)$/i
const DECOMPOSED = /\P{M}[\u0300-\u036F\u3099\u309A]{1,30}|[\u1100-\u11FF]{2,}/gu

/** The one reader of pages, templates, includes and the text commands' files. */
export function readSource(
  path: string,
  config: ResolvedConfig,
  file: string = pathFrom(config.root, path),
): SourceFile {
  const descriptor = openSync(path, 'r')
  try {
    // Before the read, so that a change during it shows as a change next time.
    const stats = fstatSync(descriptor)
    if (stats.size > limits.pageBytes) throw pastLimit('pageBytes', { file })
    const buffer = Buffer.allocUnsafe(stats.size)
    const isWhole = stats.isFile() && readSync(descriptor, buffer, 0, stats.size, 0) === stats.size
    const bytes = isWhole ? buffer : readFileSync(descriptor)
    return Object.assign(decodeSource(bytes, path, config, file), { bytes, stats })
  } finally {
    closeSync(descriptor)
  }
}

export function decodeSource(bytes: Buffer, path: string, config: ResolvedConfig, file: string): Decoded {
  return decode(bytes, {
    file,
    isHtml: formatOf(path) === 'html' || MARKUP_ENDING.test(path),
    fallback: configuredEncoding(path, config),
    locale: config.locale,
  })
}

/** The label that the config gives a file. Globs count from the source folder, or from the project root. */
export function configuredEncoding(
  path: string,
  { encoding, source, root }: ResolvedConfig,
): string | undefined {
  if (typeof encoding !== 'object') return encoding
  const names = [source, root]
    .filter((folder) => isWithin(folder, path))
    .map((folder) => pathFrom(folder, path))
  return Object.entries(encoding).find(([glob]) => names.some(globMatcher(glob)))?.[1]
}

let lastAsked: { asked: string; place: Place } | undefined

/** Where a key stands in a file's front matter, or just the file when it is not written there. */
export function placeOfKeyIn(path: string, file: string, key: string, config: ResolvedConfig): Place {
  try {
    // One key may have thousands of faults.
    const asked = `${signatureAt(path)} ${path} ${file} ${key}`
    if (lastAsked?.asked !== asked)
      lastAsked = { asked, place: placeOfMatter(file, readSource(path, config, file).text, key) }
    return lastAsked.place
  } catch {
    return { file }
  }
}

/**
 * Markdown and plain text as a clean file would have them: one kind of line end, composed accents, and no
 * control characters. Line numbers stay the same. HTML is its author's bytes, and is left alone.
 */
export function tidy(text: string, format: Format): string {
  if (format === 'html' || !UNTIDY.test(text)) return text
  return text
    .replace(/\r\n?/g, '\n')
    .replace(/[\v\f]/g, ' ')
    .replace(CONTROLS, '')
    .replace(DECOMPOSED, (letters) => letters.normalize())
}

/** The light tree of the page that starts at `start` in the origin's text, with no plugins. */
export function parseSource(
  origin: Origin,
  start: number,
  withEntities: boolean,
  split: Splitter = tokenize,
): Node[] {
  if (origin.format === 'markdown') return parseMarkdown(origin, start, withEntities, split)
  if (origin.format === 'text') return parsePlainText(origin, start, withEntities)
  const html = origin.text.slice(start)
  return withEntities ? tokenizeWithEntities(html, origin, start, split) : split(html, origin, start)
}
