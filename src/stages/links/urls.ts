import { flagOf, type Module } from 'htmledit/module'
import { mapUrls, markCurrent, type Node, type StartTag, stage } from 'htmledit/tree'
import { rebaseFolds } from './folded-links.ts'
import { Rebaser } from './rebaser.ts'

/** Makes each URL mean, in the finished page, what it meant in the file where it was written. */
export const urls: Module = {
  name: 'htmledit:urls',
  version: '1.0.0',
  pure: true,
  stages: [
    stage((tree, context) => {
      const rebaser = new Rebaser(context, tree.children)
      const children = rebaseFolds(tree.children, rebaser, context)
      tree.children = children
      const { current: given } = context.config
      const marks =
        given === undefined || given === true
          ? undefined
          : given && flagOf(context.page.data.current) !== false
            ? [given].flat()
            : []
      const menuLinks = marks ? undefined : menuLinksOf(children)
      const mayBeMarked = (tag: StartTag) =>
        menuLinks?.has(tag) ?? (!!marks?.length && tag.name === 'a' && tag.origin.kind !== 'page')
      const current = new Set<StartTag>()
      mapUrls(children, (found) => {
        if (
          found.attribute === 'href' &&
          mayBeMarked(found.tag) &&
          rebaser.outputsOf(found).includes(context.page.output)
        )
          current.add(found.tag)
        return rebaser.rebase(found)
      })
      if (marks && current.size > 0) markCurrent(children, current, marks)
      else
        for (const tag of current) if (tag.get('aria-current') === undefined) tag.set('aria-current', 'page')
    }),
  ],
}

/** The links inside a nav that a template or an include brought. */
function menuLinksOf(nodes: Node[]): Set<StartTag> {
  const links = new Set<StartTag>()
  let navDepth = 0
  for (const node of nodes) {
    if (node.type === 'endTag' && node.name === 'nav') navDepth = Math.max(0, navDepth - 1)
    if (node.type !== 'startTag') continue
    if (node.name === 'nav') navDepth++
    else if (navDepth > 0 && node.name === 'a' && node.origin.kind !== 'page') links.add(node)
  }
  return links
}
