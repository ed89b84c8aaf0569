import type { Module, StageContext } from 'htmledit/module'
import type { Node } from 'htmledit/tree'
import { anchorsOf, isStartOf, mapUrls, stage } from 'htmledit/tree'
import {
  decodePath,
  encodePath,
  folderOf,
  isSitePath,
  outputOfPath,
  resolvePath,
  rootOf,
  splitUrl,
} from 'htmledit/url'
import { checkLinks, type Link, packLinks } from './link-faults.ts'

type Resolver = (url: string) => [target: string, fragment: string] | undefined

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
  mapUrls(nodes, ({ url, written, tag, attribute, origin }) => {
    const resolved = attribute && tag.name !== 'base' && !UNCHECKED.has(attribute) && resolve(url)
    if (!resolved) return
    const [target, fragment] = resolved
    // A link to a page needs no keeping: this page is rendered again if that one goes.
    const output = outputOfPath(target)
    const known = fragment ? undefined : urlOf(output)
    if (known && outputOfPath(decodePath(known.slice(1))) === output) return
    // A browser ignores an attribute that is given again.
    if (!tag.get(attribute)?.includes(url)) return
    const { file } = tag.offset < 0 ? origin : tag.origin
    found.push([target, fragment, written, file === page.source ? '' : file, tag.offset])
  })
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

  return (typed) => {
    const simple = root === '' && SIMPLE.exec(typed)
    if (simple) return [simple[1] as string, simple[2] ?? '']
    const url = local(typed)
    if (!isSitePath(url) && !url.startsWith('#')) return undefined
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
