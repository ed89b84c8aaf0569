import type { HtmlTagDescriptor, ResolvedConfig as ViteConfig } from 'vite'
import type { ResolvedConfig } from '../../config/settings.ts'
import { rewriteCssUrls } from '../../markup/urls/css.ts'
import { insertion, markupOf } from '../../preview/inject.ts'
import type { Page } from '../../source/page.ts'
import { folderOf } from '../../system/paths.ts'
import type { Edit } from '../../text/edits.ts'
import { decodePath, isSitePath, resolvePath, splitUrl } from '../../text/url.ts'
import { type InlineStyle, styleEdit } from '../page/inline-styles.ts'
import { type AssetTag, type AssetUse, assetEdit } from '../page/page-assets.ts'
import { isConditional, type PageCode, pointedAt } from '../page/page-code.ts'
import type { Carrier } from './carrier.ts'
import { builtUrlOf, preloadsOf } from './chunk-links.ts'
import type { Entries } from './entries.ts'

/** The places in a page that wait for the bundle. */
export interface PagePlan {
  page: Page
  headEnd: number
  hasBaseTag: boolean
  /** One entry stands for all its scripts. */
  scripts: { uses: PageCode[]; entry: string } | undefined
  /** Each stays a file of its own, in its place, so that the cascade is the same as in dev. */
  sheets: { use: PageCode; files(): string[] }[]
  hints: PageCode[]
  styles: InlineStyle[]
  assetTags: AssetTag[]
}

export interface Bundled {
  vite: ViteConfig
  config: ResolvedConfig
  entries: Entries
  carrier: Carrier
  /** The file of the chunk that holds a module. */
  chunkWith(id: string): string | undefined
}

/** Points one page at the files of the bundle. */
export class PageEdits {
  /** The stylesheets that the page loads, once `all` has run. */
  readonly stylesheets: Set<string> = new Set()
  readonly #plan: PagePlan
  readonly #bundled: Bundled

  constructor(plan: PagePlan, bundled: Bundled) {
    this.#plan = plan
    this.#bundled = bundled
  }

  all(): Edit[] {
    const { sheets, hints, styles, assetTags } = this.#plan
    const { carrier, vite, chunkWith } = this.#bundled
    const assetUrlOf = (use: AssetUse) => carrier.urlOf(use, this.#urlOf)
    const pointed = (use: PageCode, files: string[]) => ({
      ...use,
      text: files.map((file) => pointedAt(use, this.#urlOf(file))).join(''),
    })
    return [
      ...sheets.map(({ use, files }) =>
        pointed(use, isConditional(use) ? files() : files().filter(this.#isNew)),
      ),
      ...hints.flatMap((use) => {
        const file = chunkWith(use.id as string)
        return file ? pointed(use, [file]) : []
      }),
      ...styles.map((style) => styleEdit(style, this.#compiled(style), assetUrlOf)),
      ...assetTags.map((each) => assetEdit(each, assetUrlOf, vite)),
      ...this.#scriptEdits(),
    ]
  }

  /** Under a relative base, a plugin counts the bundle's URLs from the entry's file, which it takes for the page. */
  rebased(tag: HtmlTagDescriptor, built: ReadonlySet<string>): HtmlTagDescriptor {
    if (!this.#plan.scripts || this.#bundled.config.base !== './') return tag
    const attrs = Object.entries(tag.attrs ?? {}).map(([name, value]) => {
      const path = typeof value === 'string' && decodePath(/^(?:\.\.?\/)+(.*)/.exec(value)?.[1] ?? '')
      return [name, path && built.has(path) ? this.#urlOf(path) : value]
    })
    return { ...tag, attrs: Object.fromEntries(attrs) }
  }

  readonly #urlOf = (fileName: string): string =>
    builtUrlOf(fileName, this.#plan, this.#bundled.config, this.#bundled.vite)

  readonly #isNew = (fileName: string): boolean =>
    !this.stylesheets.has(fileName) && Boolean(this.stylesheets.add(fileName))

  /** Vite has written its relative URLs for a file in the assets folder. */
  #compiled({ id }: InlineStyle): string | undefined {
    const compiled = this.#bundled.carrier.compiledStyle(id)
    return (
      compiled &&
      rewriteCssUrls(compiled.css, (url) => {
        if (!isSitePath(url) || url.startsWith('/')) return url
        const [path, suffix] = splitUrl(url)
        return this.#urlOf(resolvePath(folderOf(compiled.fileName), decodePath(path))) + suffix
      })
    )
  }

  #scriptEdits(): Edit[] {
    const { page, scripts, headEnd } = this.#plan
    if (!scripts) return []
    const files = this.#bundled.entries.filesOf(scripts.entry)
    const link = (rel: string) => (file: string) =>
      markupOf({ tag: 'link', attrs: { rel, crossorigin: true, href: this.#urlOf(file) } })
    const preloads = preloadsOf(files, page, this.#bundled.vite).map(link('modulepreload')).join('')
    // The set may run early only if every script in it may.
    const kept = scripts.uses.find(({ tag }) => !tag.find('async')) ?? scripts.uses[0]
    return [
      ...scripts.uses.map((use) => ({
        ...use,
        text: use === kept ? pointedAt(use, this.#urlOf(files.chunk.fileName)) + preloads : '',
      })),
      insertion(headEnd, files.stylesheets.filter(this.#isNew).map(link('stylesheet')).join('')),
    ]
  }
}
