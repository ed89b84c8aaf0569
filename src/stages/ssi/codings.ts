import { decodeHTMLStrict } from 'entities/decode'
import { escapeText } from 'htmledit/tree'
import { Fault } from './directives.ts'

/** A page's encoding. */
export interface Charset {
  encode(text: string): Buffer
  decode(bytes: Buffer): string
}

type Coding = (text: string, charset: Charset) => string

const escaped = (text: string, unsafe: RegExp, charset: Charset) =>
  text.replace(unsafe, (run) => charset.encode(run).toString('hex').replace(/../g, '%$&'))

export const unescaped: Coding = (text, charset) =>
  text.replace(/(?:%[\da-f]{2})+/gi, (run) => charset.decode(Buffer.from(run.replaceAll('%', ''), 'hex')))

const CODINGS = new Map<string, Record<'encoding' | 'decoding', Coding>>([
  ['none', { encoding: (text) => text, decoding: (text) => text }],
  [
    'entity',
    {
      encoding: (text) => escapeText(text).replaceAll('"', '&quot;'),
      decoding: (text) => decodeHTMLStrict(text),
    },
  ],
  [
    'url',
    { encoding: (text, charset) => escaped(text, /[^\w$.+!*'(),:;@&=/~-]+/g, charset), decoding: unescaped },
  ],
  [
    'urlencoded',
    {
      encoding: (text, charset) => escaped(text, /[^\w.* -]+/g, charset).replaceAll(' ', '+'),
      decoding: (text, charset) => unescaped(text.replaceAll('+', ' '), charset),
    },
  ],
  [
    'base64',
    {
      encoding: (text, charset) => charset.encode(text).toString('base64'),
      decoding: (text, charset) => charset.decode(Buffer.from(text, 'base64')),
    },
  ],
])

/** The steps that `decoding` and then `encoding` name. Each may be a list. */
export function codingsOf(wanted: Record<'encoding' | 'decoding', string>): Coding[] {
  return (['decoding', 'encoding'] as const).flatMap((way) =>
    (wanted[way].toLowerCase().match(/[^\s,]+/g) ?? []).map((name) => {
      const coding = CODINGS.get(name)
      if (coding) return coding[way]
      throw new Fault(`There is no ${way} "${name}".`, `Write one of ${[...CODINGS.keys()].join(', ')}.`)
    }),
  )
}
