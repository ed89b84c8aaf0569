import { Fault } from './directives.ts'

interface Token {
  kind: 'string' | 'pattern' | 'sign'
  text: string
}

export interface Terms {
  substitute(text: string): string
  matches(pattern: string, text: string): boolean
}

type Test = () => boolean

const TOKEN =
  /(&&|\|\||[=!<>]=?|[()]|-A\s+(?:'[^']*'|[^\s()]+))|'((?:\\.|[^\\'])*)('?)|\/((?:\\.|[^\\/])*)(\/?)|((?:\\.?|(?!&&|\|\|)[^\s()=!<>])+)/gs
const MOST_CHARACTERS = 8192
const MOST_TOKENS = 1000
const COMPARISONS: Record<string, (left: string, right: string) => boolean> = {
  '=': (left, right) => left === right,
  '==': (left, right) => left === right,
  '!=': (left, right) => left !== right,
  '<': (left, right) => left < right,
  '<=': (left, right) => left <= right,
  '>': (left, right) => left > right,
  '>=': (left, right) => left >= right,
}

/** Judges a condition in the classic syntax, where && and || bind alike, and group from the right. */
export function holds(expression: string, { substitute, matches }: Terms): boolean {
  const tokens = tokensOf(expression)
  let at = 0
  const take = (...signs: string[]) =>
    tokens[at]?.kind === 'sign' && signs.includes(tokens[at]?.text ?? '') ? tokens[at++]?.text : undefined
  const misplaced = () =>
    unreadable(tokens[at] ? `"${tokens[at]?.text.slice(0, 40)}" is out of place` : 'it ends too early')

  function words(): string {
    if (tokens[at]?.kind !== 'string') throw misplaced()
    let text = ''
    while (tokens[at]?.kind === 'string') text += (text ? ' ' : '') + tokens[at++]?.text
    return text
  }

  function operand(mayCompare: boolean): Test {
    if (take('!')) {
      const test = operand(false)
      return () => !test()
    }
    if (take('(')) {
      if (take(')')) return () => true
      const test = chain()
      if (!take(')')) throw misplaced()
      return test
    }
    // A static site denies nobody a URL.
    if (take('-A')) return () => true
    const left = words()
    const sign = mayCompare && take(...Object.keys(COMPARISONS))
    if (!sign) return () => substitute(left) !== ''
    const next = tokens[at]
    if (next?.kind === 'pattern' && !/[<>]/.test(sign)) {
      at++
      return () => matches(substitute(next.text), substitute(left)) === (sign !== '!=')
    }
    const right = words()
    return () => COMPARISONS[sign]?.(substitute(left), substitute(right)) === true
  }

  function chain(): Test {
    const left = operand(true)
    const sign = take('&&', '||')
    if (!sign) return left
    const start = at
    const right = chain()
    // A pattern is tried even when the answer is known, for its captures.
    const hasPattern = tokens.slice(start, at).some(({ kind }) => kind === 'pattern')
    return () => {
      const first = left()
      if (first !== (sign === '||')) return right()
      if (hasPattern) right()
      return first
    }
  }

  if (tokens.length === 0) return false
  const test = chain()
  if (at < tokens.length) throw misplaced()
  return test()
}

function tokensOf(expression: string): Token[] {
  if (expression.length > MOST_CHARACTERS) throw unreadable(`it has over ${MOST_CHARACTERS} characters`)
  const tokens = Array.from(
    expression.matchAll(TOKEN),
    ([, sign, quoted, quote, pattern, slash, bare]): Token => {
      if (sign) return { kind: 'sign', text: sign.replace(/\s.*/s, '') }
      if (quote === '' || slash === '')
        throw unreadable(`a ${quote === '' ? 'quote' : 'pattern'} is not closed`)
      const text = (quoted ?? pattern ?? bare ?? '').replace(/\\(.?)/gs, '$1')
      return { kind: pattern === undefined ? 'string' : 'pattern', text }
    },
  )
  if (tokens.length > MOST_TOKENS) throw unreadable(`it has over ${MOST_TOKENS} parts`)
  return tokens
}

function unreadable(why: string): Fault {
  const fix = `Write it in the classic syntax, as in expr="$name = 'a b' && $DOCUMENT_URI != /^.docs/".`
  return new Fault(`This condition cannot be read: ${why}.`, fix, 'bad-condition')
}
