import { slug } from 'github-slugger'
import { listOf } from './list.ts'

/** A tag, or the like. */
export interface Term {
  name: string
  /** The same for two spellings of one term, which differ in case or in punctuation that says nothing. */
  key: string
  /** Names its page. Two terms may have one slug, as 1.10 and 11.0 do. */
  slug: string
}

// A point says something before a word or between digits, and so do the signs that stand for words.
const IDLE_PUNCTUATION = /(?!^\.|(?<=\d)[.,:](?=\d)|[#&*@%_-])\p{P}/gu

/** The terms of a list, or of a comma-separated string, without repeats. */
export function termsOf(value: unknown): Term[] {
  const terms = listOf(value).map((name) => {
    const words = name.toLowerCase().normalize().replaceAll('/', ' ').replace(IDLE_PUNCTUATION, '')
    return { name, key: words.replace(/[\s-]+/g, '-').replace(/^-|-$/g, '') || name, slug: slugOf(name) }
  })
  const keys = new Set<string>()
  return terms.filter(({ key }) => !keys.has(key) && keys.add(key))
}

/** Text as one step of an address. `C`, `C++` and `C#` differ. */
export function slugOf(text: string): string {
  const spelled = text.trim().replaceAll('+', ' plus ').replaceAll('#', ' sharp ').replaceAll('/', ' ')
  const words = slug(spelled).replace(/-+/g, '-').replace(/^-|-$/g, '')
  return [...(words || Buffer.from(text.trim()).toString('hex'))].slice(0, 60).join('')
}

/** GitHub's id for a heading, numbered until it is not in `taken`, to which it is then added. */
export function claimHeadingId(text: string, taken: Map<string, number>): string {
  const words = text.trim()
  // The library's pattern takes milliseconds to compile, and has nothing to remove from these.
  const stem = (/^[\w -]*$/.test(words) ? words.toLowerCase().replaceAll(' ', '-') : slug(words)) || 'section'
  let id = stem
  while (taken.has(id)) {
    const count = (taken.get(stem) ?? 0) + 1
    taken.set(stem, count)
    id = `${stem}-${count}`
  }
  taken.set(id, 0)
  return id
}
