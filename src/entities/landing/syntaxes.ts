import { serialize } from '../../markup/tree.ts'
import { escapeJson } from '../../text/escape.ts'
import type { Value } from '../host.ts'
import { asText } from './markup.ts'

/** How values are written in text that is not markup. */
export interface Syntax {
  /** Finds the quotes that start and end strings, and the escapes that hide one. */
  marks?: RegExp
  inString(text: string): string
  /** A value of the site's data that stands outside any string. */
  bare(value: Value): string
}

const quoted = (text: string) => `"${escapeJson(text)}"`
const isNumberOrFlag = (data: unknown) => typeof data === 'number' || typeof data === 'boolean'

export const json: Syntax = {
  marks: /\\.|"/gs,
  inString: escapeJson,
  bare(value) {
    const data = 'data' in value ? value.data : undefined
    const spell = (item: unknown) => (isNumberOrFlag(item) ? JSON.stringify(item) : quoted(String(item)))
    if (Array.isArray(data)) return `[${data.map(spell).join(',')}]`
    return spell(isNumberOrFlag(data) ? data : asText(value))
  },
}

const hexOf = (character: string) => character.charCodeAt(0).toString(16)
const doubled = (text: string) => text.replaceAll('"', '""')
const plain = (inString: Syntax['inString']): Syntax => ({
  inString,
  bare: (value) => inString(asText(value)),
})

const syntaxes: Record<string, Syntax> = {
  json,
  webmanifest: json,
  js: plain((text) => escapeJson(text).replace(/['`$]/g, (sign) => `\\x${hexOf(sign)}`)),
  css: {
    marks: /\/\*.*?\*\/|\\.|["']/gs,
    inString: (text) => text.replace(/["'\\\r\n]/g, (sign) => `\\${hexOf(sign)} `),
    bare: asText,
  },
  csv: {
    marks: /"/g,
    inString: doubled,
    bare: (value) => (/[",;\t\r\n]/.test(asText(value)) ? `"${doubled(asText(value))}"` : asText(value)),
  },
  ics: plain((text) => text.replace(/[\\;,]/g, '\\$&').replace(/\r\n?|\n/g, '\\n')),
  txt: plain((text) => text),
}

/** Undefined for a page that is written as HTML or XML. */
export function syntaxOf(output: string): Syntax | undefined {
  const ending = output.slice(output.lastIndexOf('.') + 1).toLowerCase()
  return Object.hasOwn(syntaxes, ending) ? syntaxes[ending] : undefined
}

export function isXmlOutput(output: string): boolean {
  return /\.(?:xml|svg|rss|atom|xhtml)$/i.test(output)
}

/** Follows a text from its start, to know whether it is inside a string. */
export class StringTracker {
  readonly syntax: Syntax
  #quote = ''

  constructor(syntax: Syntax) {
    this.syntax = syntax
  }

  get isInString(): boolean {
    return this.#quote !== ''
  }

  pass(text: string): void {
    for (const [mark] of this.syntax.marks ? text.matchAll(this.syntax.marks) : []) {
      if (mark.length === 1 && (!this.#quote || this.#quote === mark)) this.#quote = this.#quote ? '' : mark
    }
  }
}

/** For the inside of a CDATA section, where markup stays markup. */
export function asCdata(value: Value): string {
  return (value.text ?? serialize(value.nodes)).replaceAll(']]>', ']]]]><![CDATA[>')
}
