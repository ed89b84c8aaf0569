import { decodeHTMLAttribute } from 'entities/decode'
import { escapeAttribute } from '../../text/escape.ts'
import { isTemplated, splitUrl } from '../../text/url.ts'
import type { Origin } from '../origin.ts'
import type { Attribute, StartTag } from '../start-tag.ts'
import { parse } from '../tokenize.ts'
import type { Node } from '../tree.ts'
import { serialize } from '../tree.ts'
import { rewriteCssUrls } from './css.ts'

type Rewrite = (url: string) => string

const words = (text: string) => new Set(text.split(/,\s*/))
const ON_ANY_ELEMENT = words('href, src, xlink:href, poster, formaction, longdesc, lowsrc, dynsrc')
const ON_ONE_ELEMENT = words(`form action, object data, html manifest, body background, table background,
  tr background, td background, th background, thead background, tbody background, tfoot background,
  blockquote cite, q cite, del cite, ins cite, applet codebase, object codebase, embed pluginspage`)
const LAZY = words(`data-src, data-lazy, data-lazy-src, data-original, data-poster, data-bg, data-background,
  data-background-image`)
const SOURCE_SETS = words('srcset, imagesrcset, data-srcset, data-lazy-srcset, data-bgset')
const HOLD_CSS = words('style, fill, stroke, filter, mask, clip-path, marker-start, marker-mid, marker-end')
const MEDIA = words('img, source, video, audio, iframe, track, embed, script')
const MAY_HOLD_URLS = new Set([
  ...ON_ANY_ELEMENT,
  ...Array.from(ON_ONE_ELEMENT, (pair) => pair.split(' ')[1]),
  ...LAZY,
  ...SOURCE_SETS,
  ...HOLD_CSS,
  ...['content', 'value', 'ping', 'srcdoc'],
])
const URL_META =
  /^(?:og:(?:url|image|audio|video)(?::(?:secure_)?url)?|twitter:(?:url|image(?::src)?|player(?::stream)?)|msapplication-(?:tileimage|config|\w+logo)|image|thumbnailurl|contenturl)$/i
const NAMES_FILE = /^[^\s?#{["']+\.[a-z][a-z\d]{1,4}(?:[?#]|$)/i
const FILE_ENDING =
  /\.(?:a?png|jpe?g|gif|webp|avif|jxl|svg|ico|bmp|mp[34]|m4[av]|mov|webm|og[gv]|wav|m3u8|gl(?:b|tf)|pdf|zip|html?|php|md|txt|[ct]sv|xml|\w*json|css|m?js)(?:[?#]|$)/i
const SRCSET_CANDIDATE = /([^\s,]\S*?)(,+(?=\s|$)|(?=\s|$)[^,]*)/g
const REFRESH =
  /^(\s*[\d.]+(?:\s*[;,]|\s)\s*(?:url\s*=\s*)?(?:["']|&quot;|&#39;|&apos;)?)((?:(?!&quot;|&#39;|&apos;)[^"'])+)/i

/** Whether the whole of an attribute's value is one URL, whatever the value is. */
export function holdsOneUrl(tag: StartTag, name: string): boolean {
  if (!MAY_HOLD_URLS.has(name)) return false
  if (name === 'content' && tag.name === 'meta')
    return ['property', 'name', 'itemprop'].some((key) => URL_META.test(tag.get(key) ?? ''))
  if (name === 'value')
    return tag.name === 'param' && /^(?:movie|src|url|filename)$/i.test(tag.get('name') ?? '')
  return (
    ON_ANY_ELEMENT.has(name) ||
    ON_ONE_ELEMENT.has(`${tag.name} ${name}`) ||
    (name === 'data-src' && MEDIA.has(tag.name))
  )
}

/** An attribute's value, as it is spelled, with each URL in it rewritten. */
export function rewriteUrls(tag: StartTag, attribute: Attribute, rewrite: Rewrite): string | undefined {
  const { name } = attribute
  if (!MAY_HOLD_URLS.has(name)) return undefined
  const value = tag.spelling(attribute)
  const isLazy = LAZY.has(name)
  if (HOLD_CSS.has(name) || (isLazy && /^url\(/i.test(value))) return rewriteCssUrls(value, rewrite)
  if (isLazy ? looksLikeUrl(value, tag) : holdsOneUrl(tag, name)) {
    const url = value.trim()
    return url === value ? rewrite(url) : value.replace(url, () => rewrite(url))
  }
  if (SOURCE_SETS.has(name))
    return value.replace(SRCSET_CANDIDATE, (all, url: string, after: string) =>
      name.startsWith('data-') && !looksLikeUrl(url, tag) ? all : rewrite(url) + after,
    )
  if (name === 'ping' && /^a(?:rea)?$/.test(tag.name)) return value.replace(/\S+/g, (url) => rewrite(url))
  if (name === 'content' && tag.name === 'meta' && tag.get('http-equiv')?.toLowerCase() === 'refresh')
    return value.replace(REFRESH, (_all, before: string, url: string) => before + rewrite(url))
  return undefined
}

/** Scripts keep all kinds of values in `data-` attributes, such as `user.name`. */
function looksLikeUrl(value: string, tag: StartTag): boolean {
  if (MEDIA.has(tag.name)) return NAMES_FILE.test(value) || value.includes('/')
  return NAMES_FILE.test(value) && (value.includes('/') || FILE_ENDING.test(value))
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
  /** The iframe, if its tag is in the document of a `srcdoc`. */
  readonly frame?: StartTag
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
  if (attribute.name === 'srcdoc') {
    const html = tag.read(attribute)
    const nodes = parse(html, tag.origin)
    mapUrls(nodes, (found) => visit({ ...found, frame: tag }))
    if (serialize(nodes) !== html) tag.set('srcdoc', serialize(nodes))
  }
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
