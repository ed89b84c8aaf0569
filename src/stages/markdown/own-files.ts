import type { FinishContext, StageContext } from 'htmledit/module'
import { headEnd, type Node, parse, startsDocument } from 'htmledit/tree'

/** Where the files that formulas and diagrams need are written. */
export const FOLDER = 'htmledit/'

/** Adds the tag that loads one of them to a document's head, and keeps the fact for `isLoaded`. */
export function loadInHead(
  nodes: Node[],
  name: string,
  tagFor: (url: string) => string,
  context: StageContext,
): void {
  if (!startsDocument(nodes)) return
  const { page, keep } = context
  const origin = { file: page.source, format: 'html', kind: 'template', text: '', folder: '' } as const
  // As in a template, the URL counts from the site's root, and is rebased later.
  nodes.splice(headEnd(nodes), 0, ...parse(`${tagFor(FOLDER + name)}\n`, origin))
  keep(true)
}

export async function isLoaded({ pages, kept }: FinishContext): Promise<boolean> {
  for (const page of pages) if (await kept(page)) return true
  return false
}
