import type { StartTag } from '../../markup/start-tag.ts'
import { parse } from '../../markup/tokenize.ts'
import { collapseSpace } from '../../text/list.ts'
import { protect } from '../protect.ts'
import type { Doc, Token } from '../tokens.ts'
import { leadsTo, portable, type UrlStyle } from '../urls.ts'
import { type Pattern, tagPattern, textPattern, type Value } from './values.ts'

/** One page's copy of what is to be a template. */
export interface Copy {
  doc: Doc
  start: number
  end: number
  /** Its tokens, column by column. */
  cells: Token[][]
}

/** A place where copies differ in markup. The first variant is the usual one. */
export interface Choice {
  variants: { text: string; copies: number[] }[]
  /** It shows which page or section is the current one, and so is no drift. */
  isState: boolean
  /** The reference's column at which it starts. */
  column: number
}

export type Piece = string | Value | Choice

export interface Cut {
  pieces: Piece[]
  /** The copies for which the template cannot give the same bytes, or only as a thicket. */
  misfits: Set<number>
  /** Those of them that differ by design, and so are no drift. */
  own: Set<number>
}

const MOST_VARIANTS = 3
const MOST_CHOICES = 16
const MOST_VALUES = 8

export function isChoice(piece: Piece): piece is Choice {
  return typeof piece === 'object' && 'variants' in piece
}

export function isValue(piece: Piece): piece is Value {
  return typeof piece === 'object' && 'values' in piece
}

/** Turns lined-up copies into the pieces of one template. */
export function cutInto(copies: readonly Copy[], style: UrlStyle, mostChoices: number): Cut {
  const pieces: Piece[] = []
  const misfits = new Set<number>()
  const spell = (token: Token, doc: Doc) => {
    const text = token.kind === 'call' ? `&${token.name};` : portable(token, doc, style)
    return text === undefined || token.kind === 'call' ? text : protect(text)
  }
  const firsts = copies.map(({ cells }) => cells.find((cell) => cell.length > 0)?.[0])
  const gapOf = (token: Token, copy: number) => (token === firsts[copy] ? '' : token.gap)
  const choose = (texts: (string | undefined)[], column: number, isState: boolean) => {
    const variants = variantsOf(texts, misfits)
    const last = pieces.at(-1)
    if (variants.length <= 1) pieces.push(variants[0]?.text ?? '')
    else if (last && isChoice(last) && dividesAlike(last.variants, variants)) {
      for (const [at, { text }] of variants.entries())
        (last.variants[at] as Choice['variants'][0]).text += text
      last.isState ||= isState
    } else pieces.push({ variants, isState, column })
  }

  for (const column of (copies[0] as Copy).cells.keys()) {
    const cells = copies.map((copy) => copy.cells[column] as Token[])
    if (cells.every((cell) => cell.length === 0)) continue
    const spellings = cells.map((cell, at) => cell.map((token) => spell(token, (copies[at] as Copy).doc)))
    const tokens = cells.map(([token]) => token as Token)
    const isAlike = cells.every(
      (cell) => cell.length === 1 && cell[0]?.kind === tokens[0]?.kind && cell[0]?.name === tokens[0]?.name,
    )
    const distinct = new Set(spellings.map(([text]) => text))
    const pattern =
      isAlike && (distinct.size > 1 || distinct.has(undefined) || isTitle(copies, column))
        ? patternOf(tokens, spellings, copies, column)
        : undefined
    if (pattern) {
      choose(tokens.map(gapOf), column, false)
      for (const part of pattern) {
        pieces.push(typeof part === 'string' ? protect(part) : part)
        if (typeof part !== 'string')
          for (const [at, value] of part.values.entries()) if (value === undefined) misfits.add(at)
      }
      continue
    }
    const texts = cells.map((cell, at) =>
      spellings[at]?.includes(undefined)
        ? undefined
        : cell.map((token, index) => gapOf(token, at) + spellings[at]?.[index]).join(''),
    )
    choose(texts, column, new Set(texts).size > 1 && showsState(cells, copies, isAlike))
  }
  const own = new Set([...withOwnMarkup(pieces), ...unlikeTheirPagesFirst(pieces, copies)])
  for (const at of own) misfits.add(at)
  return { pieces, own, misfits: misfits.size > 0 ? misfits : overgrown(pieces, copies.length, mostChoices) }
}

/** A page has one set of keys and flags, which all its copies of a template must do with. */
function unlikeTheirPagesFirst(pieces: Piece[], copies: readonly Copy[]): number[] {
  const firsts = new Map(copies.map(({ doc }, at) => [doc, at] as const).reverse())
  if (firsts.size === copies.length) return []
  const readings = pieces.flatMap((piece): Map<number, string | undefined> | [] => {
    if (typeof piece === 'string') return []
    if (isValue(piece)) return new Map(piece.values.entries())
    return new Map(piece.variants.flatMap(({ text, copies: each }) => each.map((at) => [at, text] as const)))
  })
  return copies.flatMap(({ doc }, at) =>
    readings.some((reading) => reading.get(at) !== reading.get(firsts.get(doc) as number)) ? at : [],
  )
}

/** The copies whose own text, such as a heading, has markup in it, which front matter cannot hold. */
function withOwnMarkup(pieces: Piece[]): Set<number> {
  const parts = pieces.filter((piece) => piece !== '')
  const isBesideValue = (at: number, step: number): boolean => {
    const next = parts[at + step]
    return !!next && (isValue(next) || (isChoice(next) && isBesideValue(at + step, step)))
  }
  return new Set(
    parts.flatMap((part, at) =>
      isChoice(part) && (isBesideValue(at, 1) || isBesideValue(at, -1))
        ? part.variants.slice(1).flatMap(({ text, copies }) => (text.includes('<') ? copies : []))
        : [],
    ),
  )
}

