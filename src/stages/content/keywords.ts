import { listOf, type Module, type ResolvedConfig } from 'htmledit/module'
import type { Node } from 'htmledit/tree'
import { afterCharset, headEnd, isStartOf, parse, type StartTag, stage } from 'htmledit/tree'

function isKeywordsMeta(node: Node): node is StartTag {
  return (
    isStartOf(node, 'meta') &&
    (node.get('name') ?? node.get('http-equiv'))?.trim().toLowerCase() === 'keywords'
  )
}

/** Merges front matter's keywords, the page's own META and the site's into one META in the head. */
export function mergeKeywords(nodes: Node[], own: unknown, options: ResolvedConfig['keywords']): Node[] {
  const { site, attribute = 'name' } = options ?? {}
  const metas = nodes.filter(isKeywordsMeta)
  const given = listOf(own, site)
  // With nothing to merge, a page keeps its bytes.
  if (metas.length < 2 && given.length === 0) return nodes

  const inPage = metas.map((meta) => meta.get('content'))
  const content = (metas.length > 0 ? listOf(own, ...inPage, site) : given).join(',')
  const [first] = metas
  const index = first ? nodes.indexOf(first) : -1
  const earliest = afterCharset(nodes)
  const staysPut = first && (earliest < 0 || (index >= earliest && index < headEnd(nodes)))
  const at = staysPut ? index : earliest
  if (at < 0) return nodes
  const close = first?.value.endsWith('/>') ? ' />' : '>'
  const isKept = staysPut && first.get(attribute) !== undefined
  if (isKept && listOf(first.get('content')).join(',') !== content) first.set('content', content)
  if (!isKept) {
    const [meta] = parse(`<meta${close}`, nodes[0]?.origin) as [StartTag]
    meta.set(attribute, 'keywords')
    meta.set('content', content)
    nodes.splice(at, 0, meta)
  }
  if (metas.length <= Number(isKept ?? 0)) return nodes
  const dropped = new Set<Node>(metas.slice(isKept ? 1 : 0))
  return nodes.filter((node) => !dropped.has(node))
}

export const keywords: Module = {
  name: 'htmledit:keywords',
  version: '1.0.0',
  pure: true,
  stages: [
    stage((tree, { page, config }) => {
      tree.children = mergeKeywords(tree.children, page.data.keywords, config.keywords)
    }),
  ],
}
