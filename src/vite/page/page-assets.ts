import type { ResolvedConfig as ViteConfig } from 'vite'
import type { StartTag } from '../../markup/start-tag.ts'
import type { Node } from '../../markup/tree.ts'
import { type FoundUrl, mapUrls } from '../../markup/urls/attributes.ts'
import type { Edit } from '../../text/edits.ts'

/** A picture, a font or the like that Vite finds or names for a page. */
export interface AssetUse {
  file: string
  /** From the site's root. Undefined for the file of an alias or a package. */
  path: string | undefined
  /** The URL's query and fragment. */
  suffix: string
  mayBeInlined: boolean
}

export interface AssetTag {
  tag: StartTag
  /** By URL. */
  assets: Map<string, AssetUse>
}

/** Vite's own list, less `meta`: a sharing card is read away from the page, and must keep its address. */
const EMBEDDING = new Map(
  Object.entries({
    audio: ['src'],
    embed: ['src'],
    image: ['href', 'xlink:href'],
    img: ['src', 'srcset'],
    input: ['src'],
    link: ['href', 'imagesrcset'],
    object: ['data'],
    source: ['src', 'srcset'],
    track: ['src'],
    use: ['href', 'xlink:href'],
    video: ['src', 'poster'],
  }),
)
// People keep the address of a document, and a web manifest's own URLs count from where it lies.
const KEEPS_ITS_NAME = /\.(?:pdf|txt|webmanifest)$/i

export function isAssetFile(path: string, vite: ViteConfig): boolean {
  return vite.assetsInclude(path) && !KEEPS_ITS_NAME.test(path)
}

export function embedsAsset({ tag, attribute = '', frame }: FoundUrl, vite: ViteConfig): boolean {
  if (frame || tag.find('vite-ignore')) return false
  const { srcAttributes = [], srcsetAttributes = [] } = vite.html?.additionalAssetSources?.[tag.name] ?? {}
  return ['style', ...(EMBEDDING.get(tag.name) ?? []), ...srcAttributes, ...srcsetAttributes].includes(
    attribute,
  )
}

/** A browser takes no data URL for `use`, and an icon or a preload in one would be of no use. */
export function mayInline({ name }: StartTag): boolean {
  return name !== 'link' && name !== 'use'
}

/** `next` is the node after the tag, which holds the text of a style element. */
export function urlsIn(tag: StartTag, next: Node | undefined): FoundUrl[] {
  const found: FoundUrl[] = []
  mapUrls(tag.name === 'style' && next?.type === 'verbatim' ? [tag, next] : [tag], (each) => {
    found.push(each)
  })
  return found
}

export function assetEdit(
  { tag, assets }: AssetTag,
  urlOf: (use: AssetUse) => string,
  vite: ViteConfig,
): Edit {
  const copy = tag.copy()
  mapUrls([copy], (found) => {
    const use = assets.get(found.url)
    return use && embedsAsset(found, vite) ? urlOf(use) : undefined
  })
  return { start: tag.offset, end: tag.offset + tag.value.length, text: copy.value }
}
