import type { Plugin } from 'unified'
import type { VFile } from 'vfile'
import type { Tree } from '../markup/tree.ts'
import type { StageContext } from './module.ts'

/** A unified plugin from a function of the tree and the page's context. */
export function stage(
  transform: (tree: Tree, context: StageContext, file: VFile) => void | Promise<void>,
): Plugin<[], Tree> {
  return () => (tree, file) =>
    transform(tree, file.data.htmledit as StageContext, file) as Promise<undefined> | undefined
}
