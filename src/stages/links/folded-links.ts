import type { StageContext } from 'htmledit/module'
import { type Fold, mapUrls, type Node, refold } from 'htmledit/tree'
import type { Rebaser } from './rebaser.ts'

/** What a fold's links lead to, which is the same from every page. */
interface Survey {
  outputs: Set<string>
  /** Each folder above a target or its own file, percent-encoded. Undefined if no URL in it becomes relative. */
  folders: Set<string> | undefined
  /** Without `folders`: what it becomes on every page, if that is not itself. */
  rebased?: Node
}

function foldOf(node: Node): Fold | undefined {
  return node.type === 'raw' ? node.fold : undefined
}

/** Rebases each fold once for all the pages to which it looks alike, and opens it down to any link to this page. */
export function rebaseFolds(nodes: Node[], rebaser: Rebaser, context: StageContext): Node[] {
  if (!nodes.some(foldOf)) return nodes
  const { once, page } = context
  const out: Node[] = []
  const add = (node: Node) => {
    const fold = foldOf(node)
    if (!fold) return void out.push(node)
    if (rebaser.isUnusual) return void fold.nodes().forEach(add)
    const { outputs, folders, rebased = node } = once(fold, 'survey', () => surveyOf(fold, rebaser))
    if (outputs.has(page.output)) return void fold.open().forEach(add)
    if (!folders) return void out.push(rebased)
    out.push(
      once(fold, standpointOf(rebaser.here, folders), () => {
        const own = fold.nodes()
        mapUrls(own, (found) => rebaser.rebase(found))
        return refold(own)
      }),
    )
  }
  nodes.forEach(add)
  return out
}

function surveyOf(fold: Fold, rebaser: Rebaser): Survey {
  const survey: Survey = { outputs: new Set(), folders: undefined }
  const nodes = fold.nodes()
  let isChanged = false
  mapUrls(nodes, (found) => {
    for (const output of rebaser.outputsOf(found)) survey.outputs.add(output)
    for (const path of rebaser.pathsThatMatterTo(found)) {
      survey.folders ??= new Set()
      for (const { index } of path.matchAll(/\//g)) survey.folders.add(path.slice(0, index + 1))
    }
    const url = survey.folders ? undefined : rebaser.rebase(found)
    isChanged ||= url !== undefined && url !== found.url
    return url
  })
  if (isChanged && !survey.folders) survey.rebased = refold(nodes)
  return survey
}

/** A relative URL depends only on how deep the page lies, and on how much of its folder the target shares. */
function standpointOf(here: string, folders: Set<string>): string {
  const steps = Array.from(here.matchAll(/\//g), ({ index }) => here.slice(0, index + 1))
  return `${steps.length} ${steps.findLast((folder) => folders.has(folder)) ?? ''}`
}
