import type { Root } from 'mdast'
import { limits, pastLimit } from '../../../messages/limits.ts'
import type { Origin } from '../../origin.ts'
import { readAlert } from './alerts.ts'
import { addProperties, dropIdFromLink, readCodeInfo, readHeadingId } from './attributes.ts'
import { emphasisBesidePunctuation, mayNeedCjkRules, urlEnds } from './cjk.ts'
import { fencedContainers, indentedContainers } from './containers.ts'
import { definitionMarkers } from './definitions.ts'
import { type Dialect, USUAL_DIALECT } from './dialect.ts'
import { Draft, type Edit, eachNode } from './draft.ts'
import { markedBlocks, markedInlineTags } from './marked-html.ts'
import { inlineMath, mathBlocks } from './math.ts'
import { spanOf } from './regions.ts'
import { smartPunctuation } from './smart.ts'
import { unmask } from './unmask.ts'
import { wikilinks } from './wikilinks.ts'

type Parse = (markdown: string) => Root
type Rewrite = (draft: Draft) => Edit[]

const has = (text: string, start: string, pattern: RegExp) => text.includes(start) && pattern.test(text)

/** Quick tests of a text. Each may say yes in vain, but never no. */
const SIGNS = {
  alerts: (text: string) => has(text, '[!', /\[![a-z]+\]/i),
  ids: (text: string) =>
    ['{#', '{:', '{ ', '{.'].some((start) => text.includes(start)) &&
    has(text, '#', /\{:? *(?:\.[\w-]+ +)*#/),
  code: (text: string) =>
    (text.includes('```') || text.includes('~~~')) &&
    /(?:```|~~~)[^\n`~]*(?:title=|hl_lines=|\{ *[\d.]|-numbers)/.test(text),
  // A search is as slow as its first letter is common.
  html: (text: string) => has(text, 'kdown', /\smarkdown(?:=|\s*>|\s+[\w-]+=)/),
  cjk: mayNeedCjkRules,
  containers: (text: string) =>
    /:::|!!!|\?\?\?/.test(text) || has(text, '===', /^[ \t>*+\d.)-]*===[+!]{0,2}[ \t]+"/m),
  definitions: (text: string) => /^[ \t>]*:[ \t]/m.test(text),
  diagrams: (text: string) => text.includes('mermaid'),
  math: (text: string) => /\$|\\\\[([]|(?:```|~~~) *math/.test(text),
  smart: (text: string) => /["']|--|\.\.\./.test(text),
  wikilinks: (text: string) => text.includes('[['),
}
type Syntax = keyof typeof SIGNS
const SYNTAXES = Object.keys(SIGNS) as Syntax[]

/** Each may bring more of any of them to light, so they are tried from the top until none is left. */
const BLOCKS: [Syntax, Rewrite][] = [
  ['containers', indentedContainers],
  ['html', markedBlocks],
  ['math', mathBlocks],
  ['containers', fencedContainers],
  ['definitions', definitionMarkers],
]
const PHRASES: [Syntax, Rewrite][] = [
  ['html', markedInlineTags],
  ['cjk', urlEnds],
  ['wikilinks', wikilinks],
  ['math', inlineMath],
  ['cjk', emphasisBesidePunctuation],
  ['smart', smartPunctuation],
]

/**
 * Reads what one file has beyond GFM, with any parser of GFM. What that would misread is rewritten before it is
 * parsed. The rest is changed in the tree, after the site's own plugins have had their turn.
 */
export class DialectReader {
  /** Whether the file turned out to have any. */
  isUsed = false
  readonly #file: string
  readonly #body: string
  readonly #syntaxes: Syntax[]
  readonly #parse: Parse

  /** Undefined for a text that is sure to be plain GFM. */
  static for(
    origin: Pick<Origin, 'file' | 'dialect'>,
    body: string,
    parse: Parse,
  ): DialectReader | undefined {
    const states: Partial<Record<Syntax, Dialect['math']>> = origin.dialect ?? USUAL_DIALECT
    const syntaxes = SYNTAXES.filter((name) => (states[name] ?? true) === true && SIGNS[name](body))
    if (states.code === true && syntaxes.includes('containers')) syntaxes.push('code')
    return syntaxes.length > 0 ? new DialectReader(origin.file, body, syntaxes, parse) : undefined
  }

  private constructor(file: string, body: string, syntaxes: Syntax[], parse: Parse) {
    this.#file = file
    this.#body = body
    this.#syntaxes = syntaxes
    this.#parse = parse
  }

  /** Parses the body, or the body with its entities held. */
  readonly parse: Parse = (markdown) => {
    const draft = new Draft(markdown, this.#parse)
    const rewrites = ([syntax, rewrite]: [Syntax, Rewrite]) =>
      this.#reads(syntax) && draft.apply(rewrite(draft))
    for (let round = 0; BLOCKS.some(rewrites); round++)
      if (round >= limits.indentedDepth + BLOCKS.length - 1)
        throw pastLimit('indentedDepth', { file: this.#file })
    for (const each of PHRASES) rewrites(each)
    if (draft.text === markdown) return draft.tree
    this.isUsed = true
    return unmask(draft, this.#reads('definitions'))
  }

  /** A plugin that links to headings needs their ids, and one that reads `{#id}` itself needs their words. */
  beforePlugins(tree: Root): void {
    if (this.#reads('ids'))
      eachNode(tree, (node) => node.type === 'heading' && readHeadingId(node, this.#body, false))
  }

  /** The tree's positions are in the body, which starts at `from` in its file. */
  finish(tree: Root, from: number): Root {
    eachNode(tree, (node) => {
      let isRead = false
      if (node.type === 'blockquote') isRead = this.#reads('alerts') && readAlert(node, this.#body)
      else if (node.type === 'heading') isRead = this.#reads('ids') && readHeadingId(node, this.#body, true)
      else if (node.type === 'link' && this.#reads('ids')) dropIdFromLink(node)
      else if (node.type === 'code') {
        const isDrawn =
          (node.lang === 'math' && this.#reads('math')) ||
          (node.lang === 'mermaid' && this.#reads('diagrams'))
        if (isDrawn) addProperties(node, { dataHtmleditAt: '' })
        isRead = isDrawn || (this.#reads('code') && readCodeInfo(node))
      }
      this.isUsed ||= isRead
      // For the messages of the stage that finishes it.
      if (node.data?.hProperties?.dataHtmleditAt === '')
        addProperties(node, { dataHtmleditAt: String(from + (spanOf(node)?.start ?? 0)) })
    })
    return tree
  }

  #reads(syntax: Syntax): boolean {
    return this.#syntaxes.includes(syntax)
  }
}