function isTitle(copies: readonly Copy[], column: number): boolean {
  const [before] = copies[0]?.cells[column - 2] ?? []
  return before?.kind === 'start' && before.name === 'title'
}

function patternOf(
  tokens: Token[],
  spellings: (string | undefined)[][],
  copies: readonly Copy[],
  column: number,
): Pattern | undefined {
  const [{ kind }] = tokens as [Token]
  const raws = tokens.map(({ raw }) => raw)
  if (kind === 'text') {
    if (!isTitle(copies, column) && new Set(raws.map(collapseSpace)).size === 1) return undefined
    const around = copies[0]?.cells[column - 2]?.[0]?.name ?? ''
    const pattern = textPattern(
      raws,
      isTitle(copies, column) ? 'title' : /^h\d$/.test(around) ? 'heading' : 'text',
    )
    // A few texts with references in them are better chosen between than left out.
    const isLossy = pattern.some((part) => typeof part !== 'string' && part.values.includes(undefined))
    return isLossy && new Set(raws).size <= MOST_VARIANTS && !isTitle(copies, column) ? undefined : pattern
  }
  if (kind !== 'start') return undefined
  const tags = spellings.map(([text], at) => {
    const unprotected = text === undefined || text.includes('&nothing;') ? undefined : text
    return unprotected === tokens[at]?.tag?.value
      ? tokens[at]?.tag
      : (parse(unprotected ?? '')[0] as StartTag | undefined)
  })
  const pattern = tagPattern(tokens, tags)
  const values = pattern?.filter((part) => typeof part !== 'string') ?? []
  const isFew =
    new Set(spellings.map(([text]) => text)).size <= MOST_VARIANTS &&
    !spellings.some(([text]) => text === undefined)
  const isBetterChosen = values.some(
    ({ hint, values: each }) =>
      each.includes(undefined) || (/Class$|Aria/.test(hint) && tokens[0]?.name !== 'body'),
  )
  // Where most pages agree on a link, the others are stale.
  const counts = new Map<string | undefined, number>()
  for (const [text] of spellings) counts.set(text, (counts.get(text) ?? 0) + 1)
  const hasUsualUrl =
    values.some(({ isUrl }) => isUrl) &&
    [...counts].some(([text, count]) => text && count >= 0.6 * tokens.length)
  return hasUsualUrl || (isFew && isBetterChosen) ? undefined : pattern
}

/** Commonest first. A copy whose text no template can hold, or that has a rare one of many, is a misfit. */
function variantsOf(texts: (string | undefined)[], misfits: Set<number>): Choice['variants'] {
  const byText = new Map<string, number[]>()
  for (const [at, text] of texts.entries()) {
    if (text === undefined) misfits.add(at)
    else if (!byText.get(text)?.push(at)) byText.set(text, [at])
  }
  const variants = Array.from(byText, ([text, copies]) => ({ text, copies })).sort(
    (one, other) => other.copies.length - one.copies.length,
  )
  for (const { copies } of variants.slice(MOST_VARIANTS)) for (const at of copies) misfits.add(at)
  return variants
}

function dividesAlike(one: Choice['variants'], other: Choice['variants']): boolean {
  return (
    one.length === other.length && one.every(({ copies }, at) => copies.join() === other[at]?.copies.join())
  )
}

/** Whether the copies differ in a tag's classes, or in how a page shows the link to itself. */
function showsState(cells: Token[][], copies: readonly Copy[], isAlike: boolean): boolean {
  const tags = cells.map(([token]) => token?.tag)
  if (isAlike && tags[0])
    return (
      new Set(
        tags.map((tag) =>
          ['class', 'id', 'aria-current', 'aria-expanded'].map((name) => tag?.get(name)).join(),
        ),
      ).size > 1
    )
  const holder = cells.findIndex((cell) => cell.some(({ name, kind }) => name === 'a' && kind === 'start'))
  const link = cells[holder]?.find(({ name }) => name === 'a')?.tag
  const lacking = copies.filter((_, at) => !cells[at]?.some(({ name }) => name === 'a'))
  const from = copies[holder]?.doc
  return (
    !!link &&
    !!from &&
    lacking.length > 0 &&
    lacking.every(({ doc }) => leadsTo({ ...doc, folder: from.folder }, link))
  )
}

/** The copies that must go for the template to stay readable: those that need the most conditions of their own. */
function overgrown(pieces: Piece[], count: number, mostChoices: number): Set<number> {
  if (pieces.filter(isValue).length > MOST_VALUES)
    return new Set(Array.from({ length: count }, (_, at) => at))
  const choices = pieces.filter(isChoice)
  const rare = choices.flatMap(({ variants, isState }) => (isState ? [] : variants.slice(1)))
  const states = choices.filter(({ isState }) => isState).length
  const allowed = Math.min(mostChoices, Math.max(MOST_CHOICES - states, MOST_CHOICES / 2))
  const misfits = new Set<number>()
  const blame = new Map<number, number>()
  for (const { copies } of rare)
    for (const at of copies) blame.set(at, (blame.get(at) ?? 0) + 1 / copies.length)
  const left = rare.map(({ copies }) => copies.length)
  const involving = new Map<number, number[]>()
  for (const [index, { copies }] of rare.entries())
    for (const at of copies) if (!involving.get(at)?.push(index)) involving.set(at, [index])
  let needed = rare.length
  for (const [at] of [...blame].sort((one, other) => other[1] - one[1])) {
    if (needed <= allowed) break
    misfits.add(at)
    for (const index of involving.get(at) ?? []) if (--(left[index] as number) === 0) needed--
  }
  return misfits
}
