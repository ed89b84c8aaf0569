import type { Module, StageContext } from 'htmledit/module'
import {
  elementAt,
  escapeText,
  isEndOf,
  isStartOf,
  type Node,
  parse,
  type StartTag,
  serialize,
  stage,
} from 'htmledit/tree'
import { markOf, placeOf, withoutMarks } from './marks.ts'

const isMarked = (node: Node | undefined) => isStartOf(node, 'code') && markOf(node, 'at') !== undefined

/** Shows a code block's title and marked lines. */
export const codeBlocks: Module = {
  name: 'htmledit:code-blocks',
  version: '1.0.0',
  pure: true,
  stages: [
    stage((tree, context) => {
      const nodes = tree.children
      if (!nodes.some(isMarked)) return
      const out: Node[] = []
      for (let index = 0; index < nodes.length; index++) {
        const node = nodes[index] as StartTag
        if (!isMarked(node)) {
          out.push(node)
          continue
        }
        const { inside, end } = elementAt(nodes, index)
        const html = (value: string) => parse(value, node.origin)
        // A plugin may have given it a caption already.
        const isPlain =
          isStartOf(out.at(-1), 'pre') && isEndOf(nodes[end], 'pre') && !isEndOf(nodes[end + 1], 'figure')
        const title = isPlain && markOf(node, 'title')
        if (title)
          out.splice(-1, 0, ...html(`<figure class="code"><figcaption>${escapeText(title)}</figcaption>`))
        out.push(withoutMarks(node))
        for (const each of withMarkedLines(inside, node, context)) out.push(each)
        out.push(...html(title ? '</code></pre></figure>' : '</code>'))
        index = title ? end : end - 1
      }
      tree.children = out
    }),
  ],
}

function withMarkedLines(given: Node[], code: StartTag, { warn }: StageContext): Node[] {
  const typed = markOf(code, 'lines')
  if (!typed) return given
  const nodes = given.every(({ type }) => type === 'raw')
    ? parse(
        serialize(given).replace(/([^\n]*)\n|([^\n]+)$/g, '<span class="line">$1$2</span>\n'),
        code.origin,
      )
    : given
  const lines = nodes.filter(
    (node): node is StartTag => isStartOf(node, 'span') && node.get('class') === 'line',
  )
  // Code that a plugin has marked up in its own way has none.
  if (lines.length === 0) return nodes
  for (const [range, first, last = first] of typed.matchAll(/(\d+)(?: *- *(\d+))?/g)) {
    const [from, to] = [Number(first), Number(last)]
    for (const line of lines.slice(Math.max(0, from - 1), to)) line.set('class', 'line marked')
    if (from < 1 || to < from || to > lines.length)
      warn(`{${range}} is not within this block's lines, which are 1 to ${lines.length}.`, {
        code: 'ignored-value',
        severity: 'note',
        fix: 'Correct the numbers.',
        at: placeOf(code),
      })
  }
  return nodes
}
