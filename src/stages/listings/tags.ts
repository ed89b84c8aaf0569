import {
  type BuildContext,
  didYouMean,
  type EntityContext,
  type EntityResult,
  flagOf,
  type GeneratedPage,
  type Module,
  type Page,
  type Term,
  termsOf,
} from 'htmledit/module'
import { escapeText } from 'htmledit/tree'
import { encodePath } from 'htmledit/url'
import { plainList, SELECTING, selectionOf } from './options.ts'
import { folderAt, foldersOf, urlOfTerm } from './taxonomies.ts'

export const tags: Module = {
  name: 'htmledit:tags',
  version: '1.0.0',
  pure: true,
  generate: (build) =>
    [...new Set(build.config.taxonomies ?? ['tags'])].flatMap((key) => tagPages(key, build)),
  entities: { tags: Object.assign(tagList, { takes: SELECTING, lists: true }) },
}

function tagPages(taxonomy: string, build: BuildContext): GeneratedPage[] {
  const isAsked = build.config.taxonomies !== undefined
  // templates/tags.html is more likely the site's own `&tags;`.
  const names = taxonomy !== 'tags' ? [taxonomy, 'tag'] : isAsked ? ['tag', 'tags'] : ['tag']
  const name = names.find((each) => build.template(each))
  const template = name && build.template(name)
  if (!template) {
    if (isAsked)
      build.warn(`\`taxonomies\` has "${taxonomy}", and there is no template for its pages.`, {
        code: 'missing-template',
        fix: `Add ${names.map((each) => `${each}.html`).join(' or ')} to the templates.`,
      })
    return []
  }
  const listed = build.pages.filter(({ data }) => flagOf(data.listed) !== false)
  if (taxonomy !== 'tags' && listed.every(({ data }) => termsOf(data[taxonomy]).length === 0))
    build.warn(`\`taxonomies\` has "${taxonomy}", and no page has that key.`, {
      code: 'ignored-value',
      fix:
        didYouMean(taxonomy, new Set(listed.flatMap(({ data }) => Object.keys(data)))) ??
        'Give it to a page, or remove it.',
      severity: 'note',
    })
  const kind = { taxonomy, name: name as string, data: template.data }
  if (build.languages.length === 0) return pagesOfTerms(listed, kind, '', build)
  return build.languages.flatMap(({ code, folder }) =>
    pagesOfTerms(
      listed.filter(({ localized }) => localized?.code === code),
      { ...kind, data: { ...kind.data, lang: code } },
      folder,
      build,
    ),
  )
}

/** `template` is the one that each tag's page shows, and `folder` that of the pages' language. */
function pagesOfTerms(
  listed: Page[],
  template: { taxonomy: string; name: string; data: Page['data'] },
  folder: string,
  build: BuildContext,
): GeneratedPage[] {
  const { taxonomy, name } = template
  const terms = new Map<string, Term>()
  for (const { data } of listed)
    for (const term of termsOf(data[taxonomy])) if (!terms.has(term.key)) terms.set(term.key, term)
  const folders = foldersOf(terms, folder + taxonomy)
  const aliases = folder + taxonomy === 'tags' ? formerAddresses(listed, folders, build) : new Map()
  const { paginate } = template.data
  return [...terms.values()].flatMap(({ key, name: tag }) => {
    const path = `${folders.get(key)}index.html`
    const data = {
      title: tag,
      ...template.data,
      ...(aliases.has(key) ? { aliases: aliases.get(key) } : {}),
      tag,
      taxonomy,
      listed: false,
      paginate: paginate && { from: '', ...paginate, tag, taxonomy },
    }
    // A page that the site already has for a tag wins.
    return build.files.has(path) ? [] : { path, value: `&${name};`, data }
  })
}

/** Where spaced tags were once one tag, its address leads to the first of them. */
function formerAddresses(
  pages: Page[],
  folders: Map<string, string>,
  { files }: BuildContext,
): Map<string, string[]> {
  const taken = new Set(folders.values())
  const aliases = new Map<string, string[]>()
  for (const { formerly, data } of pages) {
    const [[former], [first]] = formerly?.tag ? [termsOf(formerly.tag), termsOf(data.tags)] : [[], []]
    const folder = former && folderAt(former.slug, 'tags')
    if (!folder || !first || taken.has(folder) || files.has(`${folder}index.html`)) continue
    taken.add(folder)
    aliases.set(first.key, [...(aliases.get(first.key) ?? []), encodePath(folder)])
  }
  return aliases
}

/** `&tags;`, or `&tags(authors);`. In a list of pages, they are the item's. */
async function tagList(context: EntityContext): Promise<EntityResult> {
  const { args, list, lookUp, repeats, select } = context
  const taxonomy = args.value ?? 'tags'
  const owner = (await lookUp('loop.item.url')) ? 'loop.item' : (await lookUp('item.url')) ? 'item' : 'page'
  const { code, folder } = context.languageOf((await lookUp(owner)) as Page)
  const all = termsOf(await lookUp(`${owner}.${taxonomy}`)).map((term) => ({
    name: term.name,
    title: term.name,
    slug: term.slug,
    url: urlOfTerm(term, folder + taxonomy, context),
    get count() {
      return list({ tag: term.name, taxonomy, lang: code, shared: true }).length
    },
    toString: () => term.name,
  }))
  const items = await select(all, selectionOf(context))
  if (repeats) return { items }
  const links = items.map(({ name, url }) =>
    url ? `<a href="${url}" rel="tag">${escapeText(name)}</a>` : escapeText(name),
  )
  return plainList('tags', links, context)
}
