import { type Node, type Origin, serialize } from 'htmledit/tree'
import type { Piece } from './pieces.ts'

/** Finds nodes by their place in the text that they make. */
export class NodeMap {
  readonly #nodes: Node[]
  readonly #texts: string[]
  readonly #starts: number[] = []

  constructor(nodes: Node[]) {
    this.#nodes = nodes
    this.#texts = nodes.map((node) => serialize([node]))
    let start = 0
    for (const { length } of this.#texts) {
      this.#starts.push(start)
      start += length
    }
  }

  nodeAt(offset: number): Node {
    return this.#nodes[this.#indexAt(offset)] as Node
  }

  pieces(start: number, end: number, otherwise: Origin): Piece[] {
    const pieces: Piece[] = []
    for (let index = this.#indexAt(start); (this.#starts[index] ?? end) < end; index++) {
      const node = this.#nodes[index] as Node
      const from = this.#starts[index] as number
      const skipped = Math.max(0, start - from)
      const text = (this.#texts[index] as string).slice(skipped, end - from)
      const offset = node.type === 'startTag' && node.offset >= 0 ? node.offset + skipped : -1
      pieces.push({ text, origin: node.origin ?? otherwise, offset, node })
    }
    return pieces
  }

  #indexAt(offset: number): number {
    let [low, high] = [0, this.#starts.length - 1]
    while (low < high) {
      const middle = (low + high + 1) >> 1
      if ((this.#starts[middle] as number) <= offset) low = middle
      else high = middle - 1
    }
    return low
  }
}
