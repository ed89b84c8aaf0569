import { isEndOf, isStartOf, type Node, type Origin, parse, type StartTag, textOf } from 'htmledit/tree'

// The parser leaves what it cannot finish in attributes, which last through includes, bodies and plugins.
const MARKS = / data-htmledit-(?:at|label|lines|title|unclosed|wiki)(?:=(?:"[^"]*"|'[^']*'|[^\s>]*))?/g

export function hasMarks(node: Node | undefined): node is StartTag {
  return node?.type === 'startTag' && node.value.includes('data-htmledit-')
}

export function markOf(node: Node | undefined, name: string): string | undefined {
  return hasMarks(node) ? node.get(`data-htmledit-${name}`) : undefined
}

export function withoutMarks(tag: StartTag): StartTag {
  return parse(tag.value.replace(MARKS, ''), tag.origin)[0] as StartTag
}

/** Where a marked tag's Markdown starts. */
export function placeOf(tag: StartTag): { origin: Origin; offset: number } {
  return { origin: tag.origin, offset: Number(markOf(tag, 'at') ?? -1) }
}

export interface Source {
  code: StartTag
  text: string
  isBlock: boolean
}

/** The nodes, with Markdown's code in this language, and any `<pre>` around it, replaced by what `print` gives. */
export function replaceCode(
  nodes: Node[],
  language: string,
  print: (source: Source) => string | undefined,
): Node[] {
  const out: Node[] = []
  for (let index = 0; index < nodes.length; index++) {
    const code = nodes[index] as Node
    out.push(code)
    if (!isStartOf(code, 'code') || !code.get('class')?.split(' ').includes(`language-${language}`)) continue
    let end = index + 1
    while (nodes[end]?.type === 'raw') end++
    if (code.origin.format !== 'markdown' || !isEndOf(nodes[end], 'code')) continue
    const isBlock = isStartOf(nodes[index - 1], 'pre') && isEndOf(nodes[end + 1], 'pre')
    const html = print({ code, isBlock, text: textOf(nodes.slice(index + 1, end)) })
    if (html === undefined) {
      if (markOf(code, 'at')) out[out.length - 1] = withoutMarks(code)
      continue
    }
    out.length -= isBlock ? 2 : 1
    for (const node of parse(html, code.origin)) out.push(node)
    index = end + Number(isBlock)
  }
  return out
}
