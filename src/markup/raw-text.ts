import type { StartTag } from './start-tag.ts'
import type { Node } from './tree.ts'

/** The elements whose inside is text, up to their own end tag. */
export const RAW_TEXT: ReadonlySet<string> = new Set(
  'script style title textarea xmp iframe noembed noframes plaintext'.split(' '),
)

const SCRIPT_MARK = /<!(?=--)|-->|<\/?script[\t\n\f\r />]/gi
const HOLDS_HTML = { svg: /^(?:foreignobject|desc|title)$/, math: /^(?:m[ions]|mtext)$/ }
const LEAVES_FOREIGN = new Set(
  `b big blockquote body br center code dd div dl dt em embed h1 h2 h3 h4 h5 h6 head hr i img li listing menu meta
  nobr ol p pre ruby s small span strike strong sub sup table tt u ul var`.split(/\s+/),
)

/** Where a browser finds the end tag of the raw text that starts at `from`, or else the end of the HTML. */
export function rawTextEnd(html: string, name: string, from: number): number {
  if (name === 'plaintext') return html.length
  if (name === 'script') return scriptEnd(html, from)
  const endTag = new RegExp(`</${name}[\\t\\n\\f\\r />]`, 'gi')
  endTag.lastIndex = from
  return endTag.exec(html)?.index ?? html.length
}

/** After `<!--`, a script may write a whole script element, whose end tag is not its own. */
function scriptEnd(html: string, from: number): number {
  let state: 'plain' | 'escaped' | 'doubleEscaped' = 'plain'
  SCRIPT_MARK.lastIndex = from
  for (let found = SCRIPT_MARK.exec(html); found; found = SCRIPT_MARK.exec(html)) {
    const [mark] = found
    if (mark === '-->') state = 'plain'
    else if (mark === '<!') state = state === 'plain' ? 'escaped' : state
    else if (mark[1] !== '/') state = state === 'escaped' ? 'doubleEscaped' : state
    else if (state === 'doubleEscaped') state = 'escaped'
    else return found.index
  }
  return html.length
}

type Language = 'html' | 'svg' | 'math'

/** Follows a growing list of nodes in and out of SVG and MathML. It looks only when asked, which is seldom. */
export class ForeignContent {
  /** The elements that change the language, innermost last. */
  readonly #open: { name: string; inside: Language }[] = []
  #seen = 0

  /** Whether the last of these nodes stands in SVG or MathML. */
  holdsLast(nodes: readonly Node[]): boolean {
    for (; this.#seen < nodes.length - 1; this.#seen++) {
      const node = nodes[this.#seen] as Node
      if (node.type === 'startTag') this.#enter(node)
      else if (node.type === 'endTag') this.#leave(node.name)
    }
    return this.#language !== 'html'
  }

  get #language(): Language {
    return this.#open.at(-1)?.inside ?? 'html'
  }

  #enter(tag: StartTag): void {
    const { name } = tag
    if (LEAVES_FOREIGN.has(name)) this.#returnToHtml()
    if (isSelfClosing(tag)) return
    const language = this.#language
    const isHtmlAnnotation = name === 'annotation-xml' && /html/i.test(tag.get('encoding') ?? '')
    if (name === 'svg' || name === 'math') this.#open.push({ name, inside: name })
    else if (language !== 'html' && (isHtmlAnnotation || HOLDS_HTML[language].test(name)))
      this.#open.push({ name, inside: 'html' })
  }

  #leave(name: string): void {
    // An `<svg>` that was left open ends with the block around it.
    if (LEAVES_FOREIGN.has(name)) this.#returnToHtml()
    else if (this.#open.at(-1)?.name === name) this.#open.pop()
  }

  #returnToHtml(): void {
    while (this.#language !== 'html') this.#open.pop()
  }
}

/** A final slash may also be the end of an unquoted value. */
export function isSelfClosing({ value, attributes }: StartTag): boolean {
  return value.endsWith('/>') && attributes.at(-1)?.end !== value.length - 1
}
