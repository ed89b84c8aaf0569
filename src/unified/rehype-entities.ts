import type { Root } from 'hast'
import type { Plugin } from 'unified'
import { checkEntitiesOptions, expandFile } from './expand-file.ts'
import type { Landing } from './expand-tree.ts'
import type { EntitiesOptions } from './file-host.ts'
import { hastOf } from './syntax-tree.ts'

const asElements: Landing = {
  nodesOf(html, isInSvg) {
    if (!isInSvg) return hastOf(html)
    const [svg, ...outside] = hastOf(`<svg>${html}</svg>`)
    return [...(svg?.children ?? []), ...outside]
  },
}

/** Expands entities in hast. It is async. */
export const rehypeEntities: Plugin<[(EntitiesOptions | null | undefined)?], Root> = (options) => {
  checkEntitiesOptions('rehypeEntities', options ?? {})
  return (tree, file) => expandFile('hast', tree, file, options ?? {}, asElements)
}
