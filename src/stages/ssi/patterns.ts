import { type Context, createContext, Script } from 'node:vm'
import { Fault } from './directives.ts'

const CLASSES: Record<string, string> = {
  alnum: 'A-Za-z0-9',
  alpha: 'A-Za-z',
  blank: ' \\t',
  cntrl: '\\0-\\x1F\\x7F',
  digit: '0-9',
  graph: '!-~',
  lower: 'a-z',
  print: ' -~',
  punct: '!-/:-@[-`{-~',
  space: ' \\t-\\r',
  upper: 'A-Z',
  word: '\\w',
  xdigit: '0-9A-Fa-f',
}
const ANCHORS: Record<string, string> = { '\\A': '^', '\\z': '$', '\\Z': '$' }
const MOST_MILLISECONDS = 1000
/** The length of the text on which each ran away, so that a thousand pages do not each wait for it. */
const runaways = new Map<string, number>()
let matcher: { script: Script; context: Context } | undefined

export class Runaway extends Error {}

/** Matches a Perl-style pattern. It runs as a script, since only a script can be stopped. */
export function match(pattern: string, text: string): (string | undefined)[] | undefined {
  if (text.length >= (runaways.get(pattern) ?? Number.POSITIVE_INFINITY)) throw new Runaway()
  matcher ??= { script: new Script('expression.exec(text)'), context: createContext() }
  const context = Object.assign(matcher.context, { expression: compile(pattern), text })
  try {
    return matcher.script.runInContext(context, { timeout: MOST_MILLISECONDS }) ?? undefined
  } catch {
    runaways.set(pattern, text.length)
    throw new Runaway()
  }
}

function compile(pattern: string): RegExp {
  const [opening = '', flags = ''] = /^\(\?([ims]+)\)/.exec(pattern) ?? []
  const source = pattern
    .slice(opening.length)
    .replace(
      /\\.|\[:(\w+):\]|\(\?P</g,
      (all, name) => CLASSES[name] ?? ANCHORS[all] ?? all.replace('(?P', '(?'),
    )
  try {
    return new RegExp(source, [...new Set(`${flags}s`)].join(''))
  } catch {
    throw new Fault(
      `/${pattern.slice(0, 200)}/ cannot be read as a regular expression.`,
      'Correct it.',
      'bad-condition',
    )
  }
}
