import { cutsOf, type Doc, isInCore, sizeOf, type Token } from '../tokens.ts'
import type { Range } from './landmarks.ts'
import type { Shapes } from './shapes.ts'

/** A place in a page from which a run is grown. */
interface Seed {
  doc: Doc
  index: number
  cuts: boolean[]
}

/** A run of tokens that most pages have around their own words. */
export interface Frame {
  reference: Range
  /** Where it may stand in each page that has its seed. */
  windows: Range[]
}

// A run goes on past a few pages that differ. They may still be near enough to use it.
const FEW = 0.15
const SMALLEST = 48
// A text that differs on each page costs a front matter key.
const VALUE_COST = 60
const SLACK = 24

const isEndOfHead = ({ kind, name }: Token) => kind === 'end' && name === 'head'
const closesDocument = ({ kind, name }: Token) => kind === 'end' && /^(?:head|body|html)$/.test(name)

/** Finds runs one by one, the most widely shared first. The pages change in between, as each becomes a template. */
export function* framesOf(
  docs: readonly Doc[],
  shapes: Shapes,
  isFrame: (token: Token) => boolean,
): Generator<Frame> {
  const counts = new Map<number, number>()
  const isFree = (doc: Doc, token: Token | undefined): token is Token =>
    !!token && !isFrame(token) && !isInCore(doc, token)
  for (const doc of docs) {
    const own = new Map<number, number>()
    for (const token of doc.tokens)
      if (isFree(doc, token) && !closesDocument(token)) own.set(token.shape, (own.get(token.shape) ?? 0) + 1)
    for (const [shape, count] of own)
      if (count === 1 && shape !== shapes.ownText) counts.set(shape, (counts.get(shape) ?? 0) + 1)
  }
  const seeds = [...counts]
    .filter(([, count]) => count >= shapes.fewest)
    .sort((one, other) => other[1] - one[1])
  const holders = new Map<number, Doc[]>(seeds.map(([shape]) => [shape, []]))
  for (const doc of docs)
    for (const shape of new Set(doc.tokens.map((token) => token.shape))) holders.get(shape)?.push(doc)
  const tried = new Set<Token>()
  const cutsByTokens = new WeakMap<Token[], boolean[]>()

  for (const [shape] of seeds) {
    // Each round takes one family of pages.
    for (let left = holders.get(shape) ?? [], round = 0; left.length >= shapes.fewest && round < 6; round++) {
      const found = left.flatMap((doc): Seed | [] => {
        const index = doc.tokens.findIndex((token) => token.shape === shape && isFree(doc, token))
        if (index < 0 || tried.has(doc.tokens[index] as Token)) return []
        const cuts = cutsByTokens.get(doc.tokens) ?? cutsOf(doc)
        cutsByTokens.set(doc.tokens, cuts)
        return { doc, index, cuts }
      })
      if (found.length < shapes.fewest) break
      const ahead = grow(found, 1, shapes, isFree, 0)
      const behind = grow(ahead.seeds, -1, shapes, isFree, ahead.worth)
      const [{ doc, index }] = behind.seeds as [Seed]
      const reference = { doc, start: index - behind.length, end: index + ahead.length + 1 }
      for (const seed of behind.seeds)
        for (const token of seed.doc.tokens.slice(seed.index - behind.length, seed.index + ahead.length + 1))
          tried.add(token)
      const agreeing = new Set(behind.seeds.map((seed) => seed.doc))
      left = left.filter((each) => !agreeing.has(each))
      const run = doc.tokens.slice(reference.start, reference.end)
      if (!ahead.isCut || !behind.isCut || sizeOf(run) < SMALLEST) continue
      const windows = found.map((seed) => {
        const slack = agreeing.has(seed.doc) ? 0 : SLACK
        let [start, end] = [seed.index, seed.index + 1]
        while (seed.index - start < behind.length + slack && isFree(seed.doc, seed.doc.tokens[start - 1]))
          start--
        while (end - seed.index <= ahead.length + slack && isFree(seed.doc, seed.doc.tokens[end])) end++
        return { doc: seed.doc, start, end }
      })
      yield { reference, windows }
    }
  }
}

/** Follows the pages in one direction while they agree, and ends at the cut up to which most is shared. */
function grow(
  given: Seed[],
  step: 1 | -1,
  shapes: Shapes,
  isFree: (doc: Doc, token: Token | undefined) => token is Token,
  worthSoFar: number,
): { seeds: Seed[]; length: number; worth: number; isCut: boolean } {
  let seeds = given
  let worth = worthSoFar + (step > 0 ? sizeOf([given[0]?.doc.tokens[given[0].index] as Token]) : 0)
  let best = { seeds, length: 0, worth: Number.NEGATIVE_INFINITY, isCut: false }
  for (let length = 0; ; length++) {
    const [{ doc, index }] = seeds as [Seed]
    const at = index + step * length
    const votes = seeds.slice(0, 9).map((seed) => seed.cuts[seed.index + step * length + Number(step > 0)])
    if (2 * votes.filter(Boolean).length > votes.length && worth >= best.worth)
      best = { seeds, length, worth, isCut: true }
    const groups = new Map<number, Seed[]>()
    for (const seed of seeds) {
      const next = seed.doc.tokens[seed.index + step * (length + 1)]
      if (isFree(seed.doc, next) && !groups.get(next.shape)?.push(seed)) groups.set(next.shape, [seed])
    }
    const [most = []] = [...groups.values()].sort((one, other) => other.length - one.length)
    const next = most[0]?.doc.tokens[most[0].index + step * (length + 1)]
    if (!next || most.length < shapes.fewest || isEndOfHead(step > 0 ? (doc.tokens[at] as Token) : next))
      return best
    // Pages put their own styles and scripts last, and a run that is worth having ends where the families part.
    const mayDiffer = closesDocument(next) ? 0 : FEW * given.length
    if (most.length < seeds.length && given.length - most.length > mayDiffer && best.worth >= SMALLEST)
      return best
    seeds = most
    const isTitle = most[0]?.doc.tokens[most[0].index + step * (length + 1) - 1]?.name.match(/^(?:title|h1)$/)
    worth +=
      next.shape !== shapes.ownText
        ? sizeOf([next]) + Number(next.kind === 'call')
        : isTitle
          ? 0
          : -VALUE_COST
  }
}
