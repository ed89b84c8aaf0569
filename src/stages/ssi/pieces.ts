import { type Node, type Origin, parse } from 'htmledit/tree'

/** Any part of some HTML, even half a tag. */
export interface Piece {
  text: string
  origin: Origin
  /** Into `origin.text`, or -1. */
  offset: number
  /** The node that it is taken from. */
  node?: Node
}

/** The nodes of the pieces, joined. Each has the origin of the piece in which it starts. */
export function parsePieces(pieces: readonly Piece[]): Node[] {
  let index = 0
  let pieceStart = 0
  let start = 0
  const html = pieces.map(({ text }) => text).join('')
  return parse(html, pieces[0]?.origin).map((node) => {
    let piece = pieces[index] as Piece
    for (; pieceStart + piece.text.length <= start; piece = pieces[++index] as Piece)
      pieceStart += piece.text.length
    const within = start - pieceStart
    start += node.value.length
    // A tag knows which file gave each of its attributes.
    if (
      within === 0 &&
      node.type === 'startTag' &&
      piece.node?.type === 'startTag' &&
      piece.node.value === node.value
    )
      return piece.node
    if (node.type === 'startTag') node.offset = piece.offset < 0 ? -1 : piece.offset + within
    return Object.assign(node, { origin: piece.origin })
  })
}
