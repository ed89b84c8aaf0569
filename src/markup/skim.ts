import { limits, pastLimit } from '../messages/limits.ts'
import { append } from '../text/list.ts'
import type { EntitySpan } from './entity-spans.ts'
import type { Origin } from './origin.ts'
import { type Attribute, NO_ATTRIBUTES, StartTag } from './start-tag.ts'
import { type Splitter, tokenize } from './tokenize.ts'
import { endTag, isPlainRun, type Node, plainRun, verbatimNode } from './tree.ts'

const PLAIN =
  'p|em|strong|b|i|code|pre|ul|ol|li|dl|dt|dd|table|thead|tbody|tr|td|th|blockquote|br|hr|del|sup|div|span|section'
const NOT_PLAIN = new RegExp(`<(?!/?(?:${PLAIN})>|/a>)`, 'g')
const NOT_PLAIN_OR_CODE = new RegExp(NOT_PLAIN.source.replace('|code|pre', ''), 'g')
const TIDY_TAG = new RegExp(`<(/?)(${PLAIN}|a|img|input|h[1-6])((?: [a-z-]+(?:="[^"<>]*")?)*)>`, 'y')
const ATTRIBUTE = / ([a-z-]+)(?:="([^"]*)")?/y

/**
 * A quicker `tokenize` for tidy HTML, such as Markdown gives. Tags that no built-in stage looks at stay inside
 * runs of text, which makes a sixth of the nodes. From the first that is unusual, the rest goes to `tokenize`.
 */
export const skim: Splitter = (html, origin, offset, entities) =>
  skimBy(NOT_PLAIN, html, origin, offset, entities)

/** The same, with the tags of code as nodes. */
export const skimAroundCode: Splitter = (html, origin, offset, entities) =>
  skimBy(
    /<(?:pre|code) [^>]*class/.test(html) ? NOT_PLAIN_OR_CODE : NOT_PLAIN,
    html,
    origin,
    offset,
    entities,
  )

/** A run's tags and text as nodes of their own. Any other node stays as it is. */
export function splitRun(node: Node): Node[] {
  return isPlainRun(node) ? tokenize(node.value, node.origin as Origin) : [node]
}

function skimBy(
  notPlain: RegExp,
  html: string,
  origin: Origin,
  offset = -1,
  entities: EntitySpan[] = [],
): Node[] {
  const inFull = () => tokenize(html, origin, offset, entities)
  if (entities.some(({ entity }) => entity.alone)) return inFull()
  const nodes: Node[] = []
  let done = 0
  let next = 0
  const between = (start: number, end: number, spans: EntitySpan[]) => {
    const within = spans.map((span) => ({ ...span, start: span.start - start, end: span.end - start }))
    append(nodes, tokenize(html.slice(start, end), origin, offset < 0 ? -1 : offset + start, within))
  }

  for (;;) {
    notPlain.lastIndex = done
    const start = notPlain.test(html) ? notPlain.lastIndex - 1 : html.length
    const first = next
    while (next < entities.length && (entities[next] as EntitySpan).end <= start) next++
    TIDY_TAG.lastIndex = start
    const tag = TIDY_TAG.exec(html)
    const end = tag ? TIDY_TAG.lastIndex : tidyCommentEnd(html, start)
    if (nodes.length > limits.pageNodes) return inFull()
    if (start < html.length && (end < 0 || (entities[next]?.start ?? end) < end)) {
      between(done, html.length, entities.slice(first))
      if (nodes.length > limits.pageNodes) throw pastLimit('pageNodes', { file: origin.file })
      return nodes
    }
    // How a value lands depends on the tags around it.
    if (next > first) between(done, start, entities.slice(first, next))
    else if (start > done) nodes.push(plainRun(html.slice(done, start), origin))
    if (end < 0) return nodes

    done = end
    if (!tag) {
      nodes.push(verbatimNode(html.slice(start, end), origin))
      continue
    }
    const name = tag[2] as string
    const at = { origin, offset: offset < 0 ? -1 : offset + start }
    nodes.push(
      tag[1]
        ? endTag(tag[0], origin, name)
        : new StartTag(tag[0], at, name, tag[3] ? attributesOf(tag[0], name) : NO_ATTRIBUTES),
    )
  }
}

/** Just past the comment that starts here. -1 unless it has no `--`, and no PHP, which may run on past it. */
function tidyCommentEnd(html: string, start: number): number {
  if (!html.startsWith('<!--', start)) return -1
  const close = html.indexOf('--', start + 4)
  return close > 0 && html[close + 2] === '>' && !/^-?>|<\?/.test(html.slice(start + 4, close))
    ? close + 3
    : -1
}

function attributesOf(tag: string, name: string): Attribute[] {
  const attributes: Attribute[] = []
  ATTRIBUTE.lastIndex = name.length + 1
  for (let found = ATTRIBUTE.exec(tag); found; found = ATTRIBUTE.exec(tag)) {
    const value = found[2]
    const end = ATTRIBUTE.lastIndex - (value === undefined ? 0 : 1)
    attributes.push({
      name: found[1] as string,
      start: end - (value?.length ?? 0),
      end,
      quote: value === undefined ? undefined : '"',
    })
  }
  return attributes
}
