import { decodeHTMLAttribute } from 'entities/decode'
import { percentDecoded } from 'htmledit/url'

// What follows `](`, a definition's colon, or an attribute's `=`.
const TARGET =
  /(?:\]\(\s*|\]:\s*|=\s*)(?=<([^<>\n]+)>|"([^"\n]*)"|'([^'\n]*)'|((?:[^\s()<>"]|\([^\s()]{0,200}\)){1,2000}))/dg
// A fence, a code span, a comment, or raw text. One that is never closed runs to the end.
const QUOTED =
  /^[ \t>]*(`{3,}(?!`)(?!.*`)|~{3,}(?!~)).*\n[\s\S]*?(?:^[ \t>]*\1|(?![\s\S]))|(?<!`)(`{1,8})[^`\n]+\2|<!--[\s\S]*?(?:-->|(?![\s\S]))|<(script|textarea)\b[\s\S]*?(?:<\/\3|(?![\s\S]))/gim

/** Finds where links were written in one file's text. */
export class LinkLocator {
  readonly #text: string
  /** Markdown's links have no position, so they are looked up by their spelling. */
  #offsets: Map<string, number[]> | undefined
  readonly #used = new Map<string, number>()

  constructor(text: string) {
    this.#text = text
  }

  /** Asked again for the same link, it gives its next place. */
  find(written: string, tagOffset: number): { offset: number; length?: number } | undefined {
    if (tagOffset >= 0) {
      const within = this.#text.slice(tagOffset, tagOffset + 2000 + written.length).indexOf(written)
      return within < 0 ? { offset: tagOffset } : { offset: tagOffset + within, length: written.length }
    }
    this.#offsets ??= this.#findTargets()
    const decoded = decodeHTMLAttribute(written)
    for (const spelling of [written, decoded, percentDecoded(decoded)]) {
      const offsets = this.#offsets.get(spelling)
      if (!offsets) continue
      const used = this.#used.get(spelling) ?? 0
      this.#used.set(spelling, used + 1)
      return { offset: offsets[used % offsets.length] as number, length: spelling.length }
    }
    return undefined
  }

  #findTargets(): Map<string, number[]> {
    const offsets = new Map<string, number[]>()
    for (const match of this.#text.matchAll(TARGET)) {
      const group = match.findIndex((each, index) => index > 0 && each !== undefined)
      const offset = match.indices?.[group]?.[0] ?? match.index
      const target = match[group] as string
      if (!offsets.get(target)?.push(offset)) offsets.set(target, [offset])
    }
    let unquoted: string | undefined
    for (const [target, all] of offsets) {
      if (all.length === 1) continue
      unquoted ??= this.#text.replace(QUOTED, (quoted) => '\0'.repeat(quoted.length))
      // A sample of a link is not the link.
      const real = all.filter((offset) => unquoted?.[offset] !== '\0')
      if (real.length > 0) offsets.set(target, real)
    }
    return offsets
  }
}
