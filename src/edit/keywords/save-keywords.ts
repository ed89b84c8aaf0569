import { isDeepStrictEqual } from 'node:util'
import type { ResolvedConfig } from '../../config/settings.ts'
import { error, Failure, messagesOf } from '../../messages/message.ts'
import { encoderFor } from '../../source/encoding/encoders.ts'
import { type Fences, findFences, placeOfMatter, readFrontMatter } from '../../source/front-matter.ts'
import { tidy } from '../../source/read-source.ts'
import { pathFrom } from '../../system/paths.ts'
import { applyEdits, type Edit, lineEndOf, narrowEdit } from '../../text/edits.ts'
import { listOf } from '../../text/list.ts'
import { editFile, fitEdits, type OpenFile, openFile } from '../files/edit-file.ts'
import { editBlockList, editFlowList, flowListEnd, QUOTED } from './matter-list.ts'

const KEY = /^(["']?)keywords\1[ \t\xA0]*[:=：][ \t\xA0]*/gim
const LINE_END = '(?:\\r\\n|\\r(?!\\n)|\\n)'
// The lines under a YAML key, with the comments and blank lines between them.
const CONTINUATION = new RegExp(`^(?:(?:[ \\t]*(?:#.*)?${LINE_END})*(?:[ \\xA0]+[^\\s#]|-\\s).*${LINE_END})*`)
const TOML_TABLE = /^(?<!\r(?=\n))(?:[ \t]*(?:#.*)?(?:\r\n|\r(?!\n)|\n))*\[+[\w."' -]+\]+[ \t]*(?:#.*)?$/m
const STRING = new RegExp(`^(?:"""[^]*?"""|'''[^]*?'''|${QUOTED})`)
const PLAIN = /^\p{L}[\p{L}\p{M}\p{N} .,_/+'()-]*$/u
const NOT_TEXT = /^(?:true|false|null|yes|no|on|off|y|n)$/i

/** Sets `keywords` in a file's front matter, in the style in use. No other byte changes. */
export function saveKeywords(file: string, config: ResolvedConfig, keywords: string[]): void {
  try {
    const source = openFile(file, config)
    const wanted = listOf(keywords)
    const before = pageOf(source.text, source)
    if (isDeepStrictEqual(listOf(before.keywords), wanted)) return
    const edits = keywordEdits(source, before.keywords, wanted).map((edit) => ({ ...edit, isLiteral: true }))
    if (!readsBack(source, edits, before.rest, wanted)) {
      const message = 'The keywords are written in a way that cannot be changed safely.'
      const place = placeOfMatter(source.file, source.text, 'keywords')
      throw new Failure(error('bad-front-matter', message, 'Edit them in the file.', place))
    }
    editFile(source, edits)
  } catch (thrown) {
    throw new Failure(messagesOf(thrown, pathFrom(config.root, file)))
  }
}

function pageOf(text: string, { file, format }: OpenFile) {
  const tidied = tidy(text, format)
  const { data, fences } = readFrontMatter(tidied, file)
  const { keywords, ...others } = data
  return { keywords, rest: [others, tidied.slice(fences?.bodyStart)] }
}

function readsBack(source: OpenFile, edits: Edit[], rest: unknown, wanted: string[]): boolean {
  const composed = (items: string[]) => items.map((item) => item.normalize())
  const edited = applyEdits(source.text, fitEdits(source, edits))
  try {
    const after = pageOf(edited, source)
    return isDeepStrictEqual([after.rest, composed(listOf(after.keywords))], [rest, composed(wanted)])
  } catch (thrown) {
    if (thrown instanceof Failure) return false
    throw thrown
  }
}

function keywordEdits(source: OpenFile, had: unknown, wanted: string[]): Edit[] {
  const { text } = source
  const read = readFrontMatter(tidy(text, source.format), source.file).fences
  const fences = read && findFences(text)
  const syntax = read?.syntax ?? 'yaml'
  if (syntax === 'json') {
    const message = 'Keywords in JSON front matter cannot be changed by this command.'
    const place = placeOfMatter(source.file, text, 'keywords')
    throw new Failure(error('bad-front-matter', message, 'Edit them in the file.', place))
  }
  const speller = new Speller(source, syntax)
  const entry = `keywords${syntax === 'yaml' ? ':' : ' ='} ${speller.list(wanted)}\n`
  if (!fences) return [{ start: 0, end: 0, text: `---\n${entry}---\n` }]

  // In TOML, a key after a table's heading would belong to that table.
  const matter = text.slice(fences.start, fences.end)
  const table = syntax === 'toml' ? matter.search(TOML_TABLE) : -1
  const top = table < 0 ? matter : matter.slice(0, table)
  const key = Array.from(top.matchAll(KEY)).at(-1)
  if (!key) return [{ start: fences.start + top.length, end: fences.start + top.length, text: entry }]

  const rest = top.slice(key.index + key[0].length)
  const { written, replacement } = changeValue(rest, had, wanted, speller, lineEndOf(text))
  const start = fences.start + key.index
  const valueStart = start + key[0].length
  const tail = /^[ \t]*(?:\r\n?|\n)/.exec(rest.slice(written.length))?.[0]
  if (wanted.length > 0 || tail === undefined || written.replace(new RegExp(QUOTED, 'g'), '').includes('#')) {
    const gap = /\S$/.test(key[0]) && !written.trim() ? ' ' : ''
    return narrowEdit(valueStart, written, gap + replacement)
  }
  const end = valueStart + written.length + tail.length
  const isAlone = start === fences.start && end === fences.end && fences.fault?.kind !== 'comment'
  const isAll = isAlone && !findFences(text.slice(fences.bodyStart))
  return [isAll ? { start: 0, end: fences.bodyStart, text: '' } : { start, end, text: '' }]
}

/** The value at the start of `rest`, and what takes its place. */
function changeValue(rest: string, had: unknown, wanted: string[], speller: Speller, lineEnd: string) {
  const change = { had: [had].flat(), wanted, spell: (item: string) => speller.item(item) }
  if (rest[0] === '[') {
    const written = rest.slice(0, flowListEnd(rest))
    speller.follow(written)
    const inside = editFlowList(written.slice(1, -1), change, lineEnd)
    return { written, replacement: inside === undefined ? speller.list(wanted) : `[${inside}]` }
  }
  const firstLine = /^.*\r?\n?/.exec(rest)?.[0] ?? ''
  const below = CONTINUATION.exec(rest.slice(firstLine.length))?.[0] ?? ''
  const lines = (firstLine + below).replace(/\r?\n?$/, '')
  if (Array.isArray(had)) {
    speller.follow(below)
    const list = editBlockList(below, change, lineEnd)
    if (list !== undefined) return { written: lines, replacement: (firstLine + list).replace(/\r?\n?$/, '') }
  }
  const written = STRING.exec(rest)?.[0] ?? (below ? lines : lines.replace(/(?:^|\s+)#.*/, '').trimEnd())
  speller.follow(written)
  // A comma parts the keywords of a string, so only a list can hold one that has a comma.
  const isString = typeof had === 'string' && !wanted.some((item) => /[,，]/.test(item))
  const separator = /,\S/.test(written) && !written.includes(', ') ? ',' : ', '
  const replacement = isString ? speller.string(wanted.join(separator)) : speller.list(wanted)
  return { written, replacement: rest[written.length] === '#' ? `${replacement} ` : replacement }
}

/** Quotes text as its neighbours are quoted, or as it needs to stay text. */
class Speller {
  readonly #has: (character: string) => boolean
  #quote: string

  constructor({ encoding }: OpenFile, syntax: Fences['syntax']) {
    this.#has = encoderFor(encoding).has
    this.#quote = syntax === 'toml' ? '"' : ''
  }

  follow(written: string): void {
    this.#quote = /^[\s[-]*(["'])/.exec(written)?.[1] ?? this.#quote
  }

  list(items: string[]): string {
    return `[${items.map((item) => this.item(item)).join(', ')}]`
  }

  item(text: string): string {
    return text.includes(',') ? this.#escaped(text) : this.string(text)
  }

  string(text: string): string {
    const escaped = this.#escaped(text)
    if (escaped !== `"${text}"`) return escaped
    if (this.#quote === "'" && !text.includes("'")) return `'${text}'`
    return !this.#quote && PLAIN.test(text) && !NOT_TEXT.test(text) ? text : escaped
  }

  /** YAML and TOML share these escapes, which also serve for what the file's encoding lacks. */
  #escaped(text: string): string {
    return JSON.stringify(text).replace(/[^ -~]/gu, (character) => {
      if (this.#has(character) && !/[\p{C}\u2028\u2029]/u.test(character)) return character
      const hex = (character.codePointAt(0) as number).toString(16).toUpperCase()
      return hex.length > 4 ? `\\U${hex.padStart(8, '0')}` : `\\u${hex.padStart(4, '0')}`
    })
  }
}
