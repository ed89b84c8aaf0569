export interface Directive {
  start: number
  end: number
  /** In lower case, as are the names of its attributes. */
  name: string
  attributes: [name: string, value: string | undefined][]
  isClosed: boolean
}

/** What is wrong with a directive. The page then shows `errmsg` in its place. */
export class Fault extends Error {
  readonly fix: string
  readonly code: string

  constructor(message: string, fix: string, code = 'bad-directive') {
    super(message)
    this.fix = fix
    this.code = code
  }
}

export const OPENING = '<!--#'
const SPACE = /[ \t-\r]*/y
const WORD_END = /[ \t-\r]|-->|$/g
const NAME_END = /[ \t-\r=]|-->|$/g
const BARE_VALUE_END = /[ \t-\r]|$/g

/** Finds directives as a server does, which knows nothing of the HTML around them. */
export function directivesIn(text: string, isLive: (offset: number) => boolean = () => true): Directive[] {
  const found: Directive[] = []
  for (let at = text.indexOf(OPENING); at >= 0; ) {
    const directive = isLive(at) ? directiveAt(text, at) : undefined
    if (directive) found.push(directive)
    at = text.indexOf(OPENING, directive?.end ?? at + 1)
  }
  return found
}

function directiveAt(text: string, start: number): Directive {
  let at = start + OPENING.length
  const skipSpace = () => {
    SPACE.lastIndex = at
    at += SPACE.exec(text)?.[0].length ?? 0
  }
  const upTo = (end: RegExp) => {
    const from = at
    end.lastIndex = at
    at = end.exec(text)?.index ?? text.length
    return text.slice(from, at)
  }
  const value = () => {
    const quote = text.charAt(at)
    if (!/["'`]/.test(quote)) return upTo(BARE_VALUE_END)
    const from = at + 1
    do at = text.indexOf(quote, at + 1)
    while (at > 0 && text[at - 1] === '\\')
    at = at < 0 ? text.length : at + 1
    return text.slice(from, at - 1).replaceAll(`\\${quote}`, quote)
  }

  skipSpace()
  const name = upTo(WORD_END).toLowerCase()
  const attributes: Directive['attributes'] = []
  for (skipSpace(); at < text.length && !text.startsWith('-->', at); skipSpace()) {
    const key = upTo(NAME_END).toLowerCase()
    skipSpace()
    const hasValue = text[at] === '='
    if (hasValue) {
      at++
      skipSpace()
    }
    attributes.push([key, hasValue ? value() : undefined])
  }
  return { start, end: Math.min(at + 3, text.length), name, attributes, isClosed: at < text.length }
}
