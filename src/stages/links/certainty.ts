import type { FoundUrl } from 'htmledit/tree'

const MEDIA = /^(?:img|source|video|audio|iframe|track|embed|script)$/
const PICTURE = /\.(?:a?png|jpe?g|gif|webp|avif|svg|mp4|webm)(?:[?#]|$)/i
const LOADED = new Set(
  'href src xlink:href poster longdesc lowsrc data manifest srcset imagesrcset'.split(' '),
)

/** A bare name that a script keeps, such as `Node.js`, is a URL only if the site has that file. */
export function mayBeData({ attribute, tag, url }: FoundUrl): boolean {
  if (!attribute?.startsWith('data-') || MEDIA.test(tag.name) || url.includes('/')) return false
  return attribute === 'data-original' || !PICTURE.test(url)
}

/**
 * Whether a miss here is a warning. Elsewhere it is a note: a script or a server may make sense of the URL, or a
 * style may never apply, and sites that have such URLs pass a strict build.
 */
export function mustResolve({ attribute = '', tag, url, frame }: FoundUrl): boolean {
  if (frame) return false
  if (LOADED.has(attribute)) return true
  const value = tag.get(attribute) ?? ''
  if (attribute === 'style')
    return !/(?:image-set|src)\(/i.test(value) || value.replace(/\(\s*["']?/g, '(').includes(`url(${url}`)
  if (attribute === 'content') return tag.get('http-equiv') !== undefined && /^\s*[\d.]+\s*[;,]/.test(value)
  return attribute === 'background' && /^(?:body|table|td|th)$/.test(tag.name)
}
