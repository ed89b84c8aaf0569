import type { Root } from 'mdast'
import type { Plugin, Processor } from 'unified'
import { BLOCK_ELEMENTS } from '../markup/tree.ts'
import { checkEntitiesOptions, expandFile } from './expand-file.ts'
import type { Landing } from './expand-tree.ts'
import type { EntitiesOptions } from './file-host.ts'
import { hastOf, type TreeNode } from './syntax-tree.ts'

const asHtml: Landing = { nodesOf: (value) => [{ type: 'html', value }] }

/** remark-rehype makes an element of any node that has this data. */
const asElementData: Landing = {
  nodesOf: (html) =>
    hastOf(html).flatMap((node): TreeNode[] => {
      const { type, tagName: hName, properties: hProperties, children: hChildren } = node
      if (type === 'element') return [{ type: 'entityMarkup', data: { hName, hProperties, hChildren } }]
      return type === 'text' ? [node] : []
    }),
  // It puts a line end between blocks, which would be a new space in a line of text.
  standAlone: (nodes) =>
    nodes.length < 2 ||
    nodes.some(({ data }) => data && 'hName' in data && BLOCK_ELEMENTS.has(`${data.hName}`)),
}

/** Expands entities in mdast. It is async. */
export const remarkEntities: Plugin<[(EntitiesOptions | null | undefined)?], Root> = function (options) {
  checkEntitiesOptions('remarkEntities', options ?? {})
  return (tree, file) =>
    expandFile('mdast', tree, file, options ?? {}, losesHtml(this) ? asElementData : asHtml)
}

/** MDX cannot compile an `html` node, and remark-rehype drops one unless it is told not to. */
function losesHtml({ attachers }: Processor): boolean {
  return attachers.some(
    ([{ name }, ...settings]) =>
      name === 'rehypeRecma' ||
      (name === 'remarkRehype' && !settings.some((each) => Object(each).allowDangerousHtml)),
  )
}
