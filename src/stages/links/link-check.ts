import type { Module, StageContext } from 'htmledit/module'
import type { Node } from 'htmledit/tree'
import { anchorsOf, mapUrls, resolverFor, stage } from 'htmledit/tree'
import { addressOf, decodePath, isSitePath, outputOfPath, rootOf } from 'htmledit/url'
import { mayBeData, mustResolve } from './certainty.ts'
import { FETCHED, fetchedBy, fetchedIn } from './fetched-fragments.ts'
import { type Link, packLinks, pathsInCode, UNCHECKED } from './kept-links.ts'
import { checkLinks } from './link-faults.ts'
import { settleNeededFiles } from './needed-files.ts'
import { noteIfUncompiled } from './uncompiled.ts'

// These lead to a server's own routes, or are never followed.
const NOT_FOLLOWED = new Set(['action', 'formaction', 'cite', 'ping', 'codebase', 'value'])

/** Keeps each page's links and anchors, and checks them once the whole site is known. */
export const links: Module = {
  name: 'htmledit:links',
  version: '1.0.0',
  pure: true,
  stages: [
    stage(({ children }, context) => {
      const anchors = context.config.checkLinks === false ? [] : anchorsOf(children)
      const resolve = resolverFor(children, context)
      const found = linksOf(children, context.page.source, resolve, context)
      for (const node of children) {
        const fold = node.type === 'raw' && node.fold
        // Once its URLs are rebased, a fold leads to the same places from every page that has it.
        const shared =
          fold && context.once(fold, '', () => linksOf(fold.nodes(), undefined, resolve, context))
        for (const link of shared || []) found.push(link)
      }
      context.keep(packLinks(anchors, found))
    }),
  ],
  finish: settleNeededFiles,
  check: checkLinks,
}

function linksOf(
  nodes: Node[],
  ownFile: string | undefined,
  resolve: ReturnType<typeof resolverFor>,
  context: StageContext,
): Link[] {
  const { urlOf, config } = context
  const address = config.url && addressOf('/', config)
  const found: Link[] = []
  mapUrls(nodes, (place) => {
    const { url, written, tag, attribute, origin } = place
    // The site's own address may hold more than this site, so a link that is written with it is not checked.
    const isInFull = address !== undefined && url.startsWith(address)
    const resolved =
      tag.name !== 'base' && resolve(isInFull ? rootOf(config) + url.slice(address.length) : url)
    if (!resolved) return
    const [target, fragment] = resolved
    noteIfUncompiled(target, place, context)
    // In CSS and SVG, a fragment may name what a script adds.
    const isChecked =
      !(isInFull && !isSitePath(written)) &&
      !NOT_FOLLOWED.has(attribute ?? '') &&
      !mayBeData(place) &&
      (attribute === 'style' || attribute === 'href' || attribute === 'xlink:href' || !url.startsWith('#'))
    // A link to a page needs no keeping: this page is rendered again if that one goes.
    const output = outputOfPath(target)
    const known = fragment ? undefined : urlOf(output)
    if (known && outputOfPath(decodePath(known.slice(1))) === output) return
    // A browser ignores an attribute that is given again.
    if (attribute && !tag.get(attribute)?.includes(url)) return
    const holder = place.frame ?? tag
    const { file } = holder.offset < 0 ? origin : holder.origin
    found.push([
      target,
      fragment,
      written,
      file === ownFile ? '' : file,
      isChecked ? holder.offset : UNCHECKED,
      mustResolve(place) ? undefined : 'note',
    ])
  })
  for (let index = 0; index < nodes.length; index++) {
    const node = nodes[index] as Node
    if (node.type !== 'startTag') continue
    const code = node.name === 'script' ? nodes[index + 1]?.value : /\son\w+=/i.test(node.value) && node.value
    for (const path of code ? pathsInCode(code) : []) {
      const [target] = resolve(path) ?? []
      if (target) found.push([target, '', '', '', UNCHECKED])
    }
    if (!code && !node.value.includes('.htm')) continue
    for (const path of [...fetchedIn(code || ''), ...fetchedBy(node)]) {
      const [target] = resolve(path) ?? []
      if (target) found.push([target, '', FETCHED, '', UNCHECKED])
    }
  }
  return found
}
