import type { Nodes, Root } from 'hast'
import type { Span } from '../entity-spans.ts'
import { joined, type Piece, type PrintSettings, printWhole } from './print.ts'
import { elementsBeforeDifference, readingOf } from './reading.ts'
import { Splice } from './splice.ts'
import { childrenOf, type Snapshot } from './written.ts'

export interface Respelling {
  snapshot: Snapshot
  parse(html: string): Root
  /** The parts of a span of the source that are not markup. */
  textIn(span: Span): Span[]
}

// Each try costs a parse, so after this many, or this many characters, the search takes larger steps.
const CAREFUL_TRIES = 16
const CAREFUL_LENGTH = 1_000_000
// With no `<` inside, since no sanitiser sees a doctype's text.
const OLD_DOCTYPE = /^<!doctype(?!\s+html\s*>)[^<]*>$/i

/**
 * The source, with only what plugins changed printed again; undefined if they changed nothing.
 * It parses to the same tree as a full reprint. Where edits alone do not, ever larger elements are printed.
 */
export function respell(tree: Root, { snapshot, parse, textIn }: Respelling): Piece[] | undefined {
  const reprinted = new Set<Nodes>()
  let meant: string | undefined
  let whole: { pieces: Piece[]; reading: string } | undefined
  for (let tries = 0; ; tries++) {
    const { pieces, holders, needsCheck } = new Splice(tree, snapshot, textIn, reprinted)
    if (!pieces || !needsCheck) return pieces
    const reading = readingOf(parse(joined(pieces)))
    meant ??= readingOf(tree)
    if (reading === meant) return pieces
    // A plugin can make a tree that no HTML gives, so the test is what a parser makes of the reprint.
    if (!whole) {
      const all = reprint(tree, snapshot)
      whole = { pieces: all, reading: readingOf(parse(joined(all))) }
    }
    if (reading === whole.reading) return pieces
    if (reprinted.has(tree)) return whole.pieces
    const isCareful = tries < CAREFUL_TRIES && tries * snapshot.source.length < CAREFUL_LENGTH
    const fault = isCareful ? elementsBeforeDifference(reading, whole.reading) : undefined
    widen(tree, holders, reprinted, fault)
  }
}

/** Every node printed again, but for what a tree cannot hold: an old doctype, and how a comment was spelled. */
export function reprint(tree: Root, snapshot: Snapshot, settings?: PrintSettings, isStrict = false): Piece[] {
  const pieces = printWhole(tree, settings, (node, space) => {
    if (node.type === 'doctype') return oldDoctype(snapshot)
    const written = snapshot.of(node)
    const typed = written && snapshot.source.slice(written.start, written.end)
    const isSame = !isStrict && node.type === 'comment' && written?.value === node.value
    // `<![CDATA[` starts a comment in HTML, and text in SVG.
    const isMisread = space !== 'html' && typed?.startsWith('<![CDATA[')
    return isSame && !isMisread && typed?.endsWith('>') ? typed : undefined
  })
  for (const piece of pieces) piece.from = piece.node && snapshot.of(piece.node)?.open?.start
  return pieces
}

function oldDoctype({ root, source }: Snapshot): string | undefined {
  const written = root.children.find(({ type }) => type === 'doctype')
  const typed = written ? source.slice(written.start, written.end) : ''
  return OLD_DOCTYPE.test(typed) ? typed : undefined
}

/** Takes the change nearest before the fault, or else every change, and has one element more around it printed. */
function widen(tree: Root, holders: Set<Nodes>, reprinted: Set<Nodes>, fault: number | undefined): void {
  const found: { next: Nodes; order: number }[] = []
  let order = 0
  const visit = (node: Nodes, parent: Nodes) => {
    if (node.type === 'element') order++
    if (reprinted.has(node)) found.push({ next: parent, order })
    else if (holders.has(node)) found.push({ next: node, order })
    for (const child of childrenOf(node)) (reprinted.has(node) ? count : visit)(child, node)
  }
  const count = (node: Nodes) => {
    if (node.type === 'element') order++
    for (const child of childrenOf(node)) count(child)
  }
  visit(tree, tree)
  const nearest =
    fault === undefined ? undefined : (found.findLast((each) => each.order <= fault) ?? found[0])
  for (const { next } of nearest ? [nearest] : found) reprinted.add(next)
  if (found.length === 0) reprinted.add(tree)
}
