import type { CurrentMark } from '../../config/settings.ts'
import { type Doc, sizeOf, type Token, textOfTokens } from '../tokens.ts'
import { URL_STYLES } from '../urls.ts'
import { Aligner, cellsOf } from './align.ts'
import { findCurrentMarks } from './current-marks.ts'
import { type Drift, driftIn, driftOf, isSpacing } from './drift.ts'
import { framesOf } from './frames.ts'
import {
  type Landmark,
  landmarksOf,
  libraryItemsOf,
  type Namer,
  nameOfMenu,
  nameOfPart,
  type Range,
} from './landmarks.ts'
import { freeName, nameOfFrame, otherNameOf } from './names.ts'
import { Printer } from './print-template.ts'
import { Shapes } from './shapes.ts'
import { type Copy, type Cut, cutInto, isChoice, isValue, type Piece } from './slots.ts'

export interface Template {
  name: string
  text: string
  /** The pages that use it, at any depth. */
  docs: Doc[]
}

export interface Factored {
  templates: Template[]
  current: CurrentMark[]
  drift: Drift[]
}

interface Fitted {
  pieces: Piece[]
  copies: Copy[]
  /** Those that differ from it by design. */
  different: Copy[]
}

// How much of a template a copy may lack or add.
const NEAR = 0.35
const MOST_TEMPLATES = 24
// A menu is worth a condition, so that an edit reaches every page. A short run of other tags is not.
const BYTES_PER_CONDITION = 120

/**
 * Cuts what the pages share out of them: first the menus, then other landmarks, and then the runs around those.
 * `pages` also counts the site's pages that may not be cut.
 */
export function factor(docs: readonly Doc[], pages: number, unifies: boolean): Factored {
  const factoring = new Factoring(docs, new Shapes(docs, pages), unifies)
  const current = findCurrentMarks(docs, (doc) => landmarksOf(doc, nameOfMenu))
  factoring.takeLandmarks(docs.flatMap(libraryItemsOf))
  factoring.takeNamed(nameOfMenu)
  factoring.takeNamed(nameOfPart)
  factoring.takeFrames()
  const drift = factoring.drift.toSorted((one, other) => Number(isSpacing(one)) - Number(isSpacing(other)))
  return { templates: factoring.templates, current, drift }
}

class Factoring {
  readonly templates: Template[] = []
  readonly drift: Drift[] = []
  readonly #docs: readonly Doc[]
  readonly #shapes: Shapes
  readonly #printer: Printer
  readonly #unifies: boolean
  readonly #frames = new Set<string>()
  /** The pages that have a frame of each kind. */
  readonly #framed = new Map<string, Set<Doc>>()
  readonly #total: number
  #saved = 0
  /** The uses that are still to be put into the pages. */
  #pending: { copy: Copy; name: string }[] = []

  constructor(docs: readonly Doc[], shapes: Shapes, unifies: boolean) {
    this.#docs = docs
    this.#total = docs.reduce((sum, { text }) => sum + text.length, 0)
    this.#shapes = shapes
    this.#printer = new Printer(unifies)
    this.#unifies = unifies
  }

