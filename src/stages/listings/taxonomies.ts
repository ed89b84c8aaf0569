import { hash } from 'node:crypto'
import type { EntityContext, ResolvedConfig, Term } from 'htmledit/module'

export function isTaxonomy(key: string, { taxonomies }: ResolvedConfig): boolean {
  return key === 'tags' || !!taxonomies?.includes(key)
}

/** `under` is the taxonomy's name, after its language's folder. */
export function folderAt(slug: string, under: string): string {
  return `${under}/${slug}/`
}

/** Where a tag's page is when another tag has its slug. */
function spareFolderOf({ slug, key }: Term, taxonomy: string): string {
  return folderAt(`${slug}-${hash('sha1', key).slice(0, 6)}`, taxonomy)
}

/** Each tag's folder, by its key. A slug goes to the tag that is spelled like it, else to the first. */
export function foldersOf(terms: Map<string, Term>, taxonomy: string): Map<string, string> {
  const owners = new Map<string, string>()
  for (const { key, slug } of terms.values()) if (key === slug || !owners.has(slug)) owners.set(slug, key)
  return new Map(
    Array.from(terms, ([key, term]) => [
      key,
      owners.get(term.slug) === key ? folderAt(term.slug, taxonomy) : spareFolderOf(term, taxonomy),
    ]),
  )
}

/** The URL of a tag's page, if it has one. */
export function urlOfTerm(
  term: Term,
  taxonomy: string,
  { urlOf }: Pick<EntityContext, 'urlOf'>,
): string | undefined {
  const spare = term.key === term.slug ? undefined : urlOf(`${spareFolderOf(term, taxonomy)}index.html`)
  return spare ?? urlOf(`${folderAt(term.slug, taxonomy)}index.html`)
}
