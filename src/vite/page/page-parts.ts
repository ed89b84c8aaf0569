import { isAbsolute } from 'node:path'
import type { ResolvedConfig as ViteConfig } from 'vite'
import type { StartTag } from '../../markup/start-tag.ts'
import { isStartOf, type Node } from '../../markup/tree.ts'
import { rewriteCssUrls } from '../../markup/urls/css.ts'
import { nodesOf } from '../../preview/inject.ts'
import { contentTypeOf } from '../../preview/send.ts'
import type { Snapshot } from '../../preview/snapshot.ts'
import type { Rendered } from '../../render/render-page.ts'
import type { Entry } from '../../site/entries.ts'
import type { Page } from '../../source/page.ts'
import { loadsAsCode } from '../../stages/links/uncompiled.ts'
import { pathFrom } from '../../system/paths.ts'
import { splitUrl } from '../../text/url.ts'
import type { SiteModules } from '../site-modules.ts'
import { type InlineStyle, importsIn, maskOf, styleTextAt, urlsInCss } from './inline-styles.ts'
import { CODE_FILE, Locator } from './locator.ts'
import { type AssetTag, type AssetUse, embedsAsset, isAssetFile, mayInline, urlsIn } from './page-assets.ts'
import { findPageCode, type PageCode } from './page-code.ts'
import { isBare, type Resolve, Specifiers } from './specifiers.ts'
import { WrittenLinks } from './written-links.ts'

/** All that a page has for Vite. */
export interface PageParts {
  nodes: Node[]
  /** Each has its `id`. */
  code: PageCode[]
  /** The module scripts and stylesheets that nothing resolves. */
  unresolved: PageCode[]
  styles: InlineStyle[]
  assetTags: AssetTag[]
  /** The paths that it names in any other way, which must be published as they are. */
  linked: Set<string>
  /** Those of them that a browser will run or apply. */
  loadedRaw: string[]
  written: WrittenLinks
}

export interface ReaderOptions {
  snapshot: Snapshot
  vite: ViteConfig
  modules: SiteModules
  resolve: Resolve
  /** Whether the site's own pictures, fonts and media are Vite's too. */
  hashesAssets: boolean
}

interface Reading {
  parts: PageParts
  pathOf(url: string): string | undefined
}

/** An included fragment's URLs count from the pages that include it, and are handled there. */
export function isVitePage({ output, isFragment }: Page): boolean {
  return contentTypeOf(output) === 'text/html' && !isFragment
}

/** Finds the parts of finished pages, for the dev server and the build alike. */
export class PageReader {
  readonly locator: Locator
  readonly specifiers: Specifiers
  readonly #options: ReaderOptions

  constructor(options: ReaderOptions) {
    this.#options = options
    this.locator = new Locator(options.snapshot, options.vite)
    this.specifiers = new Specifiers(options.vite, options.resolve)
  }

