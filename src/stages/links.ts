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
import { checkLinks, type Link, packLinks } from './link-check.ts'
import { rootOf } from './public-url.ts'
import { stage } from './stage.ts'

type Resolver = (spelled: string) => [target: string, fragment: string] | undefined

// These lead to a server's own routes, or are never followed.
const UNCHECKED = new Set(['action', 'formaction', 'cite'])
// A root-absolute URL with nothing to decode or resolve.
const SIMPLE = /^\/((?:\w[\w.-]*\/)*(?:\w[\w.-]*)?)(?:#([\w-]*))?$/

/** Keeps each page's links and anchors, and checks them once the whole site is known. */
export const links: Module = {
  name: 'htmledit:links',
  version: '1.0.0',
  pure: true,
  stages: [
    stage(({ children }, context) => {
      if (context.config.checkLinks === false) return
      context.keep(packLinks(anchorsOf(children), linksOf(children, context)))
    }),
  ],
  check: checkLinks,
}

function linksOf(nodes: Node[], context: StageContext): Link[] {
  const { page, urlOf } = context
  const resolve = resolverFor(nodes, context)
  const found: Link[] = []
  for (const tag of nodes) {
    if (tag.type !== 'startTag' || tag.name === 'base') continue
    for (const attribute of tag.attributes) {
      if (UNCHECKED.has(attribute.name)) continue
      rewriteUrls(tag, attribute, (spelled) => {
        // A browser ignores an attribute that is given again.
        const resolved = tag.find(attribute.name) === attribute && resolve(spelled)
        if (!resolved) return spelled
        const [target, fragment] = resolved
        // A link to a page needs no keeping: this page is rendered again if that one goes.
        const output = outputOfPath(target)
        const url = fragment ? undefined : urlOf(output)
        if (url && outputOfPath(decodePath(url.slice(1))) === output) return spelled
        const written =
          attribute.written && tag.spelling(attribute).trim() === spelled ? attribute.written.trim() : spelled
        const { file } = attribute.origin && tag.offset < 0 ? attribute.origin : tag.origin
        found.push([target, fragment, written, file === page.source ? '' : file, tag.offset])
        return spelled
      })
    }
  }
  return found
}

/** Resolves an internal URL as a browser would, to a path from the site's root. */
function resolverFor(nodes: Node[], { page, config }: StageContext): Resolver {
  const prefix = rootOf(config)
  // These are paths on the server, less the first slash.
  const root = prefix === '/' ? '' : prefix.replace(/^(?:https?:\/\/[^/]+)?\//i, '')
  const own = root + encodePath(page.output)
  const local = (url: string) => (url.startsWith(prefix) ? `/${root}${url.slice(prefix.length)}` : url)
  const base = nodes.find((node) => isStartOf(node, 'base') && node.get('href'))
  const baseUrl = base?.type === 'startTag' ? local(base.get('href') ?? '') : undefined
  if (baseUrl && !isSitePath(baseUrl)) return () => undefined
  const document = baseUrl ? resolvePath(folderOf(own), splitUrl(baseUrl)[0]) : own

  return (spelled) => {
    const simple = root === '' && SIMPLE.exec(spelled)
    if (simple) return [simple[1] as string, simple[2] ?? '']
    const url = local(spelled.includes('&') ? decodeHTMLAttribute(spelled) : spelled)
    if (!(isSitePath(url) || url.startsWith('#')) || isTemplated(url)) return undefined
    const [path, suffix] = splitUrl(url)
    // A browser ignores steps above the server's root.
    const onServer = path ? resolvePath(folderOf(document), path).replace(/^(?:\.\.\/)+/, '') : document
    const isInSite = `${onServer}/`.startsWith(root)
    return [
      decodePath(isInSite ? onServer.slice(root.length) : `../${onServer}`),
      /#(.*?)(?::~:|$)/s.exec(suffix)?.[1] ?? '',
    ]
  }
}
