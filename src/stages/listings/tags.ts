import { hash } from 'node:crypto'
import {
  type BuildContext,
  type EntityContext,
  type EntityResult,
  flagOf,
  type GeneratedPage,
  type Module,
  type Term,
  termsOf,
} from 'htmledit/module'
import { escapeText } from 'htmledit/tree'
import { encodePath } from 'htmledit/url'

export const tags: Module = {
  name: 'htmledit:tags',
  version: '1.0.0',
  pure: true,
  generate: tagPages,
  entities: { tags: Object.assign(tagList, { takes: [] }) },
}

const folderAt = (slug: string) => `tags/${slug}/`

/** Where a tag's page is when another tag has its slug. */
function spareFolderOf({ slug, key }: Term): string {
  return folderAt(`${slug}-${hash('sha1', key).slice(0, 6)}`)
}

/** Each tag's folder, by its key. A slug goes to the tag that is spelled like it, else to the first. */
function foldersOf(terms: Map<string, Term>): Map<string, string> {
  const owners = new Map<string, string>()
  for (const { key, slug } of terms.values()) if (key === slug || !owners.has(slug)) owners.set(slug, key)
  return new Map(
    Array.from(terms, ([key, term]) => [
      key,
      owners.get(term.slug) === key ? folderAt(term.slug) : spareFolderOf(term),
    ]),
  )
}

function tagPages(build: BuildContext): GeneratedPage[] {
  const tagTemplate = build.template('tag')
  if (!tagTemplate) return []
  const listed = build.pages.filter(({ data }) => flagOf(data.listed) !== false)
  const terms = new Map<string, Term>()
  for (const { data } of listed)
    for (const term of termsOf(data.tags)) if (!terms.has(term.key)) terms.set(term.key, term)
  const folders = foldersOf(terms)

  // Where spaced tags were once one tag, its address leads to the first of them.
  const taken = new Set(folders.values())
  const aliases = new Map<string, string[]>()
  for (const { formerly, data } of listed) {
    const [[former], [first]] = formerly?.tag ? [termsOf(formerly.tag), termsOf(data.tags)] : [[], []]
    if (
      !former ||
      !first ||
      taken.has(folderAt(former.slug)) ||
      build.files.has(`${folderAt(former.slug)}index.html`)
    )
      continue
    taken.add(folderAt(former.slug))
    aliases.set(first.key, [...(aliases.get(first.key) ?? []), encodePath(folderAt(former.slug))])
  }

  const { paginate } = tagTemplate.data
  return [...terms.values()].flatMap(({ key, name: tag }) => {
    const path = `${folders.get(key)}index.html`
    const data = {
      title: tag,
      ...tagTemplate.data,
      ...(aliases.has(key) ? { aliases: aliases.get(key) } : {}),
      tag,
      listed: false,
      paginate: paginate && { from: '', ...paginate, tag },
    }
    // A page that the site already has for a tag wins.
    return build.files.has(path) ? [] : { path, value: '&tag;', data }
  })
}

async function tagList({ lookUp, urlOf }: EntityContext): Promise<EntityResult> {
  // In a listing's template, these are the item's.
  const terms = termsOf(await lookUp((await lookUp('item.url')) ? 'item.tags' : 'page.tags'))
  const items = terms.map((term) => {
    const folders = [...(term.key === term.slug ? [] : [spareFolderOf(term)]), folderAt(term.slug)]
    const url = folders.map((folder) => urlOf(`${folder}index.html`)).find(Boolean)
    const label = escapeText(term.name)
    return `<li>${url ? `<a href="${url}" rel="tag">${label}</a>` : label}</li>\n`
  })
  return { html: items.length > 0 ? `<ul class="tags">\n${items.join('')}</ul>` : '' }
}
