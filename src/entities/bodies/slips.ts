import { type EntityNode, placeOfEntity } from '../../markup/entity-spans.ts'
import type { Pair } from '../../markup/pairs.ts'
import { isStartOf, type Node } from '../../markup/tree.ts'
import { note, warning } from '../../messages/message.ts'
import type { Host } from '../host.ts'
import { ELSE_IF, NEST_CONDITIONS } from '../names.ts'

const MADE_BY_MARKDOWN = /^(?:em|strong|del|a|p|h[1-6]|[uo]l|li|blockquote|table|t[rdh])$/
const ELSE_IF_IN_WORDS = /&(?:amp;)?else +if\b/

/** Reports faults in a body's shape. They hold whichever branch is taken. With no `&else;`, `turn` is `close`. */
export function checkBody(
  nodes: readonly Node[],
  pairs: ReadonlyMap<number, Pair>,
  { open, turn, close }: Pair & { turn: number },
  host: Host,
): void {
  const opener = nodes[open] as EntityNode
  // An inner pair answers for its own nodes.
  const own: Node[] = []
  for (let index = open + 1; index < close; index = (pairs.get(index)?.close ?? index) + 1)
    own.push(nodes[index] as Node)
  const typed = opener.origin.text.slice(opener.offset, (nodes[close] as EntityNode).offset)
  checkTurns(opener, own, typed, host)
  if (opener.origin.format !== 'markdown') return
  const branches = [nodes.slice(open + 1, turn), nodes.slice(turn + 1, close)]
  checkBalance(opener, branches, typed.toLowerCase(), host)
  if (own.some(isCode)) checkIndent(opener, branches.flat(), typed, host)
}

const isCode = (node: Node): boolean => isStartOf(node, 'pre')

/** An "else if" would be hidden with the branch that it seems to end, or its condition ignored. */
function checkTurns(opener: EntityNode, own: readonly Node[], typed: string, host: Host): void {
  const slip = own.find((node) =>
    node.type === 'entity'
      ? (ELSE_IF.test(node.name) || node.typed.startsWith('&else(')) && !host.definitionOf(node.name)
      : node.type === 'raw' && ELSE_IF_IN_WORDS.test(node.value) && /(?<![\\`])&else +if\b/.test(typed),
  )
  if (!slip) return
  const place = placeOfEntity(slip.type === 'entity' ? slip : opener)
  host.report(warning('unpaired-entity', 'There is no "else if".', NEST_CONDITIONS, place))
}

/** Tags that are typed may be left open on purpose, but not those that Markdown makes. */
function checkBalance(opener: EntityNode, branches: readonly Node[][], typed: string, host: Host): void {
  const [unbalanced] = branches.flatMap((branch) => {
    const open = new Map<string, number>()
    for (const node of branch)
      if ((node.type === 'startTag' || node.type === 'endTag') && MADE_BY_MARKDOWN.test(node.name))
        open.set(node.name, (open.get(node.name) ?? 0) + (node.type === 'startTag' ? 1 : -1))
    return [...open].filter(([name, count]) => count !== 0 && !new RegExp(`</?${name}\\b`).test(typed))
  })
  if (!unbalanced) return
  const message = `The body of &${opener.name}; holds only a part of Markdown's <${unbalanced[0]}>.`
  const fix = `Keep it within one line, or give the opener and &/${opener.name}; a line each, with the same indentation.`
  host.report(warning('unpaired-entity', message, fix, placeOfEntity(opener)))
}

/** A body that is indented to show its nesting, as in HTML, becomes code. */
function checkIndent(opener: EntityNode, body: readonly Node[], typed: string, host: Host): void {
  const count = (pattern: RegExp) => typed.match(pattern)?.length ?? 0
  const meant = count(/(?:`{3,}|~{3,}).*/g) / 2 + count(/<pre[\s>]/gi)
  if (body.filter(isCode).length <= meant || !/^>* ?(?: {4}|\t)/m.test(typed)) return
  const message = `Markdown takes the indented lines in the body of &${opener.name}; for code.`
  const fix = 'Indent them by less than four spaces. If they are code, put ``` above and below them.'
  host.report(note('unpaired-entity', message, fix, placeOfEntity(opener)))
}
