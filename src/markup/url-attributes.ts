import { decodeHTMLAttribute } from 'entities/decode'
import { escapeAttribute } from '../text/escape.ts'
import { isTemplated, splitUrl } from '../text/url.ts'
import type { Origin } from './origin.ts'
import type { Attribute, StartTag } from './start-tag.ts'
import type { Node } from './tree.ts'

type Rewrite = (url: string) => string

const ON_ANY_ELEMENT = new Set(['href', 'src', 'xlink:href', 'poster', 'formaction', 'longdesc', 'lowsrc'])
const ON_ONE_ELEMENT = new Set(
  `form action,object data,html manifest,body background,table background,td background,th background
blockquote cite,q cite,del cite,ins cite`.split(/[,\n]/),
)
const MAY_HOLD_URLS = new Set([
  ...ON_ANY_ELEMENT,
  ...[...ON_ONE_ELEMENT].map((pair) => pair.split(' ')[1]),
  'srcset',
  'imagesrcset',
  'style',
  'content',
])
const CSS_URL = /(\burl\(\s*(?:["']|&quot;|&#39;)?|@import\s+["'])((?:(?!&quot;|&#39;)[^"'()\s])+)/gi
const SRCSET_CANDIDATE = /([^\s,]\S*?)(,+(?=\s|$)|(?=\s|$)[^,]*)/g
const REFRESH = /^(\s*[\d.]+\s*[;,]\s*(?:url\s*=\s*)?["']?)([^"']+)/i

export function rewriteCssUrls(css: string, rewrite: Rewrite): string {
  return css.replace(CSS_URL, (_all, before: string, url: string) => before + rewrite(url))
}

/** An attribute's value, as it is spelled, with each URL in it rewritten. */
export function rewriteUrls(tag: StartTag, attribute: Attribute, rewrite: Rewrite): string | undefined {
  const { name } = attribute
  if (!MAY_HOLD_URLS.has(name)) return undefined
  const value = tag.spelling(attribute)
  if (ON_ANY_ELEMENT.has(name) || ON_ONE_ELEMENT.has(`${tag.name} ${name}`)) {
    const url = value.trim()
    return url === value ? rewrite(url) : value.replace(url, () => rewrite(url))
  }
  if (name === 'srcset' || name === 'imagesrcset') {
    return value.replace(SRCSET_CANDIDATE, (_all, url: string, after: string) => rewrite(url) + after)
  }
  if (name === 'style') return rewriteCssUrls(value, rewrite)
  if (name === 'content' && tag.name === 'meta' && tag.get('http-equiv')?.toLowerCase() === 'refresh') {
    return value.replace(REFRESH, (_all, before: string, url: string) => before + rewrite(url))
  }
  return undefined
}

/** A URL in a page. */
export interface FoundUrl {
  /** With references decoded. */
  readonly url: string
  /** As it is spelled in its file, before any entity or stage changed it. */
  readonly written: string
  readonly tag: StartTag
  /** The attribute that holds it. Undefined inside a style element. */
  readonly attribute: string | undefined
  /** The file that it counts from: the tag's, or the one that an entity took it from. */
  readonly origin: Origin
}

/**
 * Calls `visit` for each URL in attributes and inline CSS, but for those with PHP or a template's tags in
 * them. A URL that it returns takes the old one's place, and no other byte changes.
 */
export function mapUrls(nodes: readonly Node[], visit: (found: FoundUrl) => unknown): void {
  for (let index = 0; index < nodes.length; index++) {
    const tag = nodes[index] as Node
    if (tag.type !== 'startTag') continue
    for (let at = 0; at < tag.attributes.length; at++)
      mapAttribute(tag, tag.attributes[at] as Attribute, visit)
    const css = tag.name === 'style' ? nodes[index + 1] : undefined
    if (css?.type !== 'verbatim') continue
    css.value = rewriteCssUrls(css.value, (url) => {
      const next =
        isTemplated(url) || visit({ url, written: url, tag, attribute: undefined, origin: tag.origin })
      return typeof next === 'string' ? next : url
    })
  }
}

function mapAttribute(tag: StartTag, attribute: Attribute, visit: (found: FoundUrl) => unknown): void {
  const rewritten = rewriteUrls(tag, attribute, (spelled) => {
    const url = spelled.includes('&') ? decodeHTMLAttribute(spelled) : spelled
    if (isTemplated(url)) return spelled
    const written =
      attribute.written && tag.spelling(attribute).trim() === spelled ? attribute.written.trim() : spelled
    const next = visit({
      url,
      written,
      tag,
      attribute: attribute.name,
      origin: attribute.origin ?? tag.origin,
    })
    if (typeof next !== 'string' || next === url) return spelled
    // A query or fragment that stays the same keeps its spelling too.
    const [path, suffix] = splitUrl(next)
    const quote = attribute.quote || '"'
    return suffix === splitUrl(url)[1]
      ? escapeAttribute(path, quote) + (/(?:\?|(?<!&)#).*/s.exec(spelled)?.[0] ?? '')
      : escapeAttribute(next, quote)
  })
  if (rewritten !== undefined && rewritten !== tag.spelling(attribute)) tag.write(attribute, rewritten)
}
