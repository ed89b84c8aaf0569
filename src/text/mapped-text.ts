/** Text made from another, which knows where each of its characters came from. */
export class MappedText {
  text = ''
  // For each piece: its start here, its span in the original, and whether it is a copy of that span.
  readonly #starts: number[] = []
  readonly #froms: number[] = []
  readonly #tos: number[] = []
  readonly #isCopy: boolean[] = []

  /** Adds text in which each character stands for the one at the same distance from `from`. */
  copy(text: string, from: number): void {
    this.#add(text, from, from + text.length, true)
  }

  /** Adds text that stands, as a whole, for `from` to `to`. */
  substitute(text: string, from: number, to: number): void {
    this.#add(text, from, to, false)
  }

  /** Where the character at `index` starts in the original. */
  startOf(index: number): number {
    if (index >= this.text.length) return this.#tos.at(-1) ?? 0
    const piece = this.#pieceAt(index)
    return (
      (this.#froms[piece] as number) + (this.#isCopy[piece] ? index - (this.#starts[piece] as number) : 0)
    )
  }

  /** Where the character before `index` ends in the original. */
  endOf(index: number): number {
    if (index === 0) return this.startOf(0)
    const piece = this.#pieceAt(index - 1)
    return this.#isCopy[piece] ? this.startOf(index - 1) + 1 : (this.#tos[piece] as number)
  }

  /** Whether `index` falls inside a substitute, as between the two letters that stand for ß. */
  splits(index: number): boolean {
    if (index >= this.text.length) return false
    const piece = this.#pieceAt(index)
    return !this.#isCopy[piece] && this.#starts[piece] !== index
  }

  #add(text: string, from: number, to: number, isCopy: boolean): void {
    if (!text) return
    this.#starts.push(this.text.length)
    this.#froms.push(from)
    this.#tos.push(to)
    this.#isCopy.push(isCopy)
    this.text += text
  }

  #pieceAt(index: number): number {
    return lastAtOrBefore(this.#starts, index)
  }
}

/** The place of the last of the sorted numbers that is not above `value`, or -1. */
export function lastAtOrBefore(sorted: readonly number[], value: number): number {
  let low = -1
  for (let high = sorted.length - 1; low < high; ) {
    const middle = (low + high + 1) >> 1
    if ((sorted[middle] as number) <= value) low = middle
    else high = middle - 1
  }
  return low
}
