import type { StageContext } from 'htmledit/module'
import {
  type FoundUrl,
  isEndOf,
  isStartOf,
  mapUrls,
  type Node,
  resolverFor,
  type StartTag,
} from 'htmledit/tree'

/** An `<img>` that may be changed. */
export interface Picture {
  src: FoundUrl
  /** From the source folder. */
  path: string
  isEager: boolean
}

const PICTURE_FILE = /\.(?:jpe?g|jfif|a?png|webp|gif|avif|svg)$/i
// A script that loads pictures late swaps `src`, which a srcset would override.
const HANDS_OFF = ['data-original', 'data-src', 'data-srcset', 'data-lazy-src']

export function findPictures(nodes: Node[], context: StageContext): Picture[] {
  const resolve = resolverFor(nodes, context)
  const pictures: Picture[] = []
  // The page, its main element and its own text each have a first, so that a logo uses up only one of them.
  const begun = new Set<string>()
  let isInPicture = false
  let isInMain = false
  for (const node of nodes) {
    if (isStartOf(node, 'picture') || isEndOf(node, 'picture')) isInPicture = node.type === 'startTag'
    if (isStartOf(node, 'main') || isEndOf(node, 'main')) isInMain = node.type === 'startTag'
    const src = isStartOf(node, 'img') ? srcOf(node) : undefined
    if (!src) continue
    const { tag, origin, url } = src
    const before = begun.size
    begun.add('page')
    if (isInMain) begun.add('main')
    if (origin.kind === 'page' || tag.origin.kind === 'page') begun.add('text')
    if (isInPicture || HANDS_OFF.some((name) => tag.get(name) !== undefined)) continue
    const [path = '', fragment] = resolve(url) ?? []
    // A fragment picks a view of an SVG file, which has a size of its own.
    if (PICTURE_FILE.test(path) && !(fragment && /\.svg$/i.test(path)))
      pictures.push({ src, path, isEager: begun.size > before || tag.get('fetchpriority') === 'high' })
  }
  return pictures
}

function srcOf(tag: StartTag): FoundUrl | undefined {
  let src: FoundUrl | undefined
  mapUrls([tag], (found) => {
    if (found.attribute === 'src') src ??= found
  })
  return src
}
