import { basename, join } from 'node:path'
import { formatOf, isNotFoundPage, type StageContext } from 'htmledit/module'
import type { Node } from 'htmledit/tree'
import { type FoundUrl, isStartOf, type Origin, type StartTag } from 'htmledit/tree'
import {
  addressOf,
  decodePath,
  encodePath,
  folderOf,
  isSitePath,
  outputOfPath,
  pathFrom,
  percentDecoded,
  relativePath,
  resolvePath,
  rootOf,
  splitUrl,
} from 'htmledit/url'
import { mayBeData } from './certainty.ts'
import { LinkLocator } from './locate.ts'
import { pageWithoutEnding } from './no-ending.ts'

// The commonest link of all, and one that can name no source file.
const ROOT_ABSOLUTE_FOLDER = /^\/(?:[\w-]+\/)*(?:#|$)/
const PLAIN_FOLDER = /^\/(?:[\w-]+\/)*$/
const INDEX_NAMES = ['index.html', 'index.md', '_index.md']
const BUNDLE_ENDINGS = ['.html', '.md', '.htm', '.markdown']

/** Works out one page's URLs. */
export class Rebaser {
  readonly #context: StageContext
  readonly #urlOf: StageContext['urlOf']
  /** The page's folder in the output, percent-encoded. */
  readonly here: string
  readonly #hasBaseTag: boolean
  readonly #keepsRootAbsolute: boolean
  /** A 404 page is served at any address, so nothing in it can be relative. */
  readonly #isRootless: boolean
  readonly #keepsRelative: boolean
  readonly #locators = new Map<Origin, LinkLocator>()

  constructor(context: StageContext, nodes: Node[]) {
    this.#context = context
    this.#urlOf = context.urlOf
    this.here = encodePath(folderOf(context.page.output))
    this.#hasBaseTag = nodes.some((node) => isStartOf(node, 'base') && node.get('href') !== undefined)
    this.#keepsRootAbsolute = context.config.base === '/'
    this.#keepsRelative = context.page.data.urls === 'relative'
    this.#isRootless = isNotFoundPage(context.page) && !this.#keepsRelative
  }

  /** Its URLs are not those of the other pages in its folder. */
  get isUnusual(): boolean {
    return this.#hasBaseTag || this.#isRootless
  }

  /** The pages on which this link is one to the current page. */
  outputsOf(found: FoundUrl): string[] {
    const { url } = found
    if (PLAIN_FOLDER.test(url)) return [`${url.slice(1)}index.html`]
    if (!isSitePath(url) || /[?#]./.test(url)) return []
    const path = decodePath(this.#targetOf(splitUrl(url)[0], found).path)
    return [outputOfPath(path), `${path}/index.html`, `${path}.html`]
  }

  /** The paths against which the page's folder is held to make this URL. None if it does not become relative. */
  pathsThatMatterTo(found: FoundUrl): string[] {
    const { url, origin } = found
    if (!isSitePath(url) || (url.startsWith('/') && this.#context.config.base !== './')) return []
    return [this.#targetOf(splitUrl(url)[0], found).path, encodePath(origin.folder)]
  }

  /** Undefined for a URL that already leads to the right place. */
  rebase(found: FoundUrl): string | undefined {
    const { url, origin, tag } = found
    const { config } = this.#context
    // Sharing cards are read away from the page.
    const isShared = tag.name === 'meta' && config.url !== undefined && tag.get('http-equiv') === undefined
    if ((this.#keepsRootAbsolute && !isShared && ROOT_ABSOLUTE_FOLDER.test(url)) || !isSitePath(url))
      return undefined
    const [written, suffix] = splitUrl(url)
    const isRelative = !written.startsWith('/')
    const underBaseTag = this.#hasBaseTag && tag.name !== 'base'
    // Its author wrote it against the base tag, not against the file.
    const isAsMeant =
      this.#keepsRelative || (origin.kind === 'page' && (formatOf(written) ?? 'html') === 'html')
    if (isRelative && underBaseTag && isAsMeant) return undefined

    const { path, hasMoved } = this.#targetOf(written, found)
    if (
      mayBeData(found) &&
      !hasMoved &&
      !this.#context.hasSource(decodePath(path)) &&
      !this.#urlOf(decodePath(path))
    )
      return undefined
    let rebased: string
    if (isShared && !path.startsWith('../')) rebased = addressOf(`/${path}`, config)
    else if (this.#isRootless || underBaseTag || (!isRelative && config.base !== './'))
      rebased = rootOf(config) + path
    else if (config.base === './' && this.#isFolderPage(path))
      rebased = relativePath(this.here, outputOfPath(path))
    else if (isRelative && !hasMoved && resolvePath(this.here, written) === path) return undefined
    else rebased = relativePath(this.here, path)
    return rebased + suffix
  }

  /** On a disk, no server turns a folder into its index. */
  #isFolderPage(path: string): boolean {
    return (path === '' || path.endsWith('/')) && this.#urlOf(outputOfPath(decodePath(path))) !== undefined
  }

  /** Where a path leads, from the site's root and still percent-encoded. A page's source leads to its URL. */
  #targetOf(written: string, found: FoundUrl): { path: string; hasMoved: boolean } {
    const { folder } = found.origin
    let path = resolvePath(encodePath(folder), written)
    if (folder.startsWith('../') && path.startsWith('../')) {
      // From an include outside the source folder, a link may lead back in.
      const { source } = this.#context.config
      path = pathFrom(source, join(source, path)) + (path.endsWith('/') ? '/' : '')
    }
    const decoded = decodePath(path)
    const published = this.#asPublished(written, path, found)
    const isLink = found.attribute === 'href' && (found.tag.name === 'a' || found.tag.name === 'area')
    const named =
      isLink &&
      pageWithoutEnding(
        [decodePath(published ?? path), decoded],
        found.tag.origin.format === 'html',
        this.#context,
      )
    if (named) return { path: named.slice(1), hasMoved: true }
    if (published !== undefined) return { path: published, hasMoved: false }
    const url = this.#pageWithSource(decoded, written, found.tag)
    if (url && outputOfPath(decodePath(url.slice(1))) !== outputOfPath(decoded))
      return { path: url.slice(1), hasMoved: true }
    // Output files have composed names, whichever form the link or the disk uses.
    const isDecomposed = decoded !== path && decoded !== percentDecoded(path)
    return { path: isDecomposed ? encodePath(decoded) : path, hasMoved: isDecomposed }
  }

  #pageWithSource(path: string, written: string, tag: StartTag): string | undefined {
    const format = formatOf(path)
    if (format) return format === 'text' && tag.get('download') !== undefined ? undefined : this.#urlOf(path)
    if (written.startsWith('/') || outputOfPath(path) === path) return undefined
    const bundles =
      this.#context.config.bundles && path ? BUNDLE_ENDINGS.map((ending) => basename(path) + ending) : []
    for (const name of [...INDEX_NAMES, ...bundles]) {
      const url = this.#urlOf(path + name)
      if (url) return url
    }
    // One that has its usual address is not the index.
    const readme = this.#urlOf(`${path}README.md`)
    return readme && !/\/README(?:\.html|\/)$/.test(readme) ? readme : undefined
  }

  /** Where a page's link leads from its URL, if it names no source file and the config says to read it so. */
  #asPublished(written: string, fromSource: string, found: FoundUrl): string | undefined {
    const { origin } = found
    if (origin.kind !== 'page' || written.startsWith('/')) return undefined
    const { config, hasSource, page } = this.#context
    const isOwn = origin.file === page.source && page.data.paginate === undefined
    const url = isOwn ? page.url : this.#urlOf(origin.folder + basename(origin.file).normalize())
    const fromUrl = url === undefined ? fromSource : resolvePath(folderOf(url.slice(1)), written)
    if (fromUrl === fromSource || hasSource(decodePath(fromSource))) return undefined
    if (config.links === 'published') return fromUrl
    if (config.links === undefined) this.#noteTwoReadings(fromSource, fromUrl, found)
    return undefined
  }

  #noteTwoReadings(fromSource: string, fromUrl: string, { url, written, tag, origin }: FoundUrl): void {
    const pageAt = (path: string) =>
      this.#urlOf(outputOfPath(decodePath(path))) ?? this.#urlOf(`${decodePath(path)}/index.html`)
    const other = pageAt(fromUrl)
    const taken = other && pageAt(fromSource)
    if (!taken || taken === other) return
    const locator = this.#locators.get(origin) ?? new LinkLocator(origin.text)
    this.#locators.set(origin, locator)
    this.#context.warn(
      `${url} leads to ${taken}, as it counts from this file. From the page's URL it would lead to ${other}.`,
      {
        code: 'ambiguous-link',
        fix: "Set `links` to 'published' or 'source' to say which you mean, or link to the page's source file.",
        at: { origin, offset: -1, ...(origin === tag.origin ? locator.find(written, tag.offset) : {}) },
        severity: 'note',
      },
    )
  }
}
