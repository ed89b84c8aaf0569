import { decodeHTMLAttribute } from 'entities/decode'
import { folderOf } from '../config/paths.ts'
import type { Module, StageContext } from '../modules/module.ts'
import { anchorsOf } from '../source/headings.ts'
import { isStartOf, type Node } from '../source/tree.ts'
import { rewriteUrls } from '../source/url-attributes.ts'
import {
  decodePath,
  encodePath,
  isSitePath,
  isTemplated,
  outputOfPath,
  resolvePath,
  splitUrl,
} from '../text/url.ts'
import { checkLinks, type Link, type PageLinks } from './link-check.ts'
import { rootOf } from './public-url.ts'
import { stage } from './stage.ts'

// These lead to a server's own routes, or are never followed.
const UNCHECKED = new Set(['action', 'formaction', 'cite'])

/** Keeps each page's links and anchors, and checks them once the whole site is known. */
export const links: Module = {
  name: 'htmledit:links',
  version: '1.0.0',
  pure: true,
  stages: [
    stage(({ children }, context) => {
      if (context.config.checkLinks === false) return
      context.keep([anchorsOf(children).join('\n'), ...linksOf(children, context)] satisfies PageLinks)
    }),
  ],
  check: checkLinks,
}

function linksOf(nodes: Node[], { page, config, urlOf }: StageContext): Link[] {
  const prefix = rootOf(config)
  // As paths on the server, less the first slash.
  const root = prefix.replace(/^(?:https?:\/\/[^/]+)?\//i, '')
  const local = (url: string) => (url.startsWith(prefix) ? `/${root}${url.slice(prefix.length)}` : url)
  const base = nodes.find((node) => isStartOf(node, 'base') && node.get('href'))
  const baseUrl = base?.type === 'startTag' ? local(base.get('href') ?? '') : undefined
  if (baseUrl && !isSitePath(baseUrl)) return []
  const own = root + encodePath(page.output)
  const document = baseUrl ? resolvePath(folderOf(own), splitUrl(baseUrl)[0]) : own

  const found: Link[] = []
  for (const tag of nodes) {
    if (tag.type !== 'startTag' || tag.name === 'base') continue
    for (const attribute of tag.attributes) {
      // A browser ignores an attribute that is given again.
      if (UNCHECKED.has(attribute.name) || tag.find(attribute.name) !== attribute) continue
      rewriteUrls(tag, attribute, (spelled) => {
        const url = local(spelled.includes('&') ? decodeHTMLAttribute(spelled) : spelled)
        if (!(isSitePath(url) || url.startsWith('#')) || isTemplated(url)) return spelled
        const [path, suffix] = splitUrl(url)
        // A browser ignores steps above the server's root.
        const onServer = path ? resolvePath(folderOf(document), path).replace(/^(?:\.\.\/)+/, '') : document
        const target = decodePath(
          `${onServer}/` === root
            ? ''
            : onServer.startsWith(root)
              ? onServer.slice(root.length)
              : `../${onServer}`,
        )
        const fragment = /#(.*?)(?::~:|$)/s.exec(suffix)?.[1] ?? ''
        // Such a link needs no keeping: the page is rendered again if its target goes.
        const output = outputOfPath(target)
        const targetUrl = fragment ? undefined : urlOf(output)
        if (targetUrl && outputOfPath(decodePath(targetUrl.slice(1))) === output) return spelled
        const isWholeValue = tag.spelling(attribute).trim() === spelled
        const { file } = attribute.origin && tag.offset < 0 ? attribute.origin : tag.origin
        found.push([
          target,
          fragment,
          isWholeValue ? (attribute.written ?? spelled).trim() : spelled,
          file === page.source ? '' : file,
          tag.offset,
        ])
        return spelled
      })
    }
  }
  return found
}
