import type { Attribute, StartTag } from './start-tag.ts'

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
