import {
  didYouMean,
  type EntityContext,
  type EntityResult,
  type GeneratedPage,
  isHtmlPage,
  isNotFoundPage,
  type Module,
} from 'htmledit/module'
import { escapeAttribute } from 'htmledit/tree'
import { resolvePath } from 'htmledit/url'
import type { MenuEntry } from './entry.ts'
import { linkOf, listOf } from './print-menu.ts'
import { folderNames, menuOf } from './site-menu.ts'

/** `&menu;`, `menu.previous`, `menu.next` and `&breadcrumbs;`. */
export const menu: Module = {
  name: 'htmledit:menu',
  version: '1.0.0',
  pure: true,
  entities: {
    menu: Object.assign(nested, { takes: ['value', 'depth'], lists: true }),
    breadcrumbs: Object.assign(breadcrumbs, { takes: [], lists: true }),
  },
  values: {
    menu(context) {
      const site = menuOf('', context.page.localized?.code, context)
      const position = site?.placeOf(context.page)?.position ?? Number.NaN
      const at = (index: number) => site?.sequence[index] && itemOf(site.sequence[index], [])
      return { first: at(0), previous: at(position - 1), next: at(position + 1) }
    },
  },
  /** As in mdBook, a book with no home page opens at its first chapter, or else at any page. */
  generate(build) {
    const languages = build.languages.length > 0 ? build.languages : [{ code: undefined, folder: '' }]
    return (build.config.themeParts ? languages : []).flatMap(({ code, folder }): GeneratedPage | [] => {
      const first = build.files.has(`${folder}index.html`)
        ? undefined
        : (menuOf('', code, build)?.sequence[0]?.page ??
          build.pages.find(
            (page) => page.localized?.code === code && isHtmlPage(page) && !isNotFoundPage(page),
          ))
      if (!first) return []
      const data = {
        permalink: `/${folder}`,
        canonical: first.url,
        listed: false,
        search: false,
        sitemap: false,
        aliases: [],
        redirect_from: undefined,
        translationKey: undefined,
      }
      return { path: `${folder}index${first.path.slice(first.path.lastIndexOf('.'))}`, copyOf: first, data }
    })
  },
}

/** An entry, as a body or a template sees it. */
function itemOf(entry: MenuEntry, trail: readonly MenuEntry[]): object {
  const { title, url, page, children, isPart = false } = entry
  return {
    title,
    url,
    page,
    part: isPart,
    current: trail.at(-1) === entry,
    open: trail.includes(entry),
    get children() {
      return children.map((child) => itemOf(child, trail))
    },
    toString: () => title,
  }
}

async function nested(context: EntityContext): Promise<EntityResult> {
  const { args, page, repeats, filters, select, warn } = context
  const depth = Number(args.depth ?? Infinity)
  if (!(depth >= 1))
    warn(`depth=${args.depth} is not a whole number of 1 or more.`, {
      code: 'bad-argument',
      fix: 'Write, for example, depth=2.',
    })
  const typed = resolvePath('', `/${(args.value ?? '').trim().replaceAll('\\', '/').normalize()}/.`)
  const { folder: own } = context.languageOf()
  const folder = own && typed.startsWith(own) ? typed.slice(own.length) : typed
  const found = menuOf(folder, page.localized?.code, context)
  if (!found && !folderNames(context.pages).has(folder.slice(0, -1)))
    warn(`There are no pages in "${args.value}".`, {
      code: 'bad-argument',
      fix: didYouMean(folder.slice(0, -1), folderNames(context.pages)) ?? 'Name a folder of the source.',
    })
  if (!found || found.entries.length === 0) return { html: '' }
  const trail = found.placeOf(page)?.trail ?? []
  if (repeats) return { items: await select(found.entries.map((entry) => itemOf(entry, trail))) }
  if (filters || args.join !== undefined)
    warn('where= and join= need a body here.', {
      code: 'bad-argument',
      fix: 'Write &menu;…&/menu;, or remove them.',
    })
  const label = escapeAttribute(context.languageOf().labels.menu ?? '')
  return {
    html: `<nav class="menu" aria-label="${label}">\n${listOf(found.entries, trail, depth >= 1 ? depth : Infinity)}\n</nav>`,
  }
}

/** From the home page down to this one. A home page has none. */
async function breadcrumbs(context: EntityContext): Promise<EntityResult> {
  const { args, page, repeats, select, urlOf } = context
  const { folder, labels } = context.languageOf()
  const home = urlOf(`${folder}index.html`)
  if (page.url === home) return { html: '' }
  const inMenu = menuOf('', page.localized?.code, context)?.placeOf(page)?.trail
  const below = (inMenu ?? [{ title: page.title, url: page.url, children: [] }]).filter(
    ({ url }) => !home || url !== home,
  )
  const trail = [...(home ? [{ title: labels.home ?? '', url: home, children: [] }] : []), ...below]
  if (repeats) return { items: await select(trail.map((entry) => itemOf(entry, trail))) }
  const links = trail.map((entry) => linkOf(entry, entry === trail.at(-1)))
  if (args.join !== undefined) return { html: links.join(escapeAttribute(args.join)) }
  const items = links.map((link) => `<li>${link}</li>\n`).join('')
  return {
    html: `<nav class="breadcrumbs" aria-label="${escapeAttribute(labels.breadcrumbs ?? '')}">\n<ol>\n${items}</ol>\n</nav>`,
  }
}
