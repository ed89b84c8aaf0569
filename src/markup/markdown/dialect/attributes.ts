import type { Code, Heading, Link, Nodes } from 'mdast'
import { isBackslashed } from '../../entity-spans.ts'
import { cut, joinText } from './phrasing.ts'
import { spanOf } from './regions.ts'

const ID = /\{:? *((?:\.[\w-]+ +)*)#([^\s{}#]+)((?: +\.[\w-]+)*) *\}$/
const TITLE = /(?:^|[\s,{])title=(?:"([^"]*)"|'([^']*)'|([^\s,}]+))/
const LINES = /(?<!=)\{( *\d[\d ,-]*)\}|\bhl_lines=["[]([\d ,"-]+)["\]]/
// MkDocs' `{ .yaml }`, and VitePress's `ts:line-numbers`.
const DRESSED_LANGUAGE = /^\{ *\.([\w+#-]+)|^([\w+#-]+):(?:no-)?line-numbers\b/

export function addProperties(node: Nodes, properties: NonNullable<Nodes['data']>['hProperties']): void {
  node.data = { ...node.data, hProperties: { ...node.data?.hProperties, ...properties } }
}

/** Gives a heading the `{#id .class}` at its end. With `strip`, those words are taken out of it. */
export function readHeadingId(heading: Heading, source: string, strip: boolean): boolean {
  const children = joinText(heading.children)
  const last = children.pop()
  const match = last?.type === 'text' && last.value.endsWith('}') && ID.exec(last.value)
  const { start = 0, end = 0 } = spanOf(heading) ?? {}
  if (!match) return false
  const brace = source.lastIndexOf('{', end - 1)
  const words = last.value.slice(0, match.index).trimEnd().replace(/ #+$/, '')
  if (brace < start || isBackslashed(source, brace) || (!words && children.length === 0)) return false
  const className = `${match[1]}${match[3]}`.match(/[\w-]+/g)
  addProperties(heading, { id: match[2], ...(className && strip ? { className } : {}) })
  const wordsEnd = start + source.slice(start, brace).trimEnd().length
  if (strip) heading.children = words ? [...children, cut(last, words, 'end', wordsEnd)] : children
  return true
}

/** A plugin that lists the contents has copied the heading's words as they were typed. */
export function dropIdFromLink({ url, children }: Link): void {
  const last = children.at(-1)
  const match = last?.type === 'text' && url[0] === '#' && !last.position && ID.exec(last.value)
  if (match && url === `#${match[2]}`) last.value = last.value.slice(0, match.index).trimEnd()
}

/** Leaves a fence's `title="…"` and its marked lines on the code, for a stage to show. */
export function readCodeInfo(code: Code): boolean {
  const info = [code.lang, code.meta].filter(Boolean).join(' ')
  const title = TITLE.exec(info)?.slice(1).find(Boolean)
  const lines = LINES.exec(info)?.slice(1).find(Boolean)?.replaceAll('"', '')
  const language = DRESSED_LANGUAGE.exec(info)?.slice(1).find(Boolean)
  if (language) code.lang = language
  if (!title && !lines) return language !== undefined
  code.lang = code.lang?.replace(/\{.*|(?:^|,)(?:title|hl_lines)=.*/, '') || null
  addProperties(code, { dataHtmleditTitle: title, dataHtmleditLines: lines, dataHtmleditAt: '' })
  return true
}
