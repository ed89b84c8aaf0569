import type { Event, MappingEvent, ScalarEvent, SequenceEvent } from 'js-yaml'
import { type Message, note, warning } from '../../messages/message.ts'
import { holdingValueOf } from './known-keys.ts'
import type { Broken, Remark } from './parsed.ts'
import { holdsBack } from './setting-lines.ts'
import { disagree, repeatedKey } from './settle-keys.ts'
import { matterSchema, yaml } from './yaml-schema.ts'

export interface Review {
  remarks: Remark[]
  isLoose: boolean
  /** The values that hold the page back, for keys that say both yes and no. */
  heldBy?: Record<string, boolean>
  broken?: Broken
}

/** A document, list or map that is being read. */
interface Frame {
  /** Of a map: the text of each key's value. */
  values?: Map<string, string | undefined>
  key?: { name: string | undefined; offset: number } | undefined
}

const NONE = -1
const PROSE_KEY = /^(?:title|description|summary)$/i
const NOT_WORDS = /^(?:true|false|yes|no|null|[\d.:TZ +-]+)$/i
const COMMENT_AFTER = /[ \t]+(#[^\s#].*)/y
const COMMENT_INSTEAD = /["']?(?:[ \t]*:|(?:[ \t]*:)?\s*-)[ \t]+(#[^\s#].*)/y
const QUOTE_IT = 'Put the whole value in quotes.'

/** Finds what YAML would drop without a word. Tags that the schema lacks are taken off the events. */
export function reviewYaml(events: Event[], source: string): Review {
  return new Reviewer(source).read(events)
}

class Reviewer {
  readonly #source: string
  readonly #review: Review = { remarks: [], isLoose: false }
  readonly #frames: Frame[] = []
  readonly #unusedAnchors = new Map<string, number>()
  /** Where the last scalar ended, since an empty one has no place of its own. */
  #end = 0

  constructor(source: string) {
    this.#source = source
  }

  read(events: Event[]): Review {
    const { DOCUMENT, POP, ALIAS, SCALAR, MAPPING } = yaml().EVENT_ID
    for (const [index, event] of events.entries()) {
      if (event.type === DOCUMENT && index > 0) {
        events.length = index
        this.#secondDocument()
      } else if (event.type === DOCUMENT) this.#frames.push({})
      else if (event.type === POP) this.#frames.pop()
      else if (event.type === ALIAS) {
        this.#unusedAnchors.delete(this.#source.slice(event.anchorStart, event.anchorEnd))
        this.#add(undefined, event.anchorStart)
      } else if (event.type === SCALAR) this.#scalar(event)
      else {
        this.#tag(event)
        this.#add(undefined, event.start)
        this.#frames.push(event.type === MAPPING ? { values: new Map() } : {})
      }
    }
    for (const [name, offset] of this.#unusedAnchors)
      this.#say(note('ignored-value', `"&${name}" is a YAML anchor, so it is left out.`, QUOTE_IT), offset)
    return this.#review
  }

  #say(message: Message, offset: number): void {
    this.#review.remarks.push({ message, offset })
  }

  #scalar(event: ScalarEvent): void {
    this.#tag(event)
    const text = yaml().getScalarValue(this.#source, event)
    if (event.style === yaml().SCALAR_STYLE.PLAIN) {
      this.#cutShort(text, event)
      const { anchorStart, anchorEnd } = event
      if (anchorStart !== NONE)
        this.#unusedAnchors.set(this.#source.slice(anchorStart, anchorEnd), anchorStart - 1)
    }
    this.#end = Math.max(this.#end, event.valueEnd)
    this.#add(text, Math.max(0, event.valueStart))
  }

  #cutShort(text: string, { valueEnd }: ScalarEvent): void {
    const pattern = text ? COMMENT_AFTER : COMMENT_INSTEAD
    pattern.lastIndex = text ? valueEnd : this.#end
    const comment = pattern.exec(this.#source)?.[1]
    if (!comment) return
    this.#end = pattern.lastIndex
    const isProse = this.#frames.length === 2 && PROSE_KEY.test(this.#frames[1]?.key?.name ?? '')
    if (!isProse && NOT_WORDS.test(text)) return
    const message = `"${comment.trimEnd()}" is a comment, so it is left out of the value.`
    const fix = 'Put the whole value in quotes, or a space after the # of a comment.'
    this.#say((isProse ? warning : note)('ignored-value', message, fix), this.#end - comment.length)
  }

  #add(text: string | undefined, offset: number): void {
    const frame = this.#frames.at(-1)
    if (!frame?.values) return
    const { key, values } = frame
    frame.key = key ? undefined : { name: text, offset }
    if (key?.name === undefined || key.name === '<<') return
    if (values.has(key.name)) {
      const holding = this.#frames.length === 2 ? holdingValueOf(key.name) : undefined
      const isHeld = holding !== undefined && disagree(values.get(key.name), text)
      if (isHeld) this.#review.heldBy = { ...this.#review.heldBy, [key.name]: holding }
      this.#review.isLoose = true
      this.#say(repeatedKey(key.name, isHeld), key.offset)
    }
    values.set(key.name, text)
  }

  #tag(event: ScalarEvent | SequenceEvent | MappingEvent): void {
    const { tagStart, tagEnd } = event
    if (tagStart === NONE) return
    const tag = this.#source.slice(tagStart, tagEnd)
    if (
      tag === '!' ||
      this.#isInSchema(tag.replace(/^!!/, 'tag:yaml.org,2002:').replace(/^!<(.*)>$/, '$1'), event)
    )
      return
    event.tagStart = event.tagEnd = NONE
    this.#review.isLoose = true
    if (/^!(?:!|<|ruby\/|(?:map|seq|str|omap|set)\b)/.test(tag) && !/^!!+$/.test(tag)) return
    // With no value after it, as in `!important`, it can only be text.
    if ('valueStart' in event && event.valueStart === NONE)
      Object.assign(event, { valueStart: tagStart, valueEnd: tagEnd })
    else this.#say(warning('ignored-value', `"${tag}" is a YAML tag, so it is left out.`, QUOTE_IT), tagStart)
  }

  #isInSchema(name: string, event: ScalarEvent | SequenceEvent | MappingEvent): boolean {
    const schema = matterSchema()
    if (schema.lookupMappingTag(name) ?? schema.lookupSequenceTag(name)) return true
    const tag = schema.lookupScalarTag(name)
    if (!tag || !('valueStart' in event)) return false
    return tag.resolve(yaml().getScalarValue(this.#source, event), true, name) !== yaml().NOT_RESOLVED
  }

  #secondDocument(): void {
    const rest = this.#source.slice(this.#end)
    const offset = this.#end + Math.max(0, rest.search(/^(?:---|\.\.\.)\s/m))
    const dropped = this.#source.slice(offset + 3)
    if (!dropped.replace(/#.*/, '').trim()) return
    if (holdsBack(dropped)) this.#review.broken = { reason: 'it goes on after this line', offset }
    const message = 'This line ends the settings, so all from here to the closing fence is left out.'
    this.#say(warning('ignored-value', message, 'Remove it, or make it exactly ---.'), offset)
  }
}
