import type { StartTag } from '../markup/start-tag.ts'
import { parse } from '../markup/tokenize.ts'
import { serialize } from '../markup/tree.ts'
import { mapUrls } from '../markup/urls/attributes.ts'
import {
  decodePath,
  encodePath,
  isSitePath,
  outputOfPath,
  relativePath,
  resolvePath,
  splitUrl,
} from '../text/url.ts'
import type { Doc, Token } from './tokens.ts'

/**
 * `plain` URLs are rebased by the build. `rooted` ones climb to the root first, as many menus do, by `&page.root;`.
 * `dotted` ones do too, and start with `./` at the root.
 */
export const URL_STYLES = ['plain', 'rooted', 'dotted'] as const
export type UrlStyle = (typeof URL_STYLES)[number]

// These stand for the entities while a URL is escaped.
const [ROOT, DOTTED_ROOT] = ['\uE000', '\uE001']

export function isRelative(url: string): boolean {
  return isSitePath(url) && !url.startsWith('/') && splitUrl(url)[0] !== ''
}

export function withoutClimbs(text: string): string {
  return text.replaceAll('../', '')
}

/** What leads from a page to the root, as `&page.root;` gives it. */
export function rootFrom({ path }: Pick<Doc, 'path'>): string {
  return '../'.repeat(path.split('/').length - 1)
}

/** Where a URL leads, from the site's root. */
export function targetOf(url: string, { folder }: Pick<Doc, 'folder'>): string {
  const [path, suffix] = splitUrl(url)
  return isSitePath(url) && path ? `/${resolvePath(encodePath(folder), path)}${suffix}` : url
}

export function leadsTo(doc: Doc, link: StartTag): boolean {
  const url = link.get('href')?.trim() ?? ''
  if (!isSitePath(url) || /[?#]./.test(url) || !splitUrl(url)[0]) return false
  const path = decodePath(targetOf(splitUrl(url)[0], doc).slice(1))
  return [outputOfPath(path), `${path}/index.html`, `${path}.html`].includes(doc.path)
}

/** How a template must write a URL for this page to get it as it has it. Undefined if no way does. */
function forTemplate(
  url: string,
  { folder }: Doc,
  style: UrlStyle,
  mayHoldEntity: boolean,
): string | undefined {
  const [written, suffix] = splitUrl(url)
  const here = encodePath(folder)
  const path = resolvePath(here, written)
  const fromRoot = folder ? path || './' : written
  const rebased = resolvePath(here, fromRoot) === path ? fromRoot : relativePath(here, path)
  const plain = rebased === written ? fromRoot + suffix : undefined
  const up = '../'.repeat(folder.split('/').length - 1) || (style === 'dotted' ? './' : '')
  const climbs = mayHoldEntity && written.startsWith(up) && !written.startsWith('./', up.length)
  const rooted = climbs ? (style === 'dotted' ? DOTTED_ROOT : ROOT) + url.slice(up.length) : undefined
  return style === 'plain' ? (plain ?? rooted) : (rooted ?? plain)
}

/** A token as a template must have it. Undefined when one of its URLs cannot be written there. */
export function portable(token: Token, doc: Doc, style: UrlStyle): string | undefined {
  const { tag, rest = '' } = token
  const raw = token.shared ?? token.raw
  if (!tag || (tag.attributes.length === 0 && !/url\(|@import/i.test(rest)))
    return tag ? tag.value + rest : raw
  const nodes = token.name === 'style' ? parse(tag.value + rest) : [tag.copy()]
  let isPortable = !raw.includes(ROOT) && !raw.includes(DOTTED_ROOT)
  mapUrls(nodes, ({ url, attribute, tag: holder }) => {
    if (!isRelative(url)) return undefined
    // A value counts from the page only when the entity starts it.
    const made = forTemplate(url, doc, style, attribute !== undefined && holder.get(attribute) === url)
    isPortable &&= made !== undefined
    return made
  })
  return isPortable ? serialize(nodes) + (token.name === 'style' ? '' : rest) : undefined
}

export function withRootEntity(text: string): string {
  return text.replaceAll(ROOT, '&page.root;').replaceAll(DOTTED_ROOT, '&page.root(default=./);')
}
