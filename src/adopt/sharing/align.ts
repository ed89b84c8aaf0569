import { diffArrays } from 'diff'
import type { Token } from '../tokens.ts'

/**
 * How a copy lines up with a reference: for each column, how many of the copy's tokens it takes. Column `2n + 1`
 * is the reference's token `n`, and an even one is for what a copy has between two of them.
 */
export type Alignment = Int32Array

const MOST_EDITS = 120

/** Lines up copies with one reference. Most copies have one of a few shapes, and each is compared once. */
export class Aligner {
  readonly #reference: readonly Token[]
  readonly #shapes: number[]
  readonly #known = new Map<string, Alignment | undefined>()

  constructor(reference: readonly Token[]) {
    this.#reference = reference
    this.#shapes = reference.map(({ shape }) => shape)
  }

  /** Undefined for tokens that are too unlike the reference. */
  align(tokens: readonly Token[]): Alignment | undefined {
    const shapes = tokens.map(({ shape }) => shape)
    const key = shapes.join()
    if (!this.#known.has(key)) this.#known.set(key, this.#compare(shapes, tokens))
    return this.#known.get(key)
  }

  /** The share of the reference's bytes that a copy lacks or adds. A word for a word counts little. */
  distance(alignment: Alignment, tokens: readonly Token[]): number {
    let differing = 0
    let at = 0
    for (const [column, count] of alignment.entries()) {
      const own = column % 2 ? this.#reference[column >> 1] : undefined
      const first = tokens[at]
      if (own && count === 1 && first?.kind === own.kind && first.name === own.name)
        differing += first.shape === own.shape ? 0 : Math.min(first.raw.length, own.raw.length) / 2
      else {
        differing += own?.raw.length ?? 0
        for (const { raw } of tokens.slice(at, at + count)) differing += raw.length
      }
      at += count
    }
    return differing / this.#reference.reduce((sum, { raw }) => sum + raw.length, 0)
  }

  #compare(shapes: number[], tokens: readonly Token[]): Alignment | undefined {
    const changes = diffArrays(this.#shapes, shapes, { maxEditLength: MOST_EDITS })
    if (!changes) return undefined
    const columns = new Int32Array(2 * this.#shapes.length + 1)
    let [at, used] = [0, 0]
    for (let index = 0; index < changes.length; index++) {
      const { added, removed, count } = changes[index] as (typeof changes)[number]
      const instead = removed && changes[index + 1]?.added ? (changes[++index]?.count as number) : 0
      if (added) {
        // Equal end tags let an insertion slide, and a person would mean the place where it is whole.
        const back = slideOf(
          tokens,
          used,
          count,
          (step) => columns[2 * (at - step) + 1] === 1 && !columns[2 * (at - step) + 2],
        )
        columns[2 * (at - back)] = (columns[2 * (at - back)] as number) + count
        used += count
      } else if (!removed || instead === count) {
        for (const end = at + count; at < end; at++) columns[2 * at + 1] = 1
        used += count
      } else {
        const back = instead
          ? 0
          : slideOf(
              this.#reference,
              at,
              count,
              (step) => columns[2 * (at - step) + 1] === 1 && !columns[2 * (at - step) + 2],
            )
        for (let step = 1; step <= back; step++)
          [columns[2 * (at - step) + 1], columns[2 * (at + count - step) + 1]] = [0, 1]
        if (instead) columns[2 * at + 1] = instead
        at += count
        used += instead
      }
    }
    return columns
  }
}

/** How far back a run of tokens must move, over tokens like its last ones, to close all that it opens. */
function slideOf(
  tokens: readonly Token[],
  start: number,
  count: number,
  isFree: (step: number) => boolean,
): number {
  for (let back = 0; back <= Math.min(start, count); back++) {
    if (back > 0 && (!isFree(back) || tokens[start - back]?.shape !== tokens[start + count - back]?.shape))
      break
    if (isWhole(tokens.slice(start - back, start + count - back))) return back
  }
  return 0
}

function isWhole(tokens: readonly Token[]): boolean {
  const open = new Map<string, number>()
  for (const { kind, name } of tokens) {
    if (kind === 'end' && !open.get(name)) return false
    if (kind === 'start' || kind === 'end') open.set(name, (open.get(name) ?? 0) + (kind === 'end' ? -1 : 1))
  }
  return true
}

/** A copy's tokens, column by column. */
export function cellsOf(alignment: Alignment, tokens: readonly Token[]): Token[][] {
  let at = 0
  return Array.from(alignment, (count) => {
    at += count
    return tokens.slice(at - count, at)
  })
}
