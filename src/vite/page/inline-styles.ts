import { isStartOf, type Node } from '../../markup/tree.ts'
import { rewriteCssUrls } from '../../markup/urls/css.ts'
import type { Edit } from '../../text/edits.ts'
import type { AssetUse } from './page-assets.ts'

/** The text of a style element, which goes through Vite as a stylesheet does. */
export interface InlineStyle {
  start: number
  end: number
  css: string
  /** Its module, which pages at any depth share. */
  id: string
  /** The URLs that are hidden from Vite, since they count from the page. */
  masked: string[]
  /** By URL. */
  assets: Map<string, AssetUse>
}

// Vite leaves another host's URL alone, in `@import` too.
const MASK = 'https://htmledit.invalid/'
const MASKED = /https:\/\/htmledit\.invalid\/(\d+)/g
const IMPORT = /@import\s*(?:url\(\s*)?(?:"([^"]*)"|'([^']*)'|([^\s"');]+))/gi

export function maskOf(index: number): string {
  return MASK + index
}

/** The CSS of the style element that starts here, if it is Vite's to handle. */
export function styleTextAt(nodes: readonly Node[], index: number): string | undefined {
  const [tag, text] = [nodes[index], nodes[index + 1]]
  if (!isStartOf(tag, 'style') || text?.type !== 'verbatim' || !text.value.trim()) return undefined
  return tag.find('vite-ignore') || !/^(?:text\/css)?$/i.test(tag.get('type') ?? '') ? undefined : text.value
}

export function urlsInCss(css: string): string[] {
  const urls: string[] = []
  rewriteCssUrls(css, (url) => {
    urls.push(url)
    return url
  })
  return urls
}

export function importsIn(css: string): string[] {
  return Array.from(css.matchAll(IMPORT), (match) => match.slice(1).join(''))
}

/** `compiled` is undefined where Vite changed nothing, and then the author's bytes stay. */
export function styleEdit(
  { start, end, css, masked, assets }: InlineStyle,
  compiled: string | undefined,
  urlOf: (use: AssetUse) => string,
): Edit {
  const finalOf = (url: string) => {
    const use = assets.get(url)
    return use ? urlOf(use) : url
  }
  const text =
    compiled === undefined
      ? rewriteCssUrls(css, finalOf)
      : compiled
          .replace(MASKED, (all, index) => safeUnquoted(finalOf(masked[index] ?? all)))
          .replace(/<(?=\/style)/gi, '<\\')
  return { start, end, text }
}

/** A URL that may stand in `url()` with any quotes or none, and in a `srcset`. */
export function safeUnquoted(url: string): string {
  return url.replace(/(?<!\\)[ "'()]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`)
}
