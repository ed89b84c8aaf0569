import { join } from 'node:path'
import { decodeHTMLAttribute } from 'entities/decode'
import { folderOf, pathFrom } from '../config/paths.ts'
import type { Module, StageContext } from '../modules/module.ts'
import { formatOf, type Origin } from '../source/origin.ts'
import { isNotFoundPage } from '../source/page.ts'
import type { StartTag } from '../source/start-tag.ts'
import { hasBaseTag } from '../source/structure.ts'
import type { Node } from '../source/tree.ts'
import { rewriteCssUrls, rewriteUrls } from '../source/url-attributes.ts'
import { escapeAttribute } from '../text/escape.ts'
import {
  decodePath,
  encodePath,
  isSitePath,
  isTemplated,
  outputOfPath,
  percentDecoded,
  relativePath,
  resolvePath,
  splitUrl,
} from '../text/url.ts'
import { rootOf } from './public-url.ts'
import { stage } from './stage.ts'

// The commonest link of all, and one that can name no source file.
const ROOT_ABSOLUTE_FOLDER = /^\/(?:[\w-]+\/)*(?:#|$)/

/** Makes each URL mean, in the finished page, what it meant in the file where it was written. */
export const urls: Module = {
  name: 'htmledit:urls',
  version: '1.0.0',
  pure: true,
  stages: [
    stage(({ children }, context) => {
      const rebaser = new Rebaser(context, children)
      let navDepth = 0
      for (let index = 0; index < children.length; index++) {
        const node = children[index] as Node
        if (node.type === 'endTag' && node.name === 'nav') navDepth = Math.max(0, navDepth - 1)
        if (node.type !== 'startTag') continue
        if (node.name === 'nav') navDepth++
        const isCurrent =
          navDepth > 0 && node.name === 'a' && node.origin.kind !== 'page' && rebaser.leadsHere(node)
        rebaser.rebaseTag(node)
        if (isCurrent && node.get('aria-current') === undefined) node.set('aria-current', 'page')
        const css = node.name === 'style' ? children[index + 1] : undefined
        if (css?.type === 'verbatim')
          css.value = rewriteCssUrls(css.value, (url) => rebaser.rebase(url, node.origin))
      }
    }),
  ],
}

class Rebaser {
  readonly #context: StageContext
  readonly #urlOf: StageContext['urlOf']
  /** The page's folder in the output, percent-encoded. */
  readonly #here: string
  readonly #hasBaseTag: boolean
  readonly #keepsRootAbsolute: boolean
  /** A 404 page is served at any address, so nothing in it can be relative. */
  readonly #isRootless: boolean

  constructor(context: StageContext, nodes: Node[]) {
    this.#context = context
    this.#urlOf = context.urlOf
    this.#here = encodePath(folderOf(context.page.output))
    this.#hasBaseTag = hasBaseTag(nodes)
    this.#keepsRootAbsolute = context.config.base === '/'
    this.#isRootless = isNotFoundPage(context.page)
  }

  rebaseTag(tag: StartTag): void {
    for (let index = 0; index < tag.attributes.length; index++) {
      const attribute = tag.attributes[index] as StartTag['attributes'][number]
      const origin = attribute.origin ?? tag.origin
      const rewritten = rewriteUrls(tag, attribute, (url) =>
        this.rebase(url, origin, attribute.quote, tag.name === 'base'),
      )
      if (rewritten !== undefined && rewritten !== tag.spelling(attribute)) tag.write(attribute, rewritten)
    }
  }

  leadsHere(tag: StartTag): boolean {
    const attribute = tag.find('href')
    const url = attribute ? tag.read(attribute).trim() : ''
    if (!isSitePath(url) || /[?#]./.test(url)) return false
    const path = decodePath(this.#targetOf(splitUrl(url)[0], attribute?.origin ?? tag.origin).path)
    const { output } = this.#context.page
    return outputOfPath(path) === output || `${path}/index.html` === output
  }

  /** `spelled` is as it stands in the HTML, and is kept wherever it already leads to the right place. */
  rebase(spelled: string, origin: Origin, quote?: string, isBaseTag = false): string {
    if (this.#keepsRootAbsolute && ROOT_ABSOLUTE_FOLDER.test(spelled)) return spelled
    const url = spelled.includes('&') ? decodeHTMLAttribute(spelled) : spelled
    if (!isSitePath(url) || isTemplated(url)) return spelled
    const [written] = splitUrl(url)
    const isRelative = !written.startsWith('/')
    const underBaseTag = this.#hasBaseTag && !isBaseTag
    // Its author wrote it against the base tag, not against the file.
    if (isRelative && underBaseTag && origin.kind === 'page' && !/\.(?:md|markdown|txt)$/i.test(written))
      return spelled

    const { config } = this.#context
    const { path, hasMoved } = this.#targetOf(written, origin)
    let rebased: string
    if (this.#isRootless || underBaseTag || (!isRelative && config.base !== './'))
      rebased = rootOf(config) + path
    else if (config.base === './' && this.#isFolderPage(path))
      rebased = relativePath(this.#here, outputOfPath(path))
    else if (isRelative && !hasMoved && resolvePath(this.#here, written) === path) return spelled
    else rebased = relativePath(this.#here, path)
    if (rebased === written) return spelled
    const suffix = /(?:\?|(?<!&)#).*/s.exec(spelled)?.[0] ?? ''
    return escapeAttribute(rebased, quote || '"') + suffix
  }

  /** On a disk, no server turns a folder into its index. */
  #isFolderPage(path: string): boolean {
    return (path === '' || path.endsWith('/')) && this.#urlOf(outputOfPath(decodePath(path))) !== undefined
  }

  /** Where a path leads, from the site's root and still percent-encoded. A page's source leads to its URL. */
  #targetOf(written: string, { folder }: Origin): { path: string; hasMoved: boolean } {
    let path = resolvePath(encodePath(folder), written)
    if (folder.startsWith('../') && path.startsWith('../')) {
      // From an include outside the source folder, a link may lead back in.
      const { source } = this.#context.config
      path = pathFrom(source, join(source, path)) + (path.endsWith('/') ? '/' : '')
    }
    const decoded = decodePath(path)
    const url = formatOf(decoded) ? this.#urlOf(decoded) : undefined
    if (url && outputOfPath(decodePath(url.slice(1))) !== decoded)
      return { path: url.slice(1), hasMoved: true }
    // Output files have composed names, whichever form the link or the disk uses.
    const isDecomposed = decoded !== path && decoded !== percentDecoded(path)
    return { path: isDecomposed ? encodePath(decoded) : path, hasMoved: isDecomposed }
  }
}
