import type { PluggableList, Processor } from 'unified'
import type { VFile } from 'vfile'
import type { Tree } from '../markup/tree.ts'
import type { Module } from '../modules/module.ts'
import type { Instance } from '../modules/runtime.ts'
import { ENTITIES_STAGE } from '../stages/built-in.ts'

/** `content` and `document` are the two lists of `rehype`. */
export type Kind = 'remark' | 'stages' | 'content' | 'document'

/** One module's plugins of one kind. */
export interface Step {
  instance: Instance
  kind: Kind
  plugins: PluggableList
  beforeEntities: boolean
  afterHeadings: boolean
  processor?: Processor
  /** A built-in module's one transformer. */
  direct?: (tree: Tree, file: VFile) => Promise<undefined> | undefined
}

function pluginsOf(module: Module, kind: Kind): PluggableList {
  const { rehype = [] } = module
  const lists = Array.isArray(rehype) ? { document: rehype } : rehype
  return ((kind === 'remark' || kind === 'stages' ? module[kind] : lists[kind]) ?? []).filter(Boolean)
}

/** The steps that run on mdast, and those that follow, each in the order in which they run. */
export function stepsOf(instances: readonly Instance[]): { remark: Step[]; later: Step[] } {
  const entities = instances.findIndex(({ module }) => module.name === ENTITIES_STAGE)
  const headings = instances.findIndex(({ module }) => module.name === 'htmledit:headings')
  const steps = (from: number, to: number, ...kinds: Kind[]): Step[] =>
    instances.slice(from, to).flatMap((instance, index) =>
      kinds
        .map((kind) => ({
          instance,
          kind,
          plugins: pluginsOf(instance.module, kind),
          beforeEntities: kind !== 'content' && from + index < entities,
          afterHeadings: headings >= 0 && from + index > headings,
        }))
        .filter(({ plugins }) => plugins.length > 0),
    )
  const all = instances.length
  return {
    remark: steps(0, all, 'remark'),
    later: [
      ...steps(0, entities + 1, 'stages', 'document'),
      ...steps(0, all, 'content'),
      ...steps(entities + 1, all, 'stages', 'document'),
    ],
  }
}
