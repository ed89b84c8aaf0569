import type { MarkdownOptions } from '../../config/settings.ts'
import type { Span } from '../../markup/entity-spans.ts'
import { dialectOf } from '../../markup/markdown/dialect/dialect.ts'
import type { Format, Origin } from '../../markup/origin.ts'
import { tokenize, tokenizeWithEntities } from '../../markup/tokenize.ts'
import type { Node } from '../../markup/tree.ts'
import { Failure, type Message, warning } from '../../messages/message.ts'
import { findFences, readFrontMatter } from '../../source/front-matter.ts'
import { flagOf } from '../../source/page.ts'

/** A file's text as it is written, for the commands that search or change it. */
export interface Passage extends Origin {
  readonly text: string
  /** Where the page starts, after any front matter. */
  readonly start: number
  readonly withEntities: boolean
}

/** Lines count from 1, and both ends are included. */
export type Lines = readonly [first: number, last: number]

export interface Token extends Span {
  node: Node
}

const FIRST_SETTING = { yaml: /^[a-z]+: /, toml: /^[a-z]+ = /, json: /^\{/ }

export function passageOf(text: string, format: Format, file: string, markdown?: MarkdownOptions): Passage {
  const origin = {
    text,
    format,
    file,
    kind: 'page' as const,
    folder: '',
    dialect: markdown && dialectOf(markdown),
  }
  const found = findFences(text)
  const matter = found && found.end > 0 ? text.slice(found.start, found.end) : ''
  // Parsing it takes as long as searching the page, and most front matter leaves no doubt.
  if (found && !found.form && FIRST_SETTING[found.syntax].test(matter) && !/entities/i.test(matter))
    return { ...origin, start: found.bodyStart, withEntities: true }
  try {
    const { data, fences } = readFrontMatter(text, file, format)
    return { ...origin, start: fences?.bodyStart ?? 0, withEntities: flagOf(data.entities) !== false }
  } catch (thrown) {
    if (!(thrown instanceof Failure)) throw thrown
    // Broken front matter is left alone like any other. The build is what reports it.
    return { ...origin, start: found?.bodyStart ?? 0, withEntities: true }
  }
}

/** Those lines, with the last one's line end, less anything before `from`. */
export function spanOfLines(text: string, lines: Lines | undefined, from = 0): Span {
  if (!lines) return { start: from, end: text.length }
  const span = { start: lines[0] > 1 ? text.length : 0, end: text.length }
  let line = 1
  for (const lineEnd of text.matchAll(/\r\n?|\n/g)) {
    const next = lineEnd.index + lineEnd[0].length
    if (++line === lines[0]) span.start = next
    if (line <= lines[1]) continue
    span.end = next
    break
  }
  return { start: Math.max(from, span.start), end: Math.max(from, span.end) }
}

/** A warning, if `lines` holds nothing that may change. */
export function missedLines({ text, start, file }: Passage, lines: Lines): Message | undefined {
  const span = spanOfLines(text, lines)
  const missed = (why: string, fix: string) =>
    warning('ignored-value', `--lines selects nothing: ${why}.`, fix, { file })
  if (span.start === text.length && lines[0] > 1) {
    const count = text.match(/\r\n?|\n|[^\r\n]$/g)?.length ?? 0
    return missed(`the text ends at line ${count}`, 'Give lines that it has.')
  }
  if (start === 0 || span.end > start) return undefined
  return missed(
    'those lines are front matter',
    'Count from the top of the file. Only `replace --source` changes front matter.',
  )
}

export function isInside(inner: Span, outer: Span): boolean {
  return inner.start >= outer.start && inner.end <= outer.end
}

/** The HTML in a span, with the place of each node. */
export function tokensOf(passage: Passage, span: Span): Token[] {
  const html = passage.text.slice(span.start, span.end)
  let end = span.start
  return (passage.withEntities ? tokenizeWithEntities : tokenize)(html, passage, span.start).map((node) => {
    const start = end
    end += node.value.length
    return { node, start, end }
  })
}
