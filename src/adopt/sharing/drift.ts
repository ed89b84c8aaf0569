import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff'
import { withRootEntity } from '../urls.ts'
import { usualOf } from './print-template.ts'
import { type Copy, isChoice, isValue, type Piece } from './slots.ts'

/** Where some pages' copy of a template is not the common one. */
export interface Drift {
  template: string
  /** From the adopted folder. */
  pages: string[]
  /** What most pages have there, and what these have. */
  usual: string
  found: string
  /** The same, as lines with `-` and `+`. */
  diff: string
}

export function unifiedDiff(path: string, before: string, after: string, context = 3): string {
  const options = { context, headerOptions: FILE_HEADERS_ONLY }
  return createTwoFilesPatch(`a/${path}`, `b/${path}`, before, after, undefined, undefined, options)
}

export function driftOf(template: string, pages: string[], usual: string, found: string): Drift {
  const patch = unifiedDiff(template, `${usual}\n`, `${found}\n`, 0)
  const diff = patch
    .split('\n')
    .slice(2)
    .filter((line) => /^[-+]/.test(line))
    .join('\n')
  return { template, pages, usual, found, diff }
}

/** The differences that a template's conditions and defaults stand for, each within its lines. */
export function driftIn(template: string, pieces: readonly Piece[], copies: readonly Copy[]): Drift[] {
  const usuals = pieces.map((piece) =>
    typeof piece === 'string'
      ? piece
      : isChoice(piece)
        ? (piece.variants[0]?.text ?? '')
        : (usualOf(piece) ?? '…'),
  )
  return pieces.flatMap((piece, index) => {
    if (typeof piece === 'string' || (isChoice(piece) ? piece.isState : usualOf(piece) === undefined))
      return []
    const before =
      /[^\n]*$/.exec(
        usuals
          .slice(Math.max(0, index - 8), index)
          .join('')
          .slice(-160),
      )?.[0] ?? ''
    const after = /^[^\r\n]{0,160}/.exec(usuals.slice(index + 1, index + 9).join(''))?.[0] ?? ''
    const inLine = (text: string | undefined) => withRootEntity(before + text + after)
    const pathsOf = (indexes: number[]) => indexes.map((at) => (copies[at] as Copy).doc.path)
    const variants = isValue(piece)
      ? [...new Set(piece.values)]
          .filter((text) => text !== usuals[index])
          .map((text) => ({ text, copies: piece.values.flatMap((each, at) => (each === text ? at : [])) }))
      : piece.variants.slice(1)
    return variants.map(({ text, copies: indexes }) =>
      driftOf(template, pathsOf(indexes), inLine(usuals[index]), inLine(text)),
    )
  })
}

export function isSpacing({ usual, found }: Drift): boolean {
  return usual.replace(/\s/g, '') === found.replace(/\s/g, '')
}
