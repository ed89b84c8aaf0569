import { decodeHTML } from 'entities/decode'
import { collapseSpace } from '../../text/list.ts'
import type { Doc } from '../tokens.ts'
import { withRootEntity } from '../urls.ts'
import { type Choice, type Copy, isChoice, type Piece } from './slots.ts'
import { camelCase, commonEnds, type Value } from './values.ts'

// A value that this share of the pages has is the template's default, and any other is drift.
const USUAL = 0.6

/** The value that most copies have, if the others look like slips. */
export function usualOf({ hint, isUrl, values }: Value): string | undefined {
  if (
    isUrl ||
    /^(?:title|description|heading|body)|^meta(?!Copyright|Author|Generator)/.test(hint) ||
    values.includes('')
  )
    return undefined
  const counts = new Map<string | undefined, number>()
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1)
  const [[value, count]] = [...counts].sort((one, other) => other[1] - one[1]) as [[string, number]]
  return count >= USUAL * values.length || (hint === 'year' && count >= values.length / 2) ? value : undefined
}

/** Writes templates, and gives their pages the front matter that those read. */
export class Printer {
  readonly #unifies: boolean
  /** The flags that the template in hand may use again. Pages that differ in two templates do so for two reasons. */
  #ownFlags = new Set<string>()
  /** The pages that have each flag, and those for which it is read. */
  readonly #flags = new Map<string, Set<Doc>>()
  readonly #readers = new Map<string, Set<Doc>>()

  constructor(unifies: boolean) {
    this.#unifies = unifies
  }

  print(name: string, pieces: readonly Piece[], copies: readonly Copy[]): string {
    this.#ownFlags = new Set()
    const texts = pieces.map((piece) => {
      if (typeof piece === 'string') return piece
      return isChoice(piece) ? this.#choice(piece, copies) : this.#value(piece, name, copies)
    })
    return withRootEntity(texts.join(''))
  }

  #value(value: Value, template: string, copies: readonly Copy[]): string {
    const usual = usualOf(value)
    const literal = usual?.replace(
      /[&<>"']/g,
      (sign) => ({ '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' })[sign] as string,
    )
    if (this.#unifies && literal !== undefined) return literal
    const { hint, values } = value
    const wanted = values.map((each) => (each === usual || each === '' ? undefined : each))
    const fits = (key: string, isNew: boolean) =>
      copies.every(
        ({ doc }, at) =>
          doc.keys.get(key) === wanted[at] ||
          (isNew && !doc.keys.has(key) && !this.#readers.get(`.${key}`)?.has(doc)),
      )
    const stem = hint === 'text' ? camelCase(`${template} text`) : hint
    let key =
      usual === undefined && hint !== 'title' && !values.includes('')
        ? ['title', 'description'].find((each) => fits(each, false))
        : undefined
    for (let count = 1; !key; count++)
      if (fits(count > 1 ? stem + count : stem, true)) key = count > 1 ? stem + count : stem
    for (const [at, { doc }] of copies.entries()) {
      this.#note(this.#readers, `.${key}`, doc)
      if (wanted[at] !== undefined) doc.keys.set(key, wanted[at])
    }
    if (key === 'heading' && !values.includes('')) return '&page.heading(default=&page.title;);'
    // A new page that lacks the key is told so.
    if (key === 'title' || (key !== 'description' && !wanted.includes(undefined))) return `&page.${key};`
    return `&page.${key}(default=${literal && /^[\w.-]+$/.test(literal) ? literal : `"${(literal ?? '').replaceAll('\\', '\\\\')}"`});`
  }

  #choice(choice: Choice, copies: readonly Copy[]): string {
    const [usual, ...others] = choice.variants as [Choice['variants'][0], ...Choice['variants']]
    if (this.#unifies && !choice.isState) return usual.text
    const [head, tail] = sharedEnds(choice.variants.map(({ text }) => text))
    const middle = (text: string) => text.slice(head, text.length - tail)
    const chosen = others.reduceRight((otherwise, variant) => {
      const flag = this.#flagFor(variant, choice, copies)
      if (!middle(variant.text) && others.length === 1)
        return `&if(not page.flags has ${flag});${otherwise}&/if;`
      return `&if(page.flags has ${flag});${middle(variant.text)}${otherwise && `&else;${otherwise}`}&/if;`
    }, middle(usual.text))
    return usual.text.slice(0, head) + chosen + usual.text.slice(usual.text.length - tail)
  }

  /** One flag serves every place at which the same pages differ. */
  #flagFor(variant: Choice['variants'][0], choice: Choice, copies: readonly Copy[]): string {
    const having = new Set(variant.copies.map((at) => (copies[at] as Copy).doc))
    const fits = ([name, docs]: [string, Set<Doc>]) =>
      (choice.isState || this.#ownFlags.has(name)) &&
      copies.every(({ doc }) => docs.has(doc) === having.has(doc))
    let flag = [...this.#flags].find(fits)?.[0]
    const stem = nameOfVariant(variant.text, choice, copies[0] as Copy)
    for (let count = 1; !flag; count++)
      if (!this.#flags.has(count > 1 ? stem + count : stem)) flag = count > 1 ? stem + count : stem
    this.#ownFlags.add(flag)
    for (const doc of having) {
      this.#note(this.#flags, flag, doc)
      doc.flags.add(flag)
    }
    return flag
  }

  #note(map: Map<string, Set<Doc>>, key: string, doc: Doc): void {
    map.set(key, (map.get(key) ?? new Set()).add(doc))
  }
}

/** What the variants may share outside the condition: their leading space, or all of a tag but some words of one value. */
function sharedEnds(texts: string[]): [number, number] {
  const [head, tail] = commonEnds(texts, (character) => !/[\s"'<>]/.test(character))
  const middles = texts.map((text) => text.slice(head, text.length - tail))
  const before = (texts[0] as string).slice(0, head)
  const isSimple =
    middles.every((text) => !/["'<>=&]/.test(text)) &&
    !/<(?:!|\?|script|style|textarea)|<\/?[\w-]*$/i.test(before)
  return isSimple ? [head, tail] : [/^\s*/.exec(before)?.[0].length ?? 0, 0]
}

/** After the words that it has, or else the first that follow it. */
function nameOfVariant(text: string, { variants, column, isState }: Choice, { cells }: Copy): string {
  const usual = variants[0]?.text ?? ''
  if (text.replace(/\s/g, '') === usual.replace(/\s/g, '')) return 'spacing'
  const wordsIn = (html: string) =>
    collapseSpace(decodeHTML(/<!--(.*?)-->/s.exec(html)?.[1] ?? html.replace(/<[^>]*>|&[\w.]+;/g, ' ')))
  const following =
    cells
      .slice(column)
      .flat()
      .find(({ kind }) => kind === 'text')?.raw ?? ''
  const own = isState ? '' : wordsIn(text) || wordsIn(usual)
  const element = isState ? undefined : /<([a-z]\w*)/i.exec(text.trim() ? text : usual)?.[1]
  const words = (own || element || wordsIn(following)).split(' ').slice(0, 2).join(' ')
  const name = camelCase(`${!isState && !text.trim() ? 'no ' : ''}${words}`)
  return /^\p{L}/u.test(name) && !/^(?:and|or|not|true|false|null|yes|no|on|off)$/.test(name)
    ? name
    : 'variant'
}
