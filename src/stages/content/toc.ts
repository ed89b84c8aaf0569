import type { EntityContext, EntityResult, Module } from 'htmledit/module'
import type { Node } from 'htmledit/tree'
import {
  addHeadingIds,
  elementAt,
  escapeAttribute,
  escapeText,
  type Heading,
  headingsOf,
  isStartOf,
  lineOf,
  stage,
} from 'htmledit/tree'

const MARK = 'data-htmledit-toc'

/** `&toc;` leaves a mark, since the headings are known only once the whole page is expanded. */
export const toc: Module = {
  name: 'htmledit:toc',
  version: '1.0.0',
  pure: true,
  entities: { toc: Object.assign(mark, { takes: ['depth'] }) },
  stages: [
    stage((tree, context) => {
      const nodes = tree.children
      const depthAt = (node: Node | undefined) => (isStartOf(node, 'nav') ? Number(node.get(MARK) ?? 0) : 0)
      if (!nodes.some(depthAt)) return
      tree.children = nodes.flatMap((node, index): Node | [] => {
        if (depthAt(node))
          return {
            type: 'raw',
            value: contentsOf(nodes, depthAt(node), context.languageOf().labels.contents),
          }
        return depthAt(nodes[index - 1]) ? [] : node
      })
    }),
  ],
}

function mark({ args: { depth = '3' }, warn }: EntityContext): EntityResult {
  const isLevel = /^[1-6]$/.test(depth)
  if (!isLevel)
    warn(`depth=${depth} is not a heading level.`, {
      code: 'bad-argument',
      fix: 'Give the deepest level to list, from 1 to 6.',
    })
  return { html: `<nav ${MARK}="${isLevel ? depth : 3}"></nav>` }
}

function shownHeadings(nodes: Node[]): Heading[] {
  const hidden = new Set<Node>()
  for (let index = 0; index < nodes.length; index++) {
    if (!isStartOf(nodes[index], 'template') && !isStartOf(nodes[index], 'dialog')) continue
    for (const { end } = elementAt(nodes, index); index + 1 < end; index++)
      hidden.add(nodes[index + 1] as Node)
  }
  return headingsOf(nodes).filter(
    ({ tag, index }) =>
      !hidden.has(tag) && tag.get('hidden') === undefined && lineOf(elementAt(nodes, index).inside),
  )
}

function contentsOf(nodes: Node[], depth: number, label = ''): string {
  const own = shownHeadings(nodes).filter(
    ({ tag }) => tag.origin.kind !== 'template' && !tag.get('id')?.includes('footnote-label'),
  )
  // A lone h1 is the page's title.
  const sections =
    own.filter(({ level }) => level === 1).length === 1 ? own.filter(({ level }) => level > 1) : own
  const deepest = Math.max(
    depth,
    sections.reduce((top, { level }) => Math.min(top, level), 6),
  )
  const listed = sections.filter(({ level }) => level <= deepest)
  addHeadingIds(nodes, listed)
  return listed.length > 0
    ? `<nav class="toc" aria-label="${escapeAttribute(label)}">\n${nestedList(nodes, listed)}\n</nav>`
    : ''
}

function nestedList(nodes: Node[], headings: Heading[]): string {
  const open: number[] = []
  let html = ''
  for (const heading of headings) {
    for (; open.length > 1 && heading.level <= (open.at(-2) as number); open.pop()) html += '</li>\n</ul>'
    if (heading.level > (open.at(-1) ?? 0)) html += open.length > 0 ? '\n<ul>' : '<ul>'
    else {
      html += '</li>'
      open.pop()
    }
    open.push(heading.level)
    const id = (heading.tag.get('id') ?? '').replace(/[%\s]/g, encodeURIComponent)
    const text = lineOf(elementAt(nodes, heading.index).inside)
    html += `\n<li><a href="#${escapeAttribute(id)}">${escapeText(text)}</a>`
  }
  return html + '</li>\n</ul>'.repeat(open.length)
}
