import type { EntityContext, EntityResult, Module, Page, StageContext } from 'htmledit/module'
import { escapeAttribute, escapeText, isStartOf, type Node, stage } from 'htmledit/tree'
import { encodePath } from 'htmledit/url'
import { labelFootnotes } from './footnote-labels.ts'
import { noteKeySlips, noteSiteSlips } from './slips.ts'

type Context = Pick<EntityContext, 'languageOf' | 'translationsOf' | 'urlOf'>

/** `page.translations`, `page.language`, `page.dir`, the switcher, and the words in Markdown's footnotes. */
export const languages: Module = {
  name: 'htmledit:languages',
  version: '1.0.0',
  pure: true,
  entities: { languages: Object.assign(switcher, { takes: [], lists: true }) },
  fields: {
    dir: (page, { languageOf }) => languageOf(page).dir,
    language: (page, context) =>
      page.localized && {
        ...about(page, context),
        folder: context.languageOf(page).folder,
        url: homeOf(context.languageOf(page), context) ?? encodePath(`/${context.languageOf(page).folder}`),
      },
    translations: (page, context) =>
      context
        .translationsOf(page)
        .map((other) => ({ ...about(other, context), url: other.url, title: other.title })),
  },
  prepare: noteKeySlips,
  stages: [
    stage(({ children }, context) => {
      const { config, page } = context
      if (config.labels || config.languages) labelFootnotes(children, context.languageOf().labels)
      if (page.localized) checkHtmlTag(children, context)
    }),
  ],
  finish: noteSiteSlips,
}

function about(page: Page, { languageOf }: Context): object {
  const { code, name, dir } = languageOf(page)
  return { lang: code, name, dir, toString: () => name }
}

function homeOf({ folder }: { folder: string }, { urlOf }: Context): string | undefined {
  return urlOf(`${folder}index.html`)
}

/** Each language leads to this page in it, else to its home page, else to any page that it has. */
async function switcher(context: EntityContext): Promise<EntityResult> {
  const { page, languageOf, list, repeats, select, translationsOf, args, warn } = context
  if (context.languages.length === 0)
    warn('&languages; is empty, since the config has no `languages`.', {
      code: 'missing-value',
      fix: 'Add them, or remove it.',
      severity: 'note',
    })
  const versions = [page, ...translationsOf(page)]
  const all = context.languages.flatMap((language) => {
    const { code, name, dir } = language
    const own = versions.find(({ localized }) => localized?.code === code)
    const url = own?.url ?? homeOf(language, context) ?? list({ lang: code, limit: 1 })[0]?.url
    return url
      ? {
          lang: code,
          name,
          dir,
          url,
          title: own?.title,
          current: own === page,
          translated: !!own,
          toString: () => name,
        }
      : []
  })
  const items = await select(all)
  if (repeats) return { items }
  const links = items.map(({ lang, name, url, current }) => {
    const tag = escapeAttribute(lang.replaceAll('_', '-'))
    return `<a href="${escapeAttribute(url)}" lang="${tag}" hreflang="${tag}"${current ? ' aria-current="page"' : ''}>${escapeText(name)}</a>`
  })
  if (args.join !== undefined || links.length === 0) return { html: links.join(escapeText(args.join ?? '')) }
  const label = escapeAttribute(languageOf().labels.languages ?? '')
  return {
    html: `<nav class="languages" aria-label="${label}">\n<ul>\n${links.map((link) => `<li>${link}</li>\n`).join('')}</ul>\n</nav>`,
  }
}

/** One layout serves every language, and may still name just one. */
function checkHtmlTag(nodes: Node[], { languageOf, warn }: StageContext): void {
  const tag = nodes.find((node) => node.type === 'startTag')
  if (!isStartOf(tag, 'html')) return
  const { code, dir } = languageOf()
  const base = (each: string) => each.toLowerCase().split(/[-_]/)[0]
  const declared = tag.get('lang')
  const at = { origin: tag.origin, offset: tag.offset, length: 5 }
  const fix = 'Write <html lang="&page.lang;" dir="&page.dir;">.'
  if (declared && base(declared) !== base(code))
    warn(`This says lang="${declared}" on a page in "${code}".`, {
      code: 'ignored-value',
      at,
      fix: tag.origin.kind === 'page' ? `Put lang: ${declared} in its front matter, or correct this.` : fix,
    })
  else if (dir === 'rtl' && !nodes.some((node) => node.type === 'startTag' && node.get('dir') !== undefined))
    warn(`A page in "${code}" runs from right to left, and nothing here says so.`, {
      code: 'ignored-value',
      at,
      fix,
      severity: 'note',
    })
}
