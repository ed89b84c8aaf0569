import { decodeHTML, decodeHTMLAttribute } from 'entities/decode'
import { isPlainlyDate } from '../../entities/dates.ts'
import type { StartTag } from '../../markup/start-tag.ts'
import { holdsOneUrl } from '../../markup/urls/attributes.ts'
import { escapeAttribute, escapeText } from '../../text/escape.ts'
import type { Token } from '../tokens.ts'

/** A text or an attribute's value that differs between copies, and so comes from front matter. */
export interface Value {
  /** What to call its key. */
  hint: string
  /** A URL counts from the file that holds it, so a template can have no default for it. */
  isUrl?: boolean
  /** For each copy. Undefined where front matter could not give the same bytes. */
  values: (string | undefined)[]
}

/** What a column's copies have in common, around the values in which they differ. */
export type Pattern = (string | Value)[]

// biome-ignore lint/suspicious/noControlCharactersInRegex: front matter cannot hold them all.
const NOT_FOR_FRONT_MATTER = /[\0-\x08\x0B-\x1F\x7F-\x9F\uFEFF\uFFFD\u2028\u2029]|&[\w.]+[;(]/
const WORD = /[\p{L}\p{M}\p{N}&#;]/u

/** The lengths of what all of these start with and end with, short of any word or reference in which they differ. */
export function commonEnds(
  texts: readonly string[],
  isPartOfWord: (character: string) => boolean = (character) => WORD.test(character),
): [number, number] {
  const [first = ''] = texts
  const shortest = texts.reduce((least, { length }) => Math.min(least, length), first.length)
  const splitsWord = (text: string, at: number) =>
    at > 0 && at < text.length && isPartOfWord(text[at - 1] as string) && isPartOfWord(text[at] as string)
  const splitsPair = (at: number) => /[\uDC00-\uDFFF]/.test(first[at] ?? '')
  let head = 0
  while (head < shortest && texts.every((text) => text[head] === first[head])) head++
  while (head > 0 && (splitsPair(head) || texts.some((text) => splitsWord(text, head)))) head--
  let tail = 0
  while (head + tail < shortest && texts.every((text) => text.at(-1 - tail) === first.at(-1 - tail))) tail++
  while (
    tail > 0 &&
    (splitsPair(first.length - tail) || texts.some((text) => splitsWord(text, text.length - tail)))
  )
    tail--
  return [head, tail]
}

function textOf(spelled: string, quote: '"' | "'" | undefined): string | undefined {
  const text = quote ? decodeHTMLAttribute(spelled) : decodeHTML(spelled)
  const comesBack = (quote ? escapeAttribute(text, quote) : escapeText(text)) === spelled
  return comesBack && !isPlainlyDate(text) && !NOT_FOR_FRONT_MATTER.test(text) ? text : undefined
}

/** A text that differs. What all its copies start or end with, such as the site's name, stays in the template. */
export function textPattern(texts: readonly string[], hint: string): Pattern {
  const [first = ''] = texts
  const middles = (head: number, tail: number) => texts.map((text) => text.slice(head, text.length - tail))
  let [head, tail] = commonEnds([...new Set(texts)])
  if (hint === 'title') {
    // Only a part that a sign sets off is the site's, and not a word that the titles happen to share.
    head = /^.*(?:[:|·»–—/-]|&\w+;)\s+/s.exec(first.slice(0, head))?.[0].length ?? 0
    tail = /\s+(?:[:|·«–—/-]|&\w+;).*$/s.exec(first.slice(first.length - tail))?.[0].length ?? 0
  }
  if (middles(head, tail).some((text) => !text.trim() || text !== text.trim())) [head, tail] = [0, 0]
  const values = middles(head, tail).map((text) => textOf(text, undefined))
  const isYear = values.every((value) => /^(?:19|20)\d\d$/.test(value ?? ''))
  return [first.slice(0, head), { hint: isYear ? 'year' : hint, values }, first.slice(first.length - tail)]
}

/**
 * Tags that differ only in the values of quoted attributes. `spellings` are the tags as a template would have them.
 * A URL that differs is taken as its page has it, since front matter counts from there.
 */
export function tagPattern(
  tokens: readonly Token[],
  spellings: readonly (StartTag | undefined)[],
): Pattern | undefined {
  const tags = tokens.map(({ tag }) => tag as StartTag)
  const skeletonOf = (tag: StartTag) =>
    tag.attributes.reduceRight(
      (text, { start, end }) => `${text.slice(0, start)}\0${text.slice(end)}`,
      tag.value,
    )
  const skeletons = tags.map(skeletonOf)
  const counts = new Map<string, number>()
  for (const skeleton of skeletons) counts.set(skeleton, (counts.get(skeleton) ?? 0) + 1)
  const [[usual]] = [...counts].sort((one, other) => other[1] - one[1]) as [[string, number]]
  const model = tags[skeletons.indexOf(usual)] as StartTag
  const literals = usual.split('\0')
  const pattern: Pattern = [literals[0] as string]
  for (const [at, { name, quote }] of model.attributes.entries()) {
    const spelledIn = (tag: StartTag | undefined) => tag?.attributes[at] && tag.spelling(tag.attributes[at])
    const shared = new Set(spellings.filter((_, index) => skeletons[index] === usual).map(spelledIn))
    const [only] = shared
    if (shared.size === 1 && only !== undefined) pattern.push(only)
    else if (!quote || /^(?:on|srcdoc$|style$|srcset$)/.test(name)) return undefined
    else {
      const values = tags.map((tag, index) => {
        const text = skeletons[index] === usual ? textOf(spelledIn(tag) ?? '', quote) : undefined
        return holdsOneUrl(tag, name) && /^\s*(?:\w*script|data):/i.test(text ?? '') ? undefined : text
      })
      pattern.push({ hint: hintFor(model, name), isUrl: holdsOneUrl(model, name), values })
    }
    pattern.push(literals[at + 1] as string)
  }
  return pattern.some((part) => typeof part !== 'string') ? pattern : undefined
}

function hintFor(tag: StartTag, attribute: string): string {
  const subject = tag.get('name') ?? tag.get('property') ?? tag.get('rel')
  if (subject?.toLowerCase() === 'description') return 'description'
  const words =
    tag.name === 'meta' && subject
      ? ['meta', subject]
      : [subject ?? (tag.name === 'a' ? 'link' : tag.name), attribute]
  return camelCase(words.join(' '))
}

export function camelCase(text: string): string {
  const words = text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []
  return words
    .map((word, index) => (index > 0 ? word.replace(/^./u, (first) => first.toUpperCase()) : word))
    .join('')
}
