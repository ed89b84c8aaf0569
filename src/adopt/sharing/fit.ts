import { sizeOf, type Token } from '../tokens.ts'
import { URL_STYLES } from '../urls.ts'
import { type Cut, cutInto, isChoice, isValue, type Piece } from './slots.ts'
import type { Copy } from './state.ts'

export interface Fitted {
  pieces: Piece[]
  copies: Copy[]
  /** Those that differ from it by design. */
  different: Copy[]
}

/** As many of the copies as one readable template can give back. */
export function fitted(near: Copy[], fewest: number, mostChoices: number): Fitted | undefined {
  let copies = near
  const different: Copy[] = []
  for (let round = 0; round < 6 && new Set(copies.map(({ doc }) => doc)).size >= fewest; round++) {
    let cut = cutInto(copies, 'plain', mostChoices)
    for (const style of copies.some(({ doc }) => doc.folder) ? URL_STYLES.slice(1) : []) {
      const other = costOf(cut) > 0 ? cutInto(copies, style, mostChoices) : cut
      if (costOf(other) < costOf(cut)) cut = other
    }
    if (cut.misfits.size === 0) return { pieces: cut.pieces, copies, different }
    different.push(...copies.filter((_, at) => cut.own.has(at)))
    copies = copies.filter((_, at) => !cut.misfits.has(at))
  }
  return undefined
}

/** In bytes, less a line of front matter for each value. */
export function savingOf(model: Token[], { copies, pieces }: Fitted): number {
  const values = pieces.filter((piece) => isValue(piece) && piece.hint !== 'title')
  return (copies.length - 1) * sizeOf(model) - 40 * copies.length * values.length
}

function costOf({ pieces, misfits }: Cut): number {
  const exceptions = pieces.map((piece) =>
    isChoice(piece)
      ? piece.variants.slice(1).flatMap(({ copies }) => copies)
      : isValue(piece)
        ? piece.values
        : [],
  )
  return 4 * misfits.size + exceptions.flat().length
}
