import { slug } from 'github-slugger'

/** Names a tag's page. Tags with one slug are one tag, so `C`, `C++` and `C#` must differ. */
export function tagSlug(tag: string): string {
  const spelled = tag.trim().replaceAll('+', ' plus ').replaceAll('#', ' sharp ').replaceAll('/', ' ')
  const words = slug(spelled).replace(/-+/g, '-').replace(/^-|-$/g, '')
  return [...(words || Buffer.from(tag.trim()).toString('hex'))].slice(0, 60).join('')
}

/** GitHub's id for a heading, numbered until it is not in `taken`, to which it is then added. */
export function claimHeadingId(text: string, taken: Map<string, number>): string {
  const stem = slug(text.trim()) || 'section'
  let id = stem
  while (taken.has(id)) {
    const count = (taken.get(stem) ?? 0) + 1
    taken.set(stem, count)
    id = `${stem}-${count}`
  }
  taken.set(id, 0)
  return id
}
