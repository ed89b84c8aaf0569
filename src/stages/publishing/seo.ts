import {
  type EntityContext,
  type EntityResult,
  isHtmlPage,
  type Module,
  type Page,
  type RenderedBuildContext,
  type StageContext,
} from 'htmledit/module'
import { headEnd, isStartOf, type Node, type Origin, parse, stage, startsDocument } from 'htmledit/tree'
import { addressOf, decodePath, isSitePath, outputOfPath, splitUrl } from 'htmledit/url'
import { type CardImage, factsOf } from './seo-facts.ts'
import { OwnTags } from './seo-own-tags.ts'
import { tagsOf } from './seo-tags.ts'

const MARK = 'data-htmledit-seo'
const TYPED = '&seo'
const TAG_OR_TITLE = /<title\b[^<]*|<(?:"[^"]*"|'[^']*'|[^"'>])*/iy
// Spares the pages that do not use it a search of their sources.
const users = new WeakSet<Page>()

interface Place {
  origin: Origin
  offset: number
  length: number
}

/** `&seo;` leaves a mark, since what the page already has is known only once it is whole. */
export const seo: Module = {
  name: 'htmledit:seo',
  version: '1.0.0',
  pure: true,
  entities: { seo: Object.assign(mark, { takes: [] }) },
  stages: [
    stage((tree, context) => {
      const nodes = tree.children
      if (users.has(context.page)) warnWhereOnlyTextGoes(nodes, context)
      if (!nodes.some(isMark)) return undefined
      const end = startsDocument(nodes) ? headEnd(nodes) : 0
      const first = nodes.findIndex(isMark)
      let at: Place | undefined
      for (const [index, node] of nodes.entries()) {
        if (!isMark(node)) continue
        at = placeOf(nodes, index, at)
        if (index >= end)
          context.warn('&seo; writes nothing here, outside the head.', {
            code: 'left-out',
            fix: first < end ? 'Remove it: the head has one.' : "Move it into the layout's <head>.",
            at,
          })
        else if (index > first)
          context.warn('This head has &seo; twice, and only the first counts.', {
            code: 'left-out',
            fix: 'Remove one.',
            at,
          })
      }
      tree.children = nodes.filter((node) => !isMark(node))
      if (first >= end) return undefined
      const own = new OwnTags(tree.children)
      return factsOf(context, own).then((facts) => {
        const tags = tagsOf(facts, own)
        const image = facts.image && !own.has('og:image') && isSitePath(facts.image.typed) && facts.image
        if (image) context.keep(image)
        // As tags, they show that the image is in use, so it does not wait with a draft.
        tree.children.splice(first, 0, ...(image ? parse(tags) : [{ type: 'raw' as const, value: tags }]))
      })
    }),
  ],
  check: checkImage,
}

/** A note, as for any sharing META, since only a crawler asks for the image. */
async function checkImage(page: Page, build: RenderedBuildContext): Promise<void> {
  const { config, files, warn } = build
  const image = config.url && config.checkLinks !== false && (await build.kept<CardImage>(page))
  if (!image) return
  const root = new URL(addressOf('/', config)).href
  const [address] = splitUrl(image.address)
  const path = decodePath(address.slice(root.length))
  if (address.startsWith(root) && files.has(outputOfPath(path))) return
  const isOwn = image.owner === 'page'
  warn(`The ${isOwn ? 'image' : '`site.image`'} ${image.typed} leads to no file of this site.`, {
    code: 'broken-link',
    severity: 'note',
    fix: address.startsWith(root) ? `Correct it, or add /${path}.` : 'Take a ../ off it.',
    ...(isOwn ? { page, key: 'image' } : {}),
  })
}

/** In an attribute or a title, markup gives its text, and a mark has none. */
function warnWhereOnlyTextGoes(nodes: Node[], { warn }: StageContext): void {
  for (const node of nodes) {
    if (node.type !== 'startTag' || node.offset < 0) continue
    const { origin, offset } = node
    TAG_OR_TITLE.lastIndex = offset
    const within = TAG_OR_TITLE.exec(origin.text)?.[0].search(/&seo[;(]/) ?? -1
    if (within >= 0)
      warn(`&seo; writes nothing inside ${node.name === 'title' ? 'a title' : 'a tag'}.`, {
        code: 'left-out',
        fix: 'Put it between the tags of the <head>, or write a value such as &page.description;.',
        at: { origin, offset: offset + within, length: TYPED.length + 1 },
      })
  }
}

function mark({ config, page, warn }: EntityContext): EntityResult {
  if (!isHtmlPage(page)) {
    warn('&seo; writes nothing in a page that is not HTML.', { code: 'left-out', fix: 'Remove it.' })
    return ''
  }
  if (!config.url)
    warn(
      "&seo; leaves out the canonical link, hreflang links, og:url and the site's own images, since the config has no `url`.",
      {
        code: 'missing-value',
        fix: "Add url: 'https://example.com/' to the config.",
        once: true,
      },
    )
  users.add(page)
  // A link may stand in a head, and does not make a fragment look like a whole document.
  return { html: `<link ${MARK}>` }
}

function isMark(node: Node): boolean {
  return isStartOf(node, 'link') && node.get(MARK) !== undefined
}

/** A mark has no place of its own, so the entity is looked for in the files of what stands around it. */
function placeOf(nodes: Node[], index: number, previous: Place | undefined): Place | undefined {
  const before = nodes.slice(0, index).reverse()
  const around = [...before.slice(0, 1), ...nodes.slice(index + 1, index + 2), ...before]
  for (const origin of new Set(around.map((node) => node.origin))) {
    if (!origin) continue
    const tag = before.find((node) => node.type === 'startTag' && node.origin === origin)
    const from = Math.max(
      tag?.type === 'startTag' ? tag.offset : 0,
      previous?.origin === origin ? previous.offset + 1 : 0,
    )
    const offset = origin.text.indexOf(TYPED, from)
    if (offset >= 0) return { origin, offset, length: TYPED.length + 1 }
  }
  return undefined
}