  async read(html: string, entry: Entry, rendered: Rendered): Promise<PageParts> {
    const { page, file } = entry
    const nodes = nodesOf(html)
    const written = new WrittenLinks(page, rendered, this.#options.snapshot.site.config)
    const lists = { code: [], unresolved: [], styles: [], assetTags: [], loadedRaw: [] }
    const parts: PageParts = { nodes, written, linked: new Set(), ...lists }
    for (const use of findPageCode(nodes, page, this.locator, (code) =>
      this.#options.modules.inline(code, file),
    ))
      await this.#addCode(use, parts)

    const reading = { parts, pathOf: this.#pathFinder(nodes, page) }
    const taken = new Set<Node>(parts.code.map(({ tag }) => tag))
    for (const [index, tag] of nodes.entries()) {
      if (tag.type !== 'startTag' || taken.has(tag)) continue
      const css = styleTextAt(nodes, index)
      if (css !== undefined) await this.#addStyle(tag, css, reading)
      let assets: Map<string, AssetUse> | undefined
      for (const found of urlsIn(tag, css === undefined ? nodes[index + 1] : undefined)) {
        const path = reading.pathOf(found.url)
        if (!path) continue
        const isEmbedded = embedsAsset(found, this.#options.vite)
        const asset = isEmbedded && (await this.#assetAt(path, found.url, mayInline(tag), written))
        if (asset) assets = (assets ?? new Map()).set(found.url, asset)
        else parts.linked.add(path)
        if (loadsAsCode(found)) parts.loadedRaw.push(path)
      }
      if (assets) parts.assetTags.push({ tag, assets })
    }
    return parts
  }

  #pathFinder(nodes: Node[], page: Page): Reading['pathOf'] {
    const base = nodes.find((node): node is StartTag => isStartOf(node, 'base') && Boolean(node.get('href')))
    const output = base ? this.locator.pathOf(base.get('href') as string, page) : page.output
    return (url) => this.locator.pathOf(url, { output: output ?? page.output })
  }

  async #addCode(use: PageCode, parts: PageParts): Promise<void> {
    const { kind, path = '' } = use
    if (use.id) {
      // Vite tells CSS by its ending.
      if (kind === 'script' || CODE_FILE.test(path)) parts.code.push(use)
      return
    }
    const resolved = await this.specifiers.code(path, parts.written.spellingOf(path))
    if (!resolved) parts.unresolved.push(use)
    else if (!resolved.isExternal && (kind === 'script' || CODE_FILE.test(splitUrl(resolved.id)[0])))
      parts.code.push({ ...use, id: resolved.id, specifier: resolved.specifier + use.query })
  }

  async #assetAt(
    path: string,
    url: string,
    mayBeInlined: boolean,
    written: WrittenLinks,
  ): Promise<AssetUse | undefined> {
    const { vite, hashesAssets } = this.#options
    // Vite takes these characters in an id for the start of a query.
    if (!isAssetFile(path, vite) || /[?#]/.test(path)) return undefined
    const located = this.locator.locate(path)
    if (located && (!hashesAssets || located.place === 'public')) return undefined
    const file = located ? located.file : (await this.specifiers.asset(path, written.spellingOf(path)))?.id
    if (!file || !isAbsolute(file)) return undefined
    return {
      file: this.locator.moduleIdOf(file),
      path: located && path,
      suffix: splitUrl(url)[1],
      mayBeInlined,
    }
  }

  async #addStyle(tag: StartTag, css: string, { parts, pathOf }: Reading): Promise<void> {
    const { modules, vite } = this.#options
    const found = urlsInCss(css)
    const imports = found.length > 0 ? importsIn(css) : []
    const forVite = new Map<string, string>()
    const assets = new Map<string, AssetUse>()
    const masked: string[] = []
    for (const url of new Set(found)) {
      const path = pathOf(url)
      if (!path) continue
      const imported = imports.includes(url) && this.#importOf(path, parts.written)
      forVite.set(url, imported || maskOf(masked.push(url) - 1))
      if (imported) continue
      const asset = await this.#assetAt(path, url, true, parts.written)
      if (asset) assets.set(url, asset)
      else parts.linked.add(path)
    }
    const code = forVite.size > 0 ? rewriteCssUrls(css, (url) => forVite.get(url) ?? url) : css
    const start = tag.offset + tag.value.length
    parts.styles.push({
      start,
      end: start + css.length,
      css,
      id: modules.style(code, vite.root),
      masked,
      assets,
    })
  }

  /** What Vite should import in place of a URL. Undefined where the browser is to do it. */
  #importOf(path: string, written: WrittenLinks): string | undefined {
    const located = this.locator.locate(path)
    if (located) {
      if (!located.file || located.place === 'public' || /[?#]/.test(path)) return undefined
      return `./${pathFrom(this.#options.vite.root, located.file)}`
    }
    const spelling = written.spellingOf(path)
    const specifier = isBare(spelling) ? spelling : this.specifiers.isAlias(`/${path}`) && `/${path}`
    if (specifier) this.specifiers.claim(path)
    return specifier || undefined
  }
}
