import { decodeHTML, decodeHTMLAttribute } from 'entities/decode'
import type { Element, ElementContent, Properties, Root, RootContent } from 'hast'
import { limits } from '../../messages/limits.ts'
import { lazy } from '../../system/lazy.ts'
import { isVoid, mayHoldText, mayStandIn, RAW_ELEMENTS } from './tidy-nesting.ts'

type Position = NonNullable<Element['position']>
type Point = Position['start']

interface Open {
  element: Element
  places: { opening: Position; closing?: Position; properties: Record<string, Position> }
}

const hastscript = lazy<typeof import('hastscript')>('hastscript')
const information = lazy<typeof import('property-information')>('property-information')

// A parser changes the first two, and counts columns oddly after the third.
const UNTIDY = /[\0\r\uD800-\uDFFF]/
const DOCTYPE = /<!doctype html>/iy
const COMMENT = /<!--(?![->])((?:[^-]|-(?!-))*)-->/y
const TAG = /<(\/?)([a-z][a-z\d-]*)((?:[ \n\t]+[a-z][a-z\d-]*(?:="[^"]*")?)*)[ \n\t]*(\/?)>/y
const ATTRIBUTE = /([a-z][a-z\d-]*)(?:="([^"]*)")?/g
const BLANK = /^[ \n\t]*$/

/**
 * The tree that `fromHtml` gives with `verbose`, several times as fast, for HTML that needs no repair: every
 * element is closed, stands where it may, and is within the limit of depth. Undefined for any other.
 */
export function parseTidy(html: string, isFragment: boolean): Root | undefined {
  return UNTIDY.test(html) ? undefined : new TidyParser(html, isFragment).parse()
}

class TidyParser {
  readonly #html: string
  readonly #isFragment: boolean
  readonly #root: Root = { type: 'root', children: [], data: { quirksMode: false } }
  readonly #open: Open[] = []
  readonly #names: string[] = []
  #at = 0
  #line = 1
  #lineStart = 0
  #nextLineEnd: number
  /** Once it is closed, white space still goes into it. */
  #body: Element | undefined
  #hasHead = false

  constructor(html: string, isFragment: boolean) {
    this.#html = html
    this.#isFragment = isFragment
    this.#nextLineEnd = html.indexOf('\n')
  }

  parse(): Root | undefined {
    const html = this.#html
    if (!this.#isFragment) {
      if (!this.#match(DOCTYPE)) return undefined
      this.#root.children.push({ type: 'doctype', position: this.#advance(DOCTYPE.lastIndex) })
    }
    while (this.#at < html.length)
      if (!(html[this.#at] === '<' ? this.#markup() : this.#text())) return undefined
    if (this.#open.length > 0 || (!this.#isFragment && !this.#body) || this.#root.children.length === 0)
      return undefined
    this.#root.position = { start: { line: 1, column: 1, offset: 0 }, end: this.#pointAt(html.length) }
    return this.#root
  }

  get #siblings(): RootContent[] {
    return this.#open.at(-1)?.element.children ?? this.#root.children
  }

  #text(): boolean {
    const next = this.#html.indexOf('<', this.#at)
    const typed = this.#html.slice(this.#at, next < 0 ? undefined : next)
    const parent = this.#names.at(-1)
    if (parent === 'pre' && /^[\n&]/.test(typed) && this.#siblings.length === 0) return false
    const isOutside = !this.#isFragment && (parent === undefined || parent === 'html')
    if ((isOutside || !mayHoldText(parent)) && !BLANK.test(typed)) return false
    const position = this.#advance(this.#at + typed.length)
    if (isOutside && !this.#hasHead) return true
    const siblings = this.#body?.children ?? this.#siblings
    const last = this.#body && siblings.at(-1)
    if (last?.type === 'text') {
      last.value += typed
      Object.assign(last.position as Position, { end: position.end })
    } else siblings.push({ type: 'text', value: typed.includes('&') ? decodeHTML(typed) : typed, position })
    return true
  }

  #markup(): boolean {
    const tag = this.#match(TAG)
    if (tag)
      return tag[1] ? !tag[3] && !tag[4] && this.#close(tag[2] as string, TAG.lastIndex) : this.#start(tag)
    const comment = !this.#body && this.#match(COMMENT)
    if (comment)
      this.#siblings.push({
        type: 'comment',
        value: comment[1] as string,
        position: this.#advance(COMMENT.lastIndex),
      })
    return !!comment
  }

  #start([typed, , name = '', attributes = '', slash]: RegExpExecArray): boolean {
    if (this.#body || (slash && !isVoid(name)) || !this.#fits(name)) return false
    const start = this.#pointAt(this.#at)
    const places: Record<string, Position> = {}
    const properties = attributes ? this.#properties(name, attributes, places) : {}
    if (!properties) return false
    this.#at += typed.length
    const opening = { start, end: this.#pointAt(this.#at) }
    const position = { start: { ...start }, end: { ...opening.end } }
    const open: Open['places'] = { opening, properties: places }
    const element: Element = {
      type: 'element',
      tagName: name,
      properties,
      children: [],
      position,
      data: { position: open },
    }
    this.#siblings.push(element)
    if (isVoid(name)) return true
    this.#open.push({ element, places: open })
    this.#names.push(name)
    return !RAW_ELEMENTS.has(name) || this.#rawText(name, element.children)
  }

  #fits(name: string): boolean {
    const names = this.#names
    if (names.length >= limits.nestingDepth) return false
    if (this.#isFragment || names.length > 1) return mayStandIn(name, names)
    const expected = names.length === 0 ? 'html' : this.#hasHead ? 'body' : 'head'
    this.#hasHead ||= name === 'head'
    return name === expected && !(name === 'html' && this.#hasHead)
  }

  #properties(name: string, attributes: string, places: Record<string, Position>): Properties | undefined {
    const { find, html } = information()
    const values: Record<string, string> = {}
    const from = this.#at + 1 + name.length
    ATTRIBUTE.lastIndex = 0
    for (let found = ATTRIBUTE.exec(attributes); found; found = ATTRIBUTE.exec(attributes)) {
      const { 0: typed, 1: key = '', 2: value = '', index } = found
      if (key in values) return undefined
      values[key] = value.includes('&') ? decodeHTMLAttribute(value) : value
      const start = this.#pointAt(from + index)
      places[find(html, key).property] = { start, end: this.#pointAt(from + index + typed.length) }
    }
    const { properties, children } = hastscript().h(name, values, [])
    // hastscript takes a `type` and a `value` for a child.
    return children.length === 0 ? properties : undefined
  }

  #rawText(name: string, children: ElementContent[]): boolean {
    const end = this.#html.indexOf(`</${name}>`, this.#at)
    const typed = this.#html.slice(this.#at, end)
    if (end < 0 || /<!--|<\/(?:script|style|title)/i.test(typed)) return false
    const value = name === 'title' ? decodeHTML(typed) : typed
    if (typed) children.push({ type: 'text', value, position: this.#advance(end) })
    return !(name === 'title' && typed.includes('<'))
  }

  #close(name: string, end: number): boolean {
    const { element, places } = this.#open.pop() ?? {}
    if (!element || !places || this.#names.pop() !== name) return false
    places.closing = this.#advance(end)
    Object.assign(element.position as Position, { end: { ...places.closing.end } })
    if (name === 'body') this.#body = element
    return name !== 'html' || !!this.#body
  }

  #match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#at
    return pattern.exec(this.#html)
  }

  #advance(end: number): Position {
    const start = this.#pointAt(this.#at)
    this.#at = end
    return { start, end: this.#pointAt(end) }
  }

  /** Offsets are asked for in order. */
  #pointAt(offset: number): Point {
    while (this.#nextLineEnd >= 0 && this.#nextLineEnd < offset) {
      this.#line++
      this.#lineStart = this.#nextLineEnd + 1
      this.#nextLineEnd = this.#html.indexOf('\n', this.#lineStart)
    }
    return { line: this.#line, column: offset - this.#lineStart + 1, offset }
  }
}
