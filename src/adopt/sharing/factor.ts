import type { CurrentMark } from '../../config/settings.ts'
import { type Doc, sizeOf, type Token, textOfTokens } from '../tokens.ts'
import { Aligner, cellsOf } from './align.ts'
import { findCurrentMarks } from './current-marks.ts'
import { type Drift, driftIn, driftOf } from './drift.ts'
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
import { freeName, Printer } from './print-template.ts'
import { Shapes } from './shapes.ts'
import { type Copy, type Cut, cutInto, isChoice, isValue } from './slots.ts'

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

// How much of a template a copy may lack or add.
const NEAR = 0.35
const MOST_TEMPLATES = 24

/** Cuts what the pages share out of them: first the menus, then other landmarks, and then the runs around those. */
export function factor(docs: readonly Doc[], unifies: boolean): Factored {
  const factoring = new Factoring(docs, unifies)
  const current = findCurrentMarks(docs, (doc) => landmarksOf(doc, nameOfMenu))
  factoring.takeLandmarks(docs.flatMap(libraryItemsOf))
  factoring.takeNamed(nameOfMenu)
  factoring.takeNamed(nameOfPart)
  factoring.takeFrames()
  return { templates: factoring.templates, current, drift: factoring.drift }
}

class Factoring {
  readonly templates: Template[] = []
  readonly drift: Drift[] = []
  readonly #docs: readonly Doc[]
  readonly #shapes: Shapes
  readonly #printer: Printer
  readonly #unifies: boolean
  readonly #frames = new Set<string>()
  /** The uses that are still to be put into the pages. */
  #pending: { copy: Copy; name: string }[] = []

  constructor(docs: readonly Doc[], unifies: boolean) {
    this.#docs = docs
    this.#shapes = new Shapes(docs)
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
    for (const { reference, windows } of framesOf(
      this.#docs,
      this.#shapes,
      ({ kind, name }) => kind === 'call' && this.#frames.has(name),
    )) {
      const count = this.templates.length
      this.#take(nameOfFrame(reference), reference, windows, true)
      if (this.templates.length > count) this.#frames.add((this.templates.at(-1) as Template).name)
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
    const made = this.#fitted(near)
    // What few pages share, or what is tiny, is easier to read where it stands.
    const saving = made
      ? (made.copies.length - 1) * sizeOf(model) -
        40 *
          made.copies.length *
          made.pieces.filter((piece) => isValue(piece) && piece.hint !== 'title').length
      : 0
    const isMinor = isFrame && !!made && made.copies.length < this.#docs.length / 4 && sizeOf(model) < 400
    if (!made || saving < 32 || isMinor || this.templates.length >= MOST_TEMPLATES) return []

    const { copies, pieces } = made
    const name = freeName(wanted, new Set(this.templates.map((each) => each.name)))
    this.templates.push({
      name,
      text: this.#printer.print(name, pieces, copies),
      docs: [...new Set(copies.map(({ doc }) => doc))],
    })
    const fitting = new Set(copies)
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

  /** As many of the copies as one readable template can give back. */
  #fitted(near: Copy[]): (Cut & { copies: Copy[] }) | undefined {
    let copies = near
    for (
      let round = 0;
      round < 6 && new Set(copies.map(({ doc }) => doc)).size >= this.#shapes.fewest;
      round++
    ) {
      const plain = cutInto(copies, 'plain')
      const cost = ({ pieces, misfits }: Cut) =>
        misfits.size * 4 + pieces.filter((piece) => isChoice(piece) || isValue(piece)).length
      const rooted =
        cost(plain) > 0 && copies.some(({ doc }) => doc.folder) ? cutInto(copies, 'rooted') : plain
      const cut = cost(rooted) < cost(plain) ? rooted : plain
      if (cut.misfits.size === 0) return { ...cut, copies }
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

function nameOfFrame(range: Range): string {
  const tokens = tokensIn(range)
  const [{ offset }] = tokens as [Token]
  const body = range.doc.tokens.find(
    ({ kind, name }) => name === 'body' || (kind === 'end' && name === 'head'),
  )
  if (tokens.some(({ name }) => /^(?:head|title|meta)$/.test(name)) || (body && offset < body.offset))
    return 'head'
  if (offset < range.doc.core.start || range.doc.core.start < 0) return 'header'
  return tokens.every(({ kind }) => kind === 'whole') ? 'scripts' : 'ending'
}

function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>()
  for (const item of items) {
    const key = keyOf(item)
    if (!groups.get(key)?.push(item)) groups.set(key, [item])
  }
  return groups
}
