import { decodeHTMLAttribute } from 'entities/decode'
import type { Element } from 'hast'
import { limits, pastLimit } from '../messages/limits.ts'
import { escapeAttribute } from '../text/escape.ts'
import type { EntitySpan } from './entity-spans.ts'
import type { Located, Origin } from './origin.ts'

/** Where an attribute's value lies in its tag, inside any quotes. */
export interface Attribute {
  readonly name: string
  readonly start: number
  readonly end: number
  /** Empty when unquoted, and undefined for an attribute with no value. */
  readonly quote: '"' | "'" | '' | undefined
  /** The file that supplied the value, when that is not the tag's own. */
  readonly origin?: Origin | undefined
  /** The value as it stood before a stage changed it. */
  readonly written?: string
}

export const NO_ATTRIBUTES: readonly Attribute[] = []

/** A start tag. Changing one attribute keeps every other byte. */
export class StartTag implements Located {
  readonly type = 'startTag'
  /** The tag as it is written. */
  value: string
  origin: Origin
  offset: number
  /** In lower case. */
  readonly name: string
  /** @internal Never changed in place, so that copies of a template's tag can share it. */
  attributes: readonly Attribute[]
  /** @internal The entities still to be expanded in `value`. */
  entities: readonly EntitySpan[] | undefined
  /** @internal What HTML cannot say: its node's `data`, where its Markdown starts, and that it resumes a list. */
  syntax: { data?: Element['data']; offset?: number | undefined; resumesList?: boolean } | undefined

  /** @internal */
  constructor(value: string, at: Located, name: string, attributes: readonly Attribute[]) {
    this.value = value
    this.origin = at.origin
    this.offset = at.offset
    this.name = name
    this.attributes = attributes
    this.entities = undefined
    this.syntax = undefined
  }

  /** An attribute's text, with references decoded. `name` is in lower case. */
  get(name: string): string | undefined {
    const attribute = this.find(name)
    return attribute && this.read(attribute)
  }

  /** Sets or adds an attribute. The text is escaped for you. */
  set(name: string, text: string): void {
    const attribute = this.find(name)
    if (attribute) {
      this.write(attribute, escapeAttribute(text, attribute.quote || '"'))
      return
    }
    this.add(name, text, false)
  }

  /** @internal Adds an attribute before the others, or after them. */
  add(name: string, text: string, isFirst: boolean): void {
    const last = isFirst ? undefined : this.attributes.at(-1)
    const at = last ? last.end + (last.quote?.length ?? 0) : this.name.length + 1
    const added = ` ${name}="${escapeAttribute(text)}"`
    this.value = this.value.slice(0, at) + added + this.value.slice(at)
    const made: Attribute = {
      name: name.toLowerCase(),
      start: at + name.length + 3,
      end: at + added.length - 1,
      quote: '"',
    }
    const moved = (other: Attribute) => ({
      ...other,
      start: other.start + added.length,
      end: other.end + added.length,
    })
    this.attributes = isFirst ? [made, ...this.attributes.map(moved)] : [...this.attributes, made]
  }

  /** @internal */
  find(name: string): Attribute | undefined {
    for (const attribute of this.attributes) if (attribute.name === name) return attribute
    return undefined
  }

  /** @internal */
  spelling({ start, end }: Attribute): string {
    return this.value.slice(start, end)
  }

  /** @internal */
  read(attribute: Attribute): string {
    const spelled = this.spelling(attribute)
    return spelled.includes('&') ? decodeHTMLAttribute(spelled) : spelled
  }

  /** @internal Puts in a value that is already escaped, and quotes it if it has come to need that. */
  write(attribute: Attribute, spelled: string, origin: Origin | undefined = attribute.origin): void {
    if (this.attributes.length > limits.tagAttributes)
      throw pastLimit('tagAttributes', { file: this.origin.file })
    const { name, start, end } = attribute
    const needsQuotes = attribute.quote === undefined || (!attribute.quote && /^$|[\s"'<>=`]/.test(spelled))
    const opening = needsQuotes ? (attribute.quote === undefined ? '="' : '"') : ''
    const inner = needsQuotes ? spelled.replaceAll('"', '&quot;') : spelled
    const written = needsQuotes ? `${opening}${inner}"` : inner
    const original = attribute.written ?? this.spelling(attribute)
    const shift = written.length - (end - start)
    const moved = <T extends { start: number; end: number }>(span: T): T =>
      span.start < end ? span : { ...span, start: span.start + shift, end: span.end + shift }
    const from = start + opening.length
    const quote = needsQuotes ? '"' : attribute.quote
    this.value = this.value.slice(0, start) + written + this.value.slice(end)
    this.attributes = this.attributes.map((other) =>
      other === attribute
        ? { name, start: from, end: from + inner.length, quote, origin, written: original }
        : moved(other),
    )
    this.entities = this.entities?.filter((span) => span.start < start || span.start >= end).map(moved)
  }

  /** @internal */
  copy(): StartTag {
    const copy = new StartTag(this.value, this, this.name, this.attributes)
    copy.entities = this.entities
    copy.syntax = this.syntax
    return copy
  }
}
