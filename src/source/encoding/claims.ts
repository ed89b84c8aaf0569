import { charsetTagsOf, declaredEncoding, labelOf, xmlDeclarationOf } from '../../markup/charset.ts'
import { NO_ORIGIN } from '../../markup/origin.ts'
import { tokenize } from '../../markup/tokenize.ts'
import type { Node } from '../../markup/tree.ts'
import { encodingNamed } from '../../system/encodings.ts'
import { findFences } from '../front-matter.ts'

/** A declaration of an encoding. */
export interface Claim {
  label: string
  /** Undefined when the label is unknown. */
  encoding: string | undefined
  /** The whole tag, as typed. */
  typed: string
  offset: number
}

export interface Claims {
  /** The meta tags up to the first that a browser heeds, then the XML declaration. */
  real: Claim[]
  /** With no real one: what a browser would take from a tag that the page only quotes. */
  quoted?: string | undefined
}

const JSON_START = /^[\s[]*[{[]\s*"/
/** An entity, PHP or a template tag, whose value comes later. */
const COMPUTED = /[&<{$]/
const MATTER_LANGUAGE = /^lang\s*[:=][ \t]*["']?([a-z]{2,3})\b/im
const TAG_LANGUAGE = /<html\s(?:[^<>]*?[\s:])?lang\s*=\s*["']?([a-z]{2,3})\b/i

/** What a file says of its encoding. Bytes read as Latin-1 will do for `text`. */
export function claimsOf(text: string): Claims {
  const start = findFences(text)?.bodyStart ?? 0
  const body = text.slice(start)
  if (!/charset|encoding/i.test(body) || JSON_START.test(body)) return { real: [] }
  const nodes = tokenize(body, NO_ORIGIN, start)
  const real: Claim[] = []
  const add = (node: Node, offset: number) => {
    const label = labelOf(node)?.trim()
    if (label && !COMPUTED.test(label))
      real.push({ label, encoding: encodingNamed(label), typed: node.value, offset })
  }
  for (const tag of charsetTagsOf(nodes)) {
    add(tag, tag.offset)
    if (real.at(-1)?.encoding) break
  }
  const xml = xmlDeclarationOf(nodes)
  if (xml) add(xml, text.indexOf(xml.value, start))
  return { real, quoted: xml || real.some(({ encoding }) => encoding) ? undefined : declaredEncoding(body) }
}

/** The `lang` of a file's front matter or html tag. */
export function languageOf(text: string, isHtml: boolean): string | undefined {
  const matter = text.slice(0, findFences(text)?.bodyStart ?? 0)
  return MATTER_LANGUAGE.exec(matter)?.[1] ?? (isHtml ? TAG_LANGUAGE.exec(text)?.[1] : undefined)
}
