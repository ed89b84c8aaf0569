import type { Element, Nodes, Root } from 'hast'
import { append } from '../../text/list.ts'
import type { Span } from '../entity-spans.ts'
import { RAW_TEXT } from '../raw-text.ts'
import { align } from './align.ts'
import { holdsUnescaped, joined, type Piece, printTags, printText, toHtml } from './print.ts'
import { changedKeys, type Edit, tagEdits } from './tag-edits.ts'
import {
  childrenOf,
  dropsFirstLineEnd,
  leavesOpen,
  OPTIONAL_ELEMENTS,
  type Snapshot,
  type Space,
  spaceInside,
  type Written,
} from './written.ts'

/** Where a node is printed. */
interface Setting {
  parent: string | undefined
  space: Space
  /** Within an element that is printed again. */
  isReprint: boolean
}

// Their attributes steer the parser, or may come from more than one tag.
const STEERING = /^(?:html|body|input|font|annotation-xml)$/
// Text that holds markup which the parser skipped, or that would join with what follows it.
const UNSAFE_TEXT = /<|&[#\w]*$|\r$/

/** One attempt to make the source say what the tree now does, with the fewest edits. */
export class Splice {
  /** Undefined when nothing has changed. */
  readonly pieces: Piece[] | undefined
  /** The nodes in which something was changed. */
  readonly holders: Set<Nodes> = new Set()
  /** Whether a parser might read the result otherwise than was meant. */
  needsCheck = false
  readonly #snapshot: Snapshot
  readonly #textIn: (span: Span) => Span[]
  readonly #reprinted: ReadonlySet<Nodes>
  #keepsOverhang = false

  /** `textIn` gives the parts of a span that are not markup. `reprinted` are the elements to print again. */
  constructor(tree: Root, snapshot: Snapshot, textIn: (span: Span) => Span[], reprinted: ReadonlySet<Nodes>) {
    this.#snapshot = snapshot
    this.#textIn = textIn
    this.#reprinted = reprinted
    const { root, overhang } = snapshot
    if (reprinted.has(tree)) {
      this.needsCheck = true
      this.pieces = this.#printChildren(tree, { parent: undefined, space: 'html', isReprint: true }, [])
      return
    }
    const edits: Edit[] = []
    this.#patchChildren(root, tree, edits, true)
    if (overhang && !this.#keepsOverhang)
      for (const span of this.#overhangingText()) edits.push({ ...span, pieces: [] })
    this.pieces = this.holders.size > 0 ? this.#applied(root, edits, []) : undefined
  }

  /** Returns whether it has changed. */
  #patchLeaf(written: Written, node: Nodes, edits: Edit[], isFirst: boolean, isLast: boolean): boolean {
    const isOverhang = written === this.#snapshot.overhang
    if (written.value === ('value' in node ? node.value : undefined)) {
      if (!isOverhang) return false
      this.#keepsOverhang = isLast
      if (isLast) return false
      // Something follows it now, so its white space comes in from behind `</body>`.
      const pieces = this.#overhangingText().map((span) => this.#copy(span))
      edits.push({ start: written.end, end: written.end, pieces })
      return true
    }
    const setting = { parent: written.parent?.tagName, space: written.space, isReprint: false }
    const text = this.#spell(node, setting, isFirst)
    edits.push({ start: written.start, end: written.start, pieces: [{ text, from: written.start }] })
    this.#remove(written, edits)
    return true
  }

  /** Edits an element where it stands. Returns the end tags that it still lacks. `isLast` is in its body. */
  #patchElement(written: Written, node: Element, edits: Edit[], isLast: boolean): string {
    const { open, close, tagName, space, start, end } = written
    const isRenamed = tagName !== node.tagName
    if (this.#reprinted.has(node) || (isRenamed && !(open && close))) {
      const setting = { parent: written.parent?.tagName, space, isReprint: this.#reprinted.has(node) }
      edits.push({ start, end, pieces: this.#printElement(node, written, setting, []) })
      this.#changed(node)
      return ''
    }
    const keys = changedKeys(written, node)
    if (keys.length > 0 || isRenamed) {
      const own = tagEdits(written, node, keys, this.#snapshot.source)
      if (own) append(edits, own)
      // An element that the parser has reopened takes its attributes from the first.
      else if (open || OPTIONAL_ELEMENTS.has(tagName))
        edits.push({ start, end: open?.end ?? start, pieces: [this.#startTag(node, written, space)] })
      this.holders.add(node)
      this.needsCheck ||= !own || isRenamed || this.#snapshot.isRepaired || STEERING.test(node.tagName)
    }
    const unclosed = this.#patchChildren(written, node, edits, isLast)
    if (isRenamed && close) edits.push({ ...close, pieces: [{ text: `</${node.tagName}>` }] })
    return written.isClosed ? '' : `${unclosed}</${tagName}>`
  }

  #patchChildren(written: Written, node: Nodes, edits: Edit[], isLast: boolean): string {
    const children = childrenOf(node)
    const { tagName } = written
    const isShell = tagName === undefined || tagName === 'html'
    let previous: Written | undefined
    let unclosed = ''
    for (const { removed, added, kept } of align(written, children, this.#snapshot)) {
      if (removed.length > 0 || added.length > 0) {
        const start = removed[0]?.start ?? previous?.end ?? written.open?.end ?? written.start
        const endsItself = added.length === 0 && (!kept || kept[0].tagName === previous?.tagName)
        const pieces: Piece[] = endsItself ? [] : [{ text: unclosed }]
        const setting = { parent: tagName, space: spaceInside(node, written.space), isReprint: false }
        for (const child of added) this.#print(child, setting, child === children[0], pieces)
        edits.push({ start, end: start, pieces })
        for (const gone of removed) this.#remove(gone, edits)
        if (!endsItself) unclosed = ''
        this.#changed(node)
      }
      if (!kept) break
      previous = kept[0]
      const child = kept[1]
      // What a table has thrown out stands before it in the tree, though it may be last in the source.
      const staysLast =
        isLast && (isShell || child === children.at(-1) || previous !== written.children.at(-1))
      unclosed = ''
      if (child.type === 'element') unclosed = this.#patchElement(previous, child, edits, staysLast)
      else if (this.#patchLeaf(previous, child, edits, child === children[0], staysLast)) this.#changed(node)
    }
    return unclosed
  }

  #overhangingText(): Span[] {
    return this.#textIn({ start: this.#snapshot.shellEnd, end: this.#snapshot.root.end })
  }

  /** What the parser skipped within a text stays. */
  #remove(written: Written, edits: Edit[]): void {
    const { start, end, type, parent } = written
    const isMixed = type === 'text' && !RAW_TEXT.has(parent?.tagName ?? '')
    for (const span of isMixed ? this.#textIn(written) : [{ start, end }]) edits.push({ ...span, pieces: [] })
  }

  /** A node that is new, has moved, or lies in an element that is printed again. */
  #print(node: Nodes, setting: Setting, isFirst: boolean, out: Piece[]): void {
    const known = this.#snapshot.of(node)
    const written = known?.space === setting.space ? known : undefined
    if (node.type !== 'element') {
      if (written && this.#isCopyable(written, node, setting)) out.push(this.#copy(written))
      else out.push({ text: this.#spell(node, setting, isFirst), from: written?.start })
      return
    }
    const isReprint = setting.isReprint || this.#reprinted.has(node)
    if (isReprint || !written?.open || !written.isClosed || leavesOpen(written)) {
      this.#printElement(node, written, { ...setting, isReprint }, out)
      return
    }
    const edits: Edit[] = []
    this.#patchElement(written, node, edits, false)
    this.#applied(written, edits, out)
  }

  #printElement(node: Element, written: Written | undefined, setting: Setting, out: Piece[]): Piece[] {
    const { space, isReprint } = setting
    const isSelfClosed = written?.isClosed && !written.close
    const hasChildren = childrenOf(node).length > 0
    const isSameName = written?.tagName === node.tagName
    const edits =
      written && !(isSelfClosed && (hasChildren || !isSameName))
        ? tagEdits(written, node, changedKeys(written, node), this.#snapshot.source)
        : undefined
    if (edits) this.#applied(written?.open as Span, edits, out)
    else out.push(this.#startTag(node, written, space))
    this.#printChildren(node, { parent: node.tagName, space: spaceInside(node, space), isReprint }, out)
    if (edits && isSameName && written?.close) out.push(this.#copy(written.close))
    else if (hasChildren) out.push({ text: `</${node.tagName}>` })
    else if (!(edits && isSelfClosed)) out.push({ text: printTags({ ...node, properties: {} }, space)[1] })
    return out
  }

  #printChildren(node: Nodes, setting: Setting, out: Piece[]): Piece[] {
    for (const [index, child] of childrenOf(node).entries()) this.#print(child, setting, index === 0, out)
    return out
  }

  #startTag(node: Element, written: Written | undefined, space: Space): Piece {
    return { text: printTags(node, space)[0], from: written?.open?.start, node }
  }

  #spell(node: Nodes, { parent, space }: Setting, isFirst: boolean): string {
    return node.type === 'text' ? printText(node.value, parent, space, isFirst) : toHtml(node)
  }

  #isCopyable(written: Written, node: Nodes, { parent, space }: Setting): boolean {
    if (written.value !== ('value' in node ? node.value : undefined)) return false
    const typed = this.#snapshot.source.slice(written.start, written.end)
    if (node.type !== 'text') return typed.endsWith('>')
    const before = written.parent?.tagName
    if (holdsUnescaped(before, written.space) || holdsUnescaped(parent, space)) return before === parent
    const isTouchy = dropsFirstLineEnd(parent, space) || dropsFirstLineEnd(before, written.space)
    if (isTouchy && /^[\r\n]/.test(typed)) return false
    return written !== this.#snapshot.overhang && !UNSAFE_TEXT.test(typed)
  }

  #changed(node: Nodes): void {
    this.holders.add(node)
    this.needsCheck = true
  }

  #copy({ start, end }: Span): Piece {
    return { text: this.#snapshot.source.slice(start, end), from: start, isCopy: true }
  }

  #applied({ start, end }: Span, edits: Edit[], out: Piece[]): Piece[] {
    let done = start
    for (const edit of edits.sort((one, other) => one.start - other.start)) {
      if (edit.start > done) out.push(this.#copy({ start: done, end: edit.start }))
      // Only misnested tags make edits overlap. The check will tell whether that did harm.
      else if (edit.start < done && joined(edit.pieces)) this.needsCheck = true
      append(out, edit.pieces)
      done = Math.max(done, edit.end)
    }
    if (end > done) out.push(this.#copy({ start: done, end }))
    return out
  }
}
