import { MappedText } from '../../text/mapped-text.ts'

export interface Folding {
  ignoreCase: boolean
  ignoreAccents: boolean
  /** Whether soft hyphens and the like, which no reader sees, are passed over. */
  ignoreInvisible: boolean
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: a stray one must not hide a word.
const INVISIBLE = /[\0-\x08\x0E-\x1F\x7F\xAD\u200B\u2060\uFEFF]/g
const BEYOND_ASCII = /[^\t-\r -~]+/g
const CLUSTER = /[\u1100-\u11FF]{2,8}|\P{M}\p{M}{1,32}|[^\t-\r -~]/gu
// The vowel signs of Indic scripts and the voicing marks of kana are no accents, and й is a letter of its own.
const ACCENTS = /(?<![иИ])\u0306|[\u0300-\u0305\u0307-\u036F\u0591-\u05BD\u05C1\u05C2\u064B-\u065F]/g
const PLAIN_FORMS: Record<string, string> = {
  ...Object.fromEntries('øo ØO łl ŁL đd ĐD ħh ĦH ıi'.split(' ').map((pair) => [...pair])),
  ...{ '‘': "'", '’': "'", '“': '"', '”': '"', æ: 'ae', Æ: 'AE', œ: 'oe', Œ: 'OE' },
}

/** Brings text to the form in which what should match is equal. */
export class Folder {
  readonly #folding: Folding
  readonly #known = new Map<string, string>()

  constructor(folding: Folding) {
    this.#folding = folding
  }

  fold(text: string): string {
    return this.map(text).text
  }

  /** Like `fold`, with the way back. */
  map(text: string): MappedText {
    const folded = new MappedText()
    let done = 0
    // Looking for clusters only where there can be any is ten times faster.
    for (const stretch of text.matchAll(BEYOND_ASCII)) {
      const from = Math.max(0, stretch.index - 1)
      for (const { 0: cluster, index } of text
        .slice(from, stretch.index + stretch[0].length)
        .matchAll(CLUSTER)) {
        const replacement = this.#foldCluster(cluster)
        if (replacement === cluster) continue
        folded.copy(this.#lower(text.slice(done, from + index)), done)
        done = from + index + cluster.length
        folded.substitute(replacement, from + index, done)
      }
    }
    folded.copy(this.#lower(text.slice(done)), done)
    return folded
  }

  /** Only ASCII is left to change by now, so no length changes. */
  #lower(text: string): string {
    return this.#folding.ignoreCase ? text.toLowerCase() : text
  }

  #foldCluster(cluster: string): string {
    let folded = this.#known.get(cluster)
    if (folded !== undefined) return folded
    const { ignoreCase, ignoreAccents, ignoreInvisible } = this.#folding
    folded = ignoreInvisible ? cluster.replace(INVISIBLE, '') : cluster
    if (ignoreAccents)
      folded = folded
        .normalize('NFD')
        .replace(ACCENTS, '')
        .replace(/./gu, (each) => PLAIN_FORMS[each] ?? each)
    // By way of the capitals, ß meets ss, ς meets σ and ﬁ meets fi.
    if (ignoreCase) folded = folded.toLowerCase().toUpperCase().toLowerCase()
    folded = folded.normalize()
    this.#known.set(cluster, folded)
    return folded
  }
}