  /** Where the outermost of a kind are not shared, those inside them may be. */
  takeNamed(nameOf: Namer): void {
    const passed = new Set<string>()
    for (let round = 0; round < 3; round++) {
      const found = this.#docs.flatMap((doc) =>
        landmarksOf(doc, nameOf, (signature) => passed.has(signature)),
      )
      if (found.length === 0) return
      this.takeLandmarks(found)
      for (const { signature } of found) passed.add(signature)
    }
  }

  takeLandmarks(found: Landmark[]): void {
    const groups = [...groupBy(found, ({ signature }) => signature).values()].sort(
      (one, other) => other.length - one.length,
    )
    for (let left of groups) {
      for (let round = 0; left.length >= this.#shapes.fewest && round < 8; round++) {
        const [alike = []] = [
          ...groupBy(left, (each) =>
            tokensIn(each)
              .map(({ shape }) => shape)
              .join(),
          ).values(),
        ].sort((one, other) => other.length - one.length)
        const reference = alike[0] as Landmark
        const taken = this.#take(reference.name, reference, left, false)
        left = left.filter(
          (each) =>
            !alike.includes(each) &&
            !taken.some(({ doc, start }) => doc === each.doc && start === each.start),
        )
      }
    }
    this.#putIn()
  }

  takeFrames(): void {
    const isFrame = ({ kind, name }: Token) => kind === 'call' && this.#frames.has(name)
    for (const { reference, windows } of framesOf(this.#docs, this.#shapes, isFrame)) {
      this.#take(nameOfFrame(reference), reference, windows, true)
      this.#putIn()
    }
  }

  /** Makes a template of the reference, if that is worth it, and returns the copies that are settled by it. */
  #take(wanted: string, reference: Range, ranges: readonly Range[], isFrame: boolean): Copy[] {
    const model = tokensIn(reference)
    const aligner = new Aligner(model)
    const near = ranges.flatMap((range): Copy | [] => {
      const found = isFrame ? narrowed(range, aligner) : range
      const tokens = found && tokensIn(found)
      const alignment = tokens && aligner.align(tokens)
      return found && alignment && aligner.distance(alignment, tokens) <= NEAR
        ? { ...found, cells: cellsOf(alignment, tokens) }
        : []
    })
    const made = this.#fitted(
      near,
      isFrame ? Math.floor(sizeOf(model) / BYTES_PER_CONDITION) : Number.POSITIVE_INFINITY,
    )
    if (!made || !this.#isWorthIt(wanted, model, made, isFrame)) return []

    const { copies, pieces } = made
    const taken = new Set(this.templates.map((each) => each.name))
    const name = freeName((taken.has(wanted) && otherNameOf(model)) || wanted, taken)
    this.#saved += savingOf(model, made)
    if (isFrame) this.#frames.add(name)
    if (isFrame)
      this.#framed.set(
        wanted,
        new Set([...(this.#framed.get(wanted) ?? []), ...copies.map(({ doc }) => doc)]),
      )
    this.templates.push({
      name,
      text: this.#printer.print(name, pieces, copies),
      docs: [...new Set(copies.map(({ doc }) => doc))],
    })
    const fitting = new Set([...copies, ...made.different])
    const others = near.filter((copy) => !fitting.has(copy))
    // A copy that is only too untidy to be given back exactly can still be given the common version.
    const unified = this.#unifies && !pieces.some(isValue) ? others : []
    const usual = textOfTokens(tokensIn(copies[0] as Copy))
    this.drift.push(
      ...driftIn(name, pieces, copies),
      ...Array.from(
        groupBy(others, (copy) => textOfTokens(tokensIn(copy))),
        ([text, alike]) =>
          driftOf(
            name,
            alike.map(({ doc }) => doc.path),
            usual,
            text,
          ),
      ),
    )
    ;(this.templates.at(-1) as Template).docs.push(...unified.map(({ doc }) => doc))
    for (const copy of [...copies, ...unified]) this.#pending.push({ copy, name })
    return [...copies, ...unified]
  }

  /** What is tiny, or is a passage that a few pages happen to share, is easier to read where it stands. */
  #isWorthIt(kind: string, model: Token[], made: Fitted, isFrame: boolean): boolean {
    const [size, saving] = [sizeOf(model), savingOf(model, made)]
    if (saving < 32 || this.templates.length >= MOST_TEMPLATES) return false
    const share = made.copies.length / this.#docs.length
    if (!isFrame) return true
    const unframed = made.copies.filter(({ doc }) => !this.#framed.get(kind)?.has(doc))
    const isMajor = saving >= Math.max(this.#saved / 10, this.#total / 100)
    if (2 * unframed.length < made.copies.length) return isMajor || (share >= 1 / 2 && size >= 150)
    // Another family of pages has a frame of its own, at the edge of the document or around a landmark.
    const isAnchored = model.some(({ kind, name }) => kind === 'call' || /^(?:html|head|body)$/.test(name))
    return share >= 1 / 2 || ((isAnchored || isMajor) && size >= (share >= 1 / 4 ? 100 : 250))
  }

  /** As many of the copies as one readable template can give back. */
  #fitted(near: Copy[], mostChoices: number): Fitted | undefined {
    let copies = near
    const different: Copy[] = []
    for (
      let round = 0;
      round < 6 && new Set(copies.map(({ doc }) => doc)).size >= this.#shapes.fewest;
      round++
    ) {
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

  /** From the end of each page, so that the indexes of the others still hold. */
  #putIn(): void {
    for (const { copy, name } of this.#pending.sort((one, other) => other.copy.start - one.copy.start)) {
      const { doc, start, end } = copy
      const { gap, offset } = doc.tokens[start] as Token
      const call: Token = {
        kind: 'call',
        name,
        gap,
        offset,
        raw: textOfTokens(tokensIn(copy)),
        shape: this.#shapes.numberOf(`&${name}`),
      }
      doc.tokens = doc.tokens.toSpliced(start, end - start, call)
    }
    this.#pending = []
  }
}

/** In bytes, less a line of front matter for each value. */
function savingOf(model: Token[], { copies, pieces }: Fitted): number {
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

function tokensIn({ doc, start, end }: Range): Token[] {
  return doc.tokens.slice(start, end)
}

/** The part of a window that runs from the reference's first token to its last. */
function narrowed(window: Range, aligner: Aligner): Range | undefined {
  const alignment = aligner.align(tokensIn(window))
  if (alignment?.[1] !== 1 || alignment.at(-2) !== 1) return undefined
  return {
    doc: window.doc,
    start: window.start + (alignment[0] as number),
    end: window.end - (alignment.at(-1) as number),
  }
}

function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>()
  for (const item of items) {
    const key = keyOf(item)
    if (!groups.get(key)?.push(item)) groups.set(key, [item])
  }
  return groups
}
